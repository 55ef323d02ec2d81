"""The plain layout: a row per record."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from opfstudy.report.records import Row, Run
from opfstudy.report.table import Cell, Fixed, Table, decimals_for

Column = tuple[str, str, int | None]
"""A record's key, its heading, and its decimals if it is a number."""


def listing(name: str, title: str, rows: Sequence[Row], columns: Sequence[Column]) -> Table:
    """A column with nothing in it is left out."""
    kept = [column for column in columns if _filled(rows, column)]

    def cell(row: Row, key: str, decimals: int | None) -> Cell:
        value = row.get(key)
        return Fixed(value, decimals) if decimals is not None else "" if value is None else value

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
    """The columns side by side for each run label. Down go each run's `row`, if any, and its records' `line`."""
    merged: dict[tuple[str, object], Row] = {}
    for run in runs:
        for record in records(run):
            row = merged.setdefault((run.details.get("row", ""), record["line"]), {})
            row |= {f"{run.label}|{key}": record.get(key) for key, _, _ in columns}
    rows, above = [], None
    for (block, line), cells in merged.items():
        rows.append({"block": block if block != above else "", "line": str(line), **cells})
        above = block
    labels = dict.fromkeys(run.label for run in runs)
    across = [(label, (f"{label}|{key}", *rest)) for label in labels for key, *rest in columns]
    every: list[tuple[str, Any]] = [("", ("block", "", None)), ("", ("line", lines, None)), *across]
    filled = [(group, column) for group, column in every if _filled(rows, column)]
    table = listing(name, title, rows, [column for _, column in filled])
    return replace(table, groups=[group for group, _ in filled])


def _filled(rows: Sequence[Row], column: Column) -> bool:
    return any(row.get(column[0]) not in (None, "") for row in rows)


def digits(rows: Iterable[Row], key: str, significant: int) -> int:
    return decimals_for((row.get(key) for row in rows), significant)


def heading(quantity: str, emission_unit: str) -> str:
    """What a table or an axis calls an objective."""
    known = {"cost": "Cost", "losses": "Losses (MW)", "reactive": "Reactive (Mvar)"}
    name = "Emission" if quantity == "emission" else quantity
    return known.get(quantity, f"{name} ({emission_unit})" if emission_unit else name)
