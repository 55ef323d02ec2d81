"""The tables of Ali (1990), chapter 5: units, buses, stations, flows and overall results, with runs across."""

from opfstudy.report.layouts.listing import Column, listing, pivot
from opfstudy.report.records import Run
from opfstudy.report.table import Cell, Fixed, Table

_OUTPUTS: list[Column] = [
    ("p_mw", "P (MW)", 3),
    ("q_mvar", "Q (Mvar)", 3),
    ("s_mva", "S (MVA)", 3),
    ("cost", "Cost", 3),
]
_OVERALL = {
    "p_mw": "Active generation (MW)",
    "q_mvar": "Reactive generation (Mvar)",
    "s_mva": "Apparent generation (MVA)",
    "losses_mw": "Active losses (MW)",
    "losses_mvar": "Reactive losses (Mvar)",
    "losses_mva": "Apparent losses (MVA)",
    "cost": "Cost",
    "average_cost": "Cost per MWh",
    "cost_of_losses": "Cost of the losses",
    "cost_of_demand": "Cost of the demand",
    "power_factor": "Power factor",
}
_DECOMPOSITION = {
    "blocks": "Blocks",
    "coupling_rows": "Coupling rows",
    "master_rounds": "Rounds of the master",
    "master_columns": "Columns generated",
}


def _across(name: str, title: str, line: str, runs: list[Run], table: str, key: str, columns: list[Column]) -> Table:
    return pivot(
        name, title, line, runs, lambda run: [row | {"line": key.format(**row)} for row in getattr(run, table)], columns
    )


def unit_results(runs: list[Run]) -> Table:
    return _across("unit_results", "Units", "Unit", runs, "generators", "{id}", _OUTPUTS)


def station_results(runs: list[Run]) -> Table:
    return _across("stations", "Stations", "Bus", runs, "stations", "{bus}", _OUTPUTS)


def bus_voltages(runs: list[Run]) -> Table:
    columns: list[Column] = [("vm_pu", "V (pu)", 3), ("va_deg", "Angle (deg)", 3)]
    return _across("voltages", "Voltages", "Bus", runs, "buses", "{bus}", columns)


def bus_injections(runs: list[Run]) -> Table:
    columns: list[Column] = [("p_injected_mw", "P (MW)", 3), ("q_injected_mvar", "Q (Mvar)", 3)]
    columns.append(("s_injected_mva", "S (MVA)", 3))
    return _across("injections", "Injections", "Bus", runs, "buses", "{bus}", columns)


def active_flows(runs: list[Run]) -> Table:
    columns: list[Column] = [("p_from_mw", "From (MW)", 3), ("p_to_mw", "To (MW)", 3), ("loss_mw", "Loss (MW)", 3)]
    return _across("active_flows", "Active flows", "Branch", runs, "branches", "{id} ({from_bus}-{to_bus})", columns)


def reactive_flows(runs: list[Run]) -> Table:
    columns: list[Column] = [("q_from_mvar", "From (Mvar)", 3), ("q_to_mvar", "To (Mvar)", 3)]
    columns.append(("loss_mvar", "Loss (Mvar)", 3))
    return _across(
        "reactive_flows", "Reactive flows", "Branch", runs, "branches", "{id} ({from_bus}-{to_bus})", columns
    )


def apparent_flows(runs: list[Run]) -> Table:
    columns: list[Column] = [("s_from_mva", "From (MVA)", 3), ("s_to_mva", "To (MVA)", 3)]
    columns.append(("loss_mva", "Loss (MVA)", 3))
    return _across(
        "apparent_flows", "Apparent flows", "Branch", runs, "branches", "{id} ({from_bus}-{to_bus})", columns
    )


def station_data(runs: list[Run]) -> Table:
    columns: list[Column] = [("bus", "Bus", None), ("units", "Units", None)]
    for symbol, unit in (("P", "MW"), ("Q", "Mvar"), ("S", "MVA")):
        columns += [(f"{symbol}_{end}_{unit}".lower(), f"{symbol} {end} ({unit})", 3) for end in ("min", "max")]
    return listing("station_data", "Station data", runs[0].stations, [*columns, ("average_price", "Price", 3)])


def overall(runs: list[Run]) -> Table:
    rows: list[list[Cell]] = [[name, *(Fixed(run.system[0][key], 3) for run in runs)] for key, name in _OVERALL.items()]
    rows.append(["Worst AC residual (pu)", *(Fixed(run.max_violation_pu, 5) for run in runs)])
    rows.append(["LPs in stage I", *(run.details.get("lps", "") for run in runs)])
    for key, name in _DECOMPOSITION.items():
        if any(key in run.details for run in runs):
            rows.append([name, *(run.details.get(key, "") for run in runs)])
    return Table("overall", "Overall results", ["", *(run.label for run in runs)], rows)


DETAILS = (unit_results, bus_voltages, bus_injections, active_flows, reactive_flows, apparent_flows, station_data)
