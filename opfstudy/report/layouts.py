"""The tables of a study, as views of its runs."""

from collections.abc import Sequence

from opfstudy.grid.network import Network
from opfstudy.report.records import Row, Run
from opfstudy.report.table import Cell, Fixed, Table, decimals_for

MOST_LOADED = 10


def study_tables(runs: list[Run], network: Network) -> list[Table]:
    tables = [totals(runs)]
    if (run := runs[-1]).solved:
        tables += [units(run), controls(run, network), loaded_branches(run), buses(run)]
    return [table for table in tables if table.rows]


def listing(
    name: str, title: str, rows: Sequence[Row], columns: Sequence[tuple[str, str, int | None]]
) -> Table:
    """A row per record, from (key, heading, decimals) columns. A column with nothing in it is left out."""
    kept = [column for column in columns if any(row.get(column[0]) not in (None, "") for row in rows)]

    def cell(value: object, decimals: int | None) -> Cell:
        if decimals is not None:
            return Fixed(value, decimals)  # type: ignore[arg-type]
        return value if isinstance(value, int | str) else ""

    cells = [[cell(row.get(key), decimals) for key, _, decimals in kept] for row in rows]
    return Table(name, title, [heading for _, heading, _ in kept], cells)


def _digits(rows: Sequence[Row], key: str, digits: int) -> int:
    return decimals_for((row.get(key) for row in rows), digits)


def totals(runs: list[Run]) -> Table:
    rows = [run.summary() | {"time": sum(run.seconds.values())} for run in runs]
    columns = [
        ("label", "Run", None),
        ("status", "Status", None),
        ("cost", "Cost", max(_digits(rows, "cost", 7), 2)),
        ("emission", "Emission", _digits(rows, "emission", 6)),
        ("losses_mw", "Losses (MW)", max(_digits(rows, "losses_mw", 4), 3)),
        ("reactive_mvar", "Reactive (Mvar)", 2),
    ]
    return listing("totals", "Totals", rows, columns)


def units(run: Run) -> Table:
    rows = run.generators
    decimals = max(_digits(rows, "p_mw", 4), 2)
    columns = [
        ("id", "Unit", None),
        ("bus", "Bus", None),
        ("p_mw", "P (MW)", decimals),
        ("p_max_mw", "P max (MW)", decimals),
        ("q_mvar", "Q (Mvar)", decimals),
        ("cost", "Cost", max(_digits(rows, "cost", 5), 2)),
        ("emission", "Emission", _digits(rows, "emission", 5)),
    ]
    return listing("units", f"Units: {run.label}", rows, columns)


def buses(run: Run) -> Table:
    decimals = max(_digits(run.buses, "load_mw", 3), 2)
    columns = [
        ("bus", "Bus", None),
        ("name", "Name", None),
        ("vm_pu", "V (pu)", 4),
        ("va_deg", "Angle (deg)", 2),
        ("load_mw", "Load (MW)", decimals),
        ("load_mvar", "Load (Mvar)", decimals),
        ("price", "Price (per MWh)", 3),
    ]
    return listing("buses", f"Buses: {run.label}", run.buses, columns)


def loaded_branches(run: Run) -> Table:
    rated = [row for row in run.branches if row["loading_percent"] is not None]
    rows = sorted(rated, key=lambda row: -round(row["loading_percent"], 3))[:MOST_LOADED]
    columns = [
        ("id", "Branch", None),
        ("from_bus", "From", None),
        ("to_bus", "To", None),
        ("p_from_mw", "P (MW)", 2),
        ("q_from_mvar", "Q (Mvar)", 2),
        ("loading_percent", "Loading (%)", 1),
    ]
    return listing("loading", f"The most loaded branches: {run.label}", rows, columns)


def controls(run: Run, network: Network) -> Table:
    rows: list[list[Cell]] = []
    for branch, row in zip(network.branches, run.branches, strict=False):
        between = f"{branch.from_bus}-{branch.to_bus}"
        if branch.ratio_range:
            rows.append([f"Tap {between} (ratio)", Fixed(row["ratio"], 4)])
        if branch.shift_range:
            rows.append([f"Phase shift {between} (deg)", Fixed(row["shift_deg"], 3)])
    for row in run.buses:
        if row["shunt_mvar"] is not None:
            rows.append([f"Shunt {row['bus']} (Mvar)", Fixed(row["shunt_mvar"], 3)])
    return Table("controls", f"Controls: {run.label}", ["Control", "Setting"], rows)
