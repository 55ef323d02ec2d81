"""Areas and their ties (Pourakbari-Kasmaei 2015, Tables 14-34)."""

from collections.abc import Callable
from dataclasses import replace

from opfstudy.results.layouts.listing import Column, digits, heading, listing, pivot
from opfstudy.results.layouts.schedule import MOST_SHOWN, by_key
from opfstudy.results.records import Row, Run
from opfstudy.results.table import Cell, Fixed, Table


def operating_points(runs: list[Run]) -> Table:
    """Buses across, and each run's voltages and outputs down."""
    buses = list(dict.fromkeys(row["bus"] for run in runs for row in run.buses))
    quantities = (
        ("buses", "va_deg", "Angle (deg)", 2),
        ("buses", "vm_pu", "V (pu)", 4),
        ("generators", "p_mw", "P (MW)", 2),
        ("generators", "q_mvar", "Q (Mvar)", 2),
        ("generators", "p_limit_mw", "P limit (MW)", 2),
    )
    rows: list[list[Cell]] = []
    for run in runs:
        for n, (table, column, name, decimals) in enumerate(quantities):
            filled = [row for row in getattr(run, table) if row.get(column) is not None]
            if not filled:
                continue
            totals = {bus: sum(row[column] for row in at_bus) for bus, at_bus in by_key(filled, "bus").items()}
            cells = [Fixed(totals.get(bus), decimals) for bus in buses]
            rows.append([run.label if n == 0 else "", name, *cells])
    return Table("operating_points", "Operating points", ["Run", "", *(f"Bus {bus}" for bus in buses)], rows)


def cost_and_emission(runs: list[Run], records: Callable[[Run], list[Row]]) -> list[Column]:
    rows = [row for run in runs for row in records(run)]
    emission = heading("emission", runs[0].details["emission_unit"])
    return [("cost", "Cost", 2), ("emission", emission, max(digits(rows, "emission", 4), 2))]


def unit_costs(runs: list[Run]) -> Table:
    def records(run: Run) -> list[Row]:
        units = [row | {"line": row["bus"]} for row in run.generators]
        return [*units, run.summary() | {"line": "Total"}]

    columns = cost_and_emission(runs, records)
    return pivot("unit_costs", "Cost and emission by unit", lines="Bus", runs=runs, records=records, columns=columns)


def tie_names(ties: list[str]) -> str:
    return " ".join(ties) if ties else "none"


def area_totals(runs: list[Run]) -> Table:
    """Cost and emission by area and sub-area over all periods, with the ties that each run closes."""

    def records(run: Run) -> list[Row]:
        rows = []
        for name, periods in by_key(run.areas, "area").items():
            known = [key for key in ("cost", "emission") if periods[0][key] is not None]
            totals = {key: sum(row[key] for row in periods) for key in known}
            kind = "Sub-area" if periods[0]["within"] else "Area"
            rows.append({"line": f"{kind} {name}", **totals})
        ties = run.details.get("ties")
        closed = None if ties is None else tie_names(ties)
        return [*rows, run.summary() | {"line": "Total", "closed": closed}]

    columns = [*cost_and_emission(runs, records), ("closed", "Ties closed", None)]
    return pivot("areas", "Cost and emission by area", lines="", runs=runs, records=records, columns=columns)


def tie_flows(run: Run) -> Table:
    buses, branches = run.columns("buses"), run.columns("branches")
    area_of = dict(zip(buses.labels("bus"), buses.labels("area"), strict=True))

    def is_tie(branch: Row) -> bool:
        from_bus, to_bus = branch["from_bus"], branch["to_bus"]
        return from_bus in area_of and to_bus in area_of and area_of[from_bus] != area_of[to_bus]

    columns: list[Column] = [
        ("id", "Tie", None),
        ("p_from_mw", "P (MW)", 2),
        ("q_from_mvar", "Q (Mvar)", 2),
        ("loading_percent", "Loading (%)", 1),
    ]
    if run.periods > 1:
        columns.insert(0, ("period", "Period", None))
    ties = [k for k, row in enumerate(branches.subset(slice(0, 1)).rows) if is_tie(row)]
    table = listing("ties", f"Tie flows: {run.label}", branches.subset(elements=ties).rows, columns)
    return replace(table, files_only=run.periods > MOST_SHOWN)


def convergence(run: Run) -> Table:
    columns: list[Column] = [("round", "Round", None), ("objective", "Objective", digits(run.history, "objective", 8))]
    columns += [("disagreement", "Disagreement (pu)", 7), ("movement", "Movement (pu)", 7)]
    return listing("convergence", f"Convergence: {run.label}", run.history, columns)
