"""The plain layout: a row per record."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from opfstudy.grid.quantities import QUANTITIES
from opfstudy.results.records import Row, Run
from opfstudy.results.table import Cell, Fixed, Table, decimals_for

Column = tuple[str, str, int | None]
"""A record's key, its heading, and its decimals if it is a number."""


def listing(name: str, title: str, rows: Sequence[Row], columns: Sequence[Column]) -> Table:
    """A table with a row for each record. A column with nothing in it is left out."""
    kept = [column for column in columns if _filled(rows, column)]

    def cell(row: Row, key: str, decimals: int | None) -> Cell:
        value = row.get(key)
        if decimals is not None:
            return Fixed(value, decimals)
        return "" if value is None else value

    cells = [[cell(row, key, decimals) for key, _, decimals in kept] for row in rows]
    return Table(name, title, [heading for _, heading, _ in kept], cells)


def pivot(
    name: str,
    title: str,
    lines: str,
    runs: Sequence[Run],
    records: Callable[[Run], list[Row]],
    columns: Sequence[Column],
) -> Table:
    """A table with the runs side by side: the `columns` are repeated under each run's label.

    `records` gives the rows of a run. Each names its table row under the key `line`, and `lines` is the heading above
    those names. Runs with different `details["row"]` go in separate blocks of rows, one below the other.
    """
    merged: dict[tuple[str, object], Row] = {}
    for run in runs:
        for record in records(run):
            row = merged.setdefault((run.details.get("row", ""), record["line"]), {})
            row |= {f"{run.label}|{key}": record.get(key) for key, _, _ in columns}
    rows = []
    previous_block = None
    for (block, line), cells in merged.items():
        rows.append({"block": block if block != previous_block else "", "line": str(line), **cells})
        previous_block = block
    grouped: list[tuple[str, Column]] = [("", ("block", "", None)), ("", ("line", lines, None))]
    for label in dict.fromkeys(run.label for run in runs):
        grouped += [(label, (f"{label}|{key}", heading, decimals)) for key, heading, decimals in columns]
    filled = [(group, column) for group, column in grouped if _filled(rows, column)]
    table = listing(name, title, rows, [column for _, column in filled])
    return replace(table, groups=[group for group, _ in filled])


def _filled(rows: Sequence[Row], column: Column) -> bool:
    key, _, _ = column
    return any(row.get(key) not in (None, "") for row in rows)


def digits(rows: Iterable[Row], key: str, significant: int) -> int:
    """The decimals that give the largest value under this key so many significant digits."""
    return decimals_for((row.get(key) for row in rows), significant)


def heading(quantity: str, emission_unit: str) -> str:
    """What a table or an axis calls an objective."""
    known = {"cost": "Cost"} | {name: each.heading for name, each in QUANTITIES.items()}
    if quantity in known:
        return known[quantity]
    name = "Emission" if quantity == "emission" else quantity
    return f"{name} ({emission_unit})" if emission_unit else name
