"""The tables of Ali (1990), chapter 5: units, buses, stations, flows and overall results, with runs across."""

from opfstudy.results.layouts.listing import Column, listing, pivot
from opfstudy.results.records import Row, Run
from opfstudy.results.table import Cell, Fixed, Table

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


def _unit_lines(run: Run) -> list[Row]:
    return [row | {"line": str(row["id"])} for row in run.generators]


def _station_lines(run: Run) -> list[Row]:
    return [row | {"line": str(row["bus"])} for row in run.stations]


def _bus_lines(run: Run) -> list[Row]:
    return [row | {"line": str(row["bus"])} for row in run.buses]


def _branch_lines(run: Run) -> list[Row]:
    return [row | {"line": f"{row['id']} ({row['from_bus']}-{row['to_bus']})"} for row in run.branches]


def unit_results(runs: list[Run]) -> Table:
    return pivot("unit_results", "Units", lines="Unit", runs=runs, records=_unit_lines, columns=_OUTPUTS)


def station_results(runs: list[Run]) -> Table:
    return pivot("stations", "Stations", lines="Bus", runs=runs, records=_station_lines, columns=_OUTPUTS)


def bus_voltages(runs: list[Run]) -> Table:
    columns = [("vm_pu", "V (pu)", 3), ("va_deg", "Angle (deg)", 3)]
    return pivot("voltages", "Voltages", lines="Bus", runs=runs, records=_bus_lines, columns=columns)


def bus_injections(runs: list[Run]) -> Table:
    columns = [("p_injected_mw", "P (MW)", 3), ("q_injected_mvar", "Q (Mvar)", 3), ("s_injected_mva", "S (MVA)", 3)]
    return pivot("injections", "Injections", lines="Bus", runs=runs, records=_bus_lines, columns=columns)


def active_flows(runs: list[Run]) -> Table:
    columns = [("p_from_mw", "From (MW)", 3), ("p_to_mw", "To (MW)", 3), ("loss_mw", "Loss (MW)", 3)]
    return pivot("active_flows", "Active flows", lines="Branch", runs=runs, records=_branch_lines, columns=columns)


def reactive_flows(runs: list[Run]) -> Table:
    columns = [("q_from_mvar", "From (Mvar)", 3), ("q_to_mvar", "To (Mvar)", 3), ("loss_mvar", "Loss (Mvar)", 3)]
    return pivot("reactive_flows", "Reactive flows", lines="Branch", runs=runs, records=_branch_lines, columns=columns)


def apparent_flows(runs: list[Run]) -> Table:
    columns = [("s_from_mva", "From (MVA)", 3), ("s_to_mva", "To (MVA)", 3), ("loss_mva", "Loss (MVA)", 3)]
    return pivot("apparent_flows", "Apparent flows", lines="Branch", runs=runs, records=_branch_lines, columns=columns)


def station_data(runs: list[Run]) -> Table:
    columns: list[Column] = [
        ("bus", "Bus", None),
        ("units", "Units", None),
        ("p_min_mw", "P min (MW)", 3),
        ("p_max_mw", "P max (MW)", 3),
        ("q_min_mvar", "Q min (Mvar)", 3),
        ("q_max_mvar", "Q max (Mvar)", 3),
        ("s_min_mva", "S min (MVA)", 3),
        ("s_max_mva", "S max (MVA)", 3),
        ("average_price", "Price", 3),
    ]
    return listing("station_data", "Station data", runs[0].stations, columns)


def overall(runs: list[Run]) -> Table:
    rows: list[list[Cell]] = []
    for key, name in _OVERALL.items():
        rows.append([name, *(Fixed(run.system[0][key], 3) for run in runs)])
    rows.append(["Worst AC residual (pu)", *(Fixed(run.max_violation_pu, 5) for run in runs)])
    rows.append(["LPs in stage I", *(run.details.get("lps", "") for run in runs)])
    for key, name in _DECOMPOSITION.items():
        if any(key in run.details for run in runs):
            rows.append([name, *(run.details.get(key, "") for run in runs)])
    return Table("overall", "Overall results", ["", *(run.label for run in runs)], rows)


DETAILS = (unit_results, bus_voltages, bus_injections, active_flows, reactive_flows, apparent_flows, station_data)
