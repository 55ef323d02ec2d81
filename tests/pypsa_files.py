"""Small networks in the two forms that PyPSA saves. A network is its CSV tables by name, with `/` between rows."""

from datetime import datetime

import numpy as np

HOURS = ",snapshot,objective,stores,generators / 0,2030-01-01 00:00:00,{0} / 1,2030-01-01 0{1}:00:00,{0}"


def snapshots(hours=1, objective=None, generators=None):
    return HOURS.format(f"{objective or hours},{hours},{generators or hours}", hours)


TWO_BUSES = {
    "snapshots": snapshots(),
    "buses": "name,v_nom / north,100 / south,100",
    "lines": "name,bus0,bus1,r,x,s_nom / tie,north,south,1,10,60",
    "generators": "name,bus,p_nom,marginal_cost,carrier / coal,north,200,10,coal / gas,south,200,50,gas",
    "loads": "name,bus / town,south",
    "loads-p_set": ",town / 0,40 / 1,100",
}
"""The line brings 40 and then 60 MW of coal, and gas gives the last 40 MW. That costs 3000."""


def rows_of(table):
    return [row.split(",") for row in table.split(" / ")]


def write_folder(tables, path):
    path.mkdir(exist_ok=True)
    for name, table in tables.items():
        (path / f"{name}.csv").write_text(table.replace(" / ", "\n") + "\n", encoding="utf-8")
    return path


def write_netcdf(tables, path):
    import netCDF4

    def add(name, dimensions, values):
        for dimension, length in zip(dimensions, values.shape, strict=True):
            if dimension not in file.dimensions:
                file.createDimension(dimension, length)
        variable = file.createVariable(name, str if values.dtype == object else values.dtype, dimensions)
        variable[:] = values
        return variable

    with netCDF4.Dataset(path, "w") as file:
        for name, table in tables.items():
            header, *rows = rows_of(table)
            labels, *columns = zip(*rows, strict=True)
            if "-" in name:
                own = name.replace("-", "_t_")
                add(f"{own}_i", [f"{own}_i"], np.array(header[1:], dtype=object))
                add(own, ["snapshots", f"{own}_i"], np.transpose([_typed(column) for column in columns]))
                continue
            index = name if name == "snapshots" else f"{name}_i"
            add(index, [index], np.arange(len(rows)) if name == "snapshots" else np.array(labels, dtype=object))
            for attribute, column in zip(header[1:], columns, strict=True):
                if attribute == "snapshot":
                    times = [datetime.fromisoformat(cell) for cell in column]
                    hours = np.array([(time - times[0]).seconds // 3600 for time in times])
                    add("snapshots_snapshot", [index], hours).units = f"hours since {times[0]}"
                else:
                    add(f"{name}_{attribute}", [index], _typed(column))
    return path


def _typed(column):
    if set(column) <= {"True", "False"}:
        return np.array([cell == "True" for cell in column], dtype=np.int8)
    try:
        return np.array([float(cell or "nan") for cell in column])
    except ValueError:
        return np.array(column, dtype=object)
