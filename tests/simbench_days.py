"""A run on a SimBench net, held against pandapower's power flow in each period."""

from datetime import datetime

import pandapower as pp


def differences_from_runpp(run, net, absolute_values):
    """The largest difference of a voltage, in pu, and of a slack's output, in MW.

    `absolute_values` is SimBench's `get_absolute_values`. Only what the run decides is taken from the run.
    """
    by_column = absolute_values(net, profiles_instead_of_study_cases=True)
    start = datetime.fromisoformat(run.system[0]["time"]).strftime("%d.%m.%Y %H:%M")
    first = list(net.profiles["load"].time).index(start)
    voltage = power = 0.0
    for period in range(run.periods):
        for (kind, column), values in by_column.items():
            if len(net[kind]):
                net[kind][column] = values.iloc[first + period]
        units = run.columns("generators").subset(slice(period, period + 1)).rows
        buses = {row["bus"]: row["vm_pu"] for row in run.columns("buses").subset(slice(period, period + 1)).rows}
        for unit in units:
            _set_unit(net, unit, buses[unit["bus"]])
        pp.runpp(net, numba=False, calculate_voltage_angles=True, tolerance_mva=1e-10, max_iteration=30)
        voltage = max(voltage, *(abs(net.res_bus.vm_pu[bus] - vm) for bus, vm in buses.items()))
        slack = sum(unit["p_mw"] for unit in units if unit["id"].startswith("ext_grid"))
        power = max(power, abs(net.res_ext_grid.p_mw.sum() - slack))
    return voltage, power


def _set_unit(net, unit, voltage):
    kind, index = unit["id"].split()
    table, index, sign = net[kind], int(index), -1 if kind == "storage" else 1
    if kind in ("ext_grid", "gen"):
        table.at[index, "vm_pu"] = voltage
    if kind != "ext_grid":
        table.at[index, "p_mw"] = sign * unit["p_mw"]
    if kind in ("sgen", "storage"):
        table.at[index, "q_mvar"] = sign * unit["q_mvar"]
