"""The tables in a file of `export_to_netcdf`.

The variable `lines_i` has the names of the lines, `lines_x` an attribute, and `lines_t_s_max_pu` a series, whose
columns `lines_t_s_max_pu_i` names.
"""

import re
import warnings
from datetime import datetime, timedelta
from importlib.util import find_spec
from math import prod
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from opfstudy.errors import InputError
from opfstudy.readers.pypsa.components import (
    KINDS,
    MOST_MEMBERS,
    MOST_VALUES,
    Components,
    SavedNetwork,
    TimeSeries,
    as_text,
)
from opfstudy.readers.text import read_bytes

MOST_BYTES = 1_000_000_000
MOST_TEXTS = 20_000_000
_SIGNATURES = (b"\x89HDF", b"CDF")
_SECONDS = {"days": 86400, "hours": 3600, "minutes": 60, "seconds": 1}
_SECONDS_IN_PARTS = {"milliseconds": 1e-3, "microseconds": 1e-6, "nanoseconds": 1e-9}


class Stored(NamedTuple):
    values: Any
    units: str


def read_netcdf(path: Path) -> SavedNetwork:
    if find_spec("netCDF4") is None:
        remedy = "install it with `pip install netCDF4`, or save the network with `export_to_csv_folder`"
        raise InputError(f"{path}: a PyPSA network in netCDF needs the 'pypsa' extra; {remedy}")
    variables = _variables(path)
    if "buses_i" not in variables:
        raise InputError(f"{path}: is no PyPSA network, since it has no variable 'buses_i'")
    snapshots = {
        name.removeprefix("snapshots_"): _column(path, name, stored)
        for name, stored in variables.items()
        if name.startswith("snapshots_")
    }
    if "snapshots" in variables:
        snapshots.setdefault("snapshot", _column(path, "snapshots", variables["snapshots"]))
    parts = [name for name, stored in variables.items() if stored.values.size]
    # A stochastic network has a further dimension in every table, and is refused by its parts.
    tables = {} if "scenario" in parts else {kind: _table(path, kind, variables) for kind in KINDS}
    return SavedNetwork(str(path), tables, str(path), snapshots, parts)


def _variables(path: Path) -> dict[str, Stored]:
    """The library is given bytes, since it would take some paths for addresses to fetch."""
    raw = read_bytes(path, MOST_BYTES)
    if not raw.startswith(_SIGNATURES):
        raise InputError(f"{path}: is not a netCDF file")
    try:
        with warnings.catch_warnings(action="ignore"):
            import netCDF4

            with netCDF4.Dataset("network", memory=raw) as file:
                file.set_auto_maskandscale(False)
                _require_within_limits(path, list(file.variables.values()))
                return {name: _stored(variable) for name, variable in file.variables.items()}
    except (OSError, RuntimeError, ValueError, LookupError, AttributeError, TypeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: is damaged, and cannot be read as netCDF: {cause}") from None


def _require_within_limits(path: Path, variables: list[Any]) -> None:
    """A small file can be packed so that it unfolds to any size."""
    texts = sum(prod(each.shape) for each in variables if each.dtype is str)
    longest = max((length for each in variables for length in each.shape[:1]), default=0)
    if sum(prod(each.shape) for each in variables) > MOST_VALUES or texts > MOST_TEXTS or longest > MOST_MEMBERS:
        limits = f"{MOST_VALUES:,} values, {MOST_TEXTS:,} texts, or {MOST_MEMBERS:,} rows in a table"
        raise InputError(f"{path}: holds more than the limit of {limits}")


def _stored(variable: Any) -> Stored:
    values = np.asarray(variable[...])
    if "scale_factor" in variable.ncattrs() or "add_offset" in variable.ncattrs():
        variable.set_auto_maskandscale(True)
        values = np.ma.filled(variable[...].astype(float), np.nan)
    return Stored(values, str(getattr(variable, "units", "")))


def _table(path: Path, kind: str, variables: dict[str, Stored]) -> Components:
    def names_in(name: str) -> list[str]:
        return [as_text(cell) for cell in _column(path, name, variables[name])] if name in variables else []

    names, cells, series = names_in(f"{kind}_i"), {}, {}
    for name, stored in variables.items():
        if not name.startswith(f"{kind}_") or name.endswith("_i") or name.startswith(f"{kind}_pw_"):
            continue
        if name.startswith(f"{kind}_t_"):
            columns, values = names_in(f"{name}_i"), stored.values
            if values.ndim != 2 or values.shape[1] != len(columns) or values.dtype.kind not in "fiub":
                raise InputError(f"{path}: {name}: should hold a number for each snapshot and each of {name}_i")
            series[name.removeprefix(f"{kind}_t_")] = TimeSeries(f"{path}: {name}", columns, values.astype(float))
        elif len(column := _column(path, name, stored)) == len(names):
            cells[name.removeprefix(f"{kind}_")] = column
        else:
            raise InputError(f"{path}: {name}: has {len(column)} values, but {kind}_i has {len(names)} names")
    return Components(kind, str(path), names, cells, series)


def _column(path: Path, name: str, stored: Stored) -> list[Any]:
    if stored.values.ndim != 1 or stored.values.dtype.kind not in "fiubUO":
        raise InputError(f"{path}: {name}: should be one column of numbers or texts")
    if not (name.startswith("snapshots") and (since := re.fullmatch(r"(\w+) since (.+)", stored.units))):
        return [cell if isinstance(cell, int | float) else str(cell) for cell in stored.values.tolist()]
    try:
        first, seconds = datetime.fromisoformat(since[2]), (_SECONDS | _SECONDS_IN_PARTS)[since[1]]
        return [str(first + timedelta(seconds=seconds * count)) for count in stored.values.tolist()]
    except (KeyError, ValueError, OverflowError, TypeError):
        raise InputError(f"{path}: {name}: its values are no times in '{stored.units[:60]}'") from None
