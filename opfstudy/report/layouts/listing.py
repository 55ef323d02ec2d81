"""The plain layout: a row per record."""

from collections.abc import Iterable, Sequence

from opfstudy.report.records import Row
from opfstudy.report.table import Cell, Fixed, Table, decimals_for

Column = tuple[str, str, int | None]
"""A record's key, its heading, and its decimals if it is a number."""


def listing(name: str, title: str, rows: Sequence[Row], columns: Sequence[Column]) -> Table:
    """A column with nothing in it is left out."""
    kept = [column for column in columns if any(row.get(column[0]) not in (None, "") for row in rows)]

    def cell(row: Row, key: str, decimals: int | None) -> Cell:
        value = row.get(key)
        return Fixed(value, decimals) if decimals is not None else "" if value is None else value

    cells = [[cell(row, key, decimals) for key, _, decimals in kept] for row in rows]
    return Table(name, title, [heading for _, heading, _ in kept], cells)


def digits(rows: Iterable[Row], key: str, significant: int) -> int:
    return decimals_for((row.get(key) for row in rows), significant)


def heading(quantity: str, emission_unit: str) -> str:
    """What a table or an axis calls an objective."""
    known = {"cost": "Cost", "losses": "Losses (MW)", "reactive": "Reactive (Mvar)"}
    name = "Emission" if quantity == "emission" else quantity
    return known.get(quantity, f"{name} ({emission_unit})" if emission_unit else name)
