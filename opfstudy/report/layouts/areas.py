"""Areas, ties and loadability (Pourakbari-Kasmaei 2015, Tables 14-34)."""

from collections.abc import Callable

from opfstudy.report.layouts.listing import Column, digits, heading, listing, pivot
from opfstudy.report.layouts.schedule import by_key
from opfstudy.report.records import Row, Run
from opfstudy.report.table import Cell, Fixed, Table


def operating_points(runs: list[Run]) -> Table:
    """Buses across, and each run's voltages and outputs down."""
    buses = list(dict.fromkeys(row["bus"] for run in runs for row in run.buses))
    lines = (
        ("buses", "va_deg", "Angle (deg)", 2),
        ("buses", "vm_pu", "V (pu)", 4),
        ("generators", "p_mw", "P (MW)", 2),
        ("generators", "q_mvar", "Q (Mvar)", 2),
        ("generators", "p_limit_mw", "P limit (MW)", 2),
    )
    rows: list[list[Cell]] = []
    for run in runs:
        for n, (table, column, name, decimals) in enumerate(lines):
            at = by_key((row for row in getattr(run, table) if row.get(column) is not None), "bus")
            values = [sum(row[column] for row in at[bus]) if bus in at else None for bus in buses]
            if at:
                rows.append([run.label if n == 0 else "", name, *(Fixed(value, decimals) for value in values)])
    return Table("operating_points", "Operating points", ["Run", "", *(f"Bus {bus}" for bus in buses)], rows)


def _amounts(runs: list[Run], records: Callable[[Run], list[Row]]) -> list[Column]:
    rows = [row for run in runs for row in records(run)]
    emission = heading("emission", runs[0].details["emission_unit"])
    return [("cost", "Cost", 2), ("emission", emission, max(digits(rows, "emission", 4), 2))]


def unit_costs(runs: list[Run]) -> Table:
    def records(run: Run) -> list[Row]:
        return [*({**row, "line": row["bus"]} for row in run.generators), run.summary() | {"line": "Total"}]

    return pivot("unit_costs", "Cost and emission by unit", "Bus", runs, records, _amounts(runs, records))


def area_totals(runs: list[Run]) -> Table:
    """Cost and emission by area and sub-area over all periods, with the ties that each run closes."""

    def records(run: Run) -> list[Row]:
        rows = []
        for name, periods in by_key(run.areas, "area").items():
            totals = {key: periods[0][key] and sum(row[key] for row in periods) for key in ("cost", "emission")}
            rows.append({"line": f"{'Sub-area' if periods[0]['within'] else 'Area'} {name}", **totals})
        ties = run.details.get("ties")
        return [*rows, run.summary() | {"line": "Total", "closed": ties if ties is None else " ".join(ties) or "none"}]

    columns = [*_amounts(runs, records), ("closed", "Ties closed", None)]
    return pivot("areas", "Cost and emission by area", "", runs, records, columns)


def area_loads(runs: list[Run]) -> Table:
    def records(run: Run) -> list[Row]:
        areas = [row | {"line": row["area"]} for row in run.areas if row["within"] is None]
        keys = ("load_mw", "inductive_mvar", "capacitive_mvar")
        return [*areas, {"line": "Total", **{key: sum(row[key] for row in areas) for key in keys}}]

    columns: list[Column] = [("load_mw", "MW", 2), ("inductive_mvar", "Inductive Mvar", 2)]
    return pivot(
        "area_loads", "Load by area", "Area", runs, records, [*columns, ("capacitive_mvar", "Capacitive Mvar", 2)]
    )


def bus_loads(runs: list[Run]) -> Table:
    def records(run: Run) -> list[Row]:
        loaded = [row | {"line": row["bus"]} for row in run.buses if row["load_mw"] or row["load_mvar"]]
        return [
            *loaded,
            {"line": "Total", **{key: sum(row[key] for row in loaded) for key in ("load_mw", "load_mvar")}},
        ]

    return pivot("loads", "Load by bus", "Bus", runs, records, [("load_mw", "MW", 2), ("load_mvar", "Mvar", 2)])


def ranking(runs: list[Run]) -> Table:
    (run,) = runs
    status = dict.fromkeys(run.details["strong_buses"], "strong") | dict.fromkeys(run.details["weak_buses"], "weak")
    rows = [row | {"status": status.get(row["bus"])} for row in run.buses]
    columns: list[Column] = [("area", "Area", None), ("bus", "Bus", None)]
    columns += [("voltage_change_percent", "Voltage change (%)", 4), ("rank", "Rank", 0), ("status", "Status", None)]
    return listing("ranking", "Voltage change from the initial to the maximum load", rows, columns)


def spreads(runs: list[Run]) -> Table:
    def records(run: Run) -> list[Row]:
        return [
            {"line": name, **{key: run.details.get(f"{key}_spread_{level}") for key in ("cost", "emission")}}
            for level, name in (("sub_areas", "Sub-areas"), ("areas", "Areas"))
            if f"cost_spread_{level}" in run.details
        ]

    title = "Standard deviation of cost and emission"
    return pivot("spread", title, "Among", runs, records, _amounts(runs, records))


def plans(runs: list[Run]) -> Table:
    rows = [
        run.summary()
        | {"ties": " ".join(run.details["ties"]) or "none"}
        | {"search": {True: "finished", False: "not finished"}.get(run.details.get("search_finished", ""))}
        for run in runs
    ]
    columns: list[Column] = [("label", "Run", None), ("ties", "Ties built", None), ("investment", "Investment", 0)]
    columns += [*_amounts(runs, lambda run: [run.summary()]), ("plans_tried", "Plans tried", None)]
    return listing("plan", "The plan, at the maximum load", rows, [*columns, ("search", "Search", None)])


def tie_flows(run: Run) -> Table:
    area = {row["bus"]: row.get("area") for row in run.buses}
    rows = [
        row for row in run.branches if len({area[row[end]] for end in ("from_bus", "to_bus") if row[end] in area}) > 1
    ]
    columns: list[Column] = [("period", "Period", None)] * (run.periods > 1)
    columns += [("id", "Tie", None), ("p_from_mw", "P (MW)", 2), ("q_from_mvar", "Q (Mvar)", 2)]
    return listing("ties", f"Tie flows: {run.label}", rows, [*columns, ("loading_percent", "Loading (%)", 1)])


def convergence(run: Run) -> Table:
    columns: list[Column] = [("round", "Round", None), ("objective", "Objective", digits(run.history, "objective", 8))]
    columns += [("disagreement", "Disagreement (pu)", 7), ("movement", "Movement (pu)", 7)]
    return listing("convergence", f"Convergence: {run.label}", run.history, columns)
