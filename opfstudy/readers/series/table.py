"""A series as its provider publishes it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices
from opfstudy.readers.series.layout import Layout
from opfstudy.readers.series.roles import Roles, roles_of
from opfstudy.readers.series.stamps import stamp
from opfstudy.readers.series.time_columns import Calendar, timing_of
from opfstudy.readers.series.timing import Timing
from opfstudy.readers.tables.lines import TableLine
from opfstudy.readers.tables.numbers import NumberHints, is_number, normalise_numbers
from opfstudy.readers.tables.records import REMARK, TOTAL, column_name

_MISSING = re.compile(r"|-+|nan?|n[/.][ae]\.?|null|none|#n/a", re.IGNORECASE)
_LABELS = re.compile(r"area|currency|sequence|bzn\|.*")  # text that ENTSO-E writes beside its values
_DATED = {"stamp", "date", "year"}


@dataclass(frozen=True)
class SeriesTable:
    path: Path
    layout: Layout
    timing: Timing
    value_columns: list[int]  # those that are neither times nor remarks

    @property
    def header(self) -> TableLine:
        return self.layout.header

    def values(self, columns: Sequence[int], positions: Indices, *, are_shares: bool, decimal: str | None) -> Array:
        """The numbers by period and column. `positions` has each period's position in the timing."""
        all_rows, separator = self.layout.rows, self.layout.separator
        rows = [all_rows[self.timing.rows[n]] for n in positions.tolist()]
        is_plain = separator == "," and decimal != "," and not any("," in "".join(row.cells) for row in all_rows)
        if is_plain and (values := _numbers(rows, columns)) is not None:
            return values
        hints = NumberHints(
            decimal, self.value_columns, remedy=""", or give the series 'decimal: "."' or 'decimal: ","'"""
        )
        shares = set(columns if are_shares else ())
        normalise_numbers(self.path, all_rows, separator, columns=columns, shares=shares, hints=hints)
        if (values := _numbers(rows, columns)) is not None:
            return values
        row, n = next((row, n) for row in rows for n in columns if _numbers([row], [n]) is None)
        cell = row.cells[n]
        cause = "has no value" if _MISSING.fullmatch(cell) else f"should be a number, not '{cell[:40]}'"
        raise row.error(self.path, f"the column '{self.header.cells[n]}' {cause}")


def _numbers(rows: list[TableLine], columns: Sequence[int]) -> Array | None:
    try:
        values = np.array([[float(row.cells[n]) for n in columns] for row in rows])
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def read_series(path: Path, layout: Layout, calendar: Calendar, is_value: Callable[[str], bool]) -> SeriesTable:
    """Read a series. `is_value` knows the headers that the study has named, which are no times and no remarks."""
    header, calendar = layout.header.cells, calendar._replace(samples_hours=layout.provider.samples_hours)
    named = [n for n, name in enumerate(header) if is_value(name)]
    roles = roles_of(header, [row.cells for row in layout.rows], named)
    others = (n for n in range(len(header)) if n not in roles.positions)
    columns = [n for n in others if n in named or _holds_values(path, layout, n)]
    if not roles.chosen:
        _require_only_periods(path, layout)
    elif _DATED & roles.chosen.keys():
        layout = layout._replace(rows=_dated_rows(layout.rows, roles, columns, calendar))
        roles = roles_of(header, [row.cells for row in layout.rows], [*named, *_surely_values(columns, roles)])
    return SeriesTable(
        path, layout, timing_of(str(path), [row.number for row in layout.rows], roles, calendar), columns
    )


def _surely_values(columns: list[int], roles: Roles) -> set[int]:
    return set(columns) - {column.position for column in roles.unread}


def _dated_rows(rows: list[TableLine], roles: Roles, columns: list[int], calendar: Calendar) -> list[TableLine]:
    """The rows without totals and footers at the end, and without an empty one for the hour that spring skips."""
    time = next(column.position for role, column in roles.chosen.items() if role in _DATED)

    def is_footer(row: TableLine) -> bool:
        has_time = stamp(row.cells[time]) or is_number(row.cells[time])
        return not has_time and (any(map(TOTAL.fullmatch, row.cells)) or not any(map(is_number, row.cells)))

    rows = list(rows)
    while len(rows) > 1 and is_footer(rows[-1]):
        rows.pop()
    if calendar.zone or calendar.own_zone:
        labels = {n for n in columns if not any(is_number(row.cells[n]) for row in rows)}
        values = set(columns) - labels or labels
        inner = (row for row in rows[1:-1] if not all(_MISSING.fullmatch(row.cells[n]) for n in values))
        return [rows[0], *inner, *rows[1:][-1:]]
    return rows


def _require_only_periods(path: Path, layout: Layout) -> None:
    """Refuse gaps and totals where the rows count in order, since they would shift or add periods."""
    for line in layout.gaps:
        remedy = "give it a value, remove it, or add a column of times or periods"
        raise line.error(path, f"a row with no value stands in a series whose rows count in order; {remedy}")
    for row in layout.rows:
        if any(map(TOTAL.fullmatch, row.cells)):
            raise row.error(path, "is a total, and would count as one more period; remove it")


def _holds_values(path: Path, layout: Layout, n: int) -> bool:
    if layout.header.cells[n]:
        name = column_name(layout.header.cells[n])
        is_label = _LABELS.fullmatch(name) and not any(is_number(row.cells[n]) for row in layout.rows)
        return name != REMARK and not is_label
    for row in layout.rows:
        if is_number(row.cells[n]):
            raise row.error(path, f"a value stands in a column that has no header ('{row.cells[n][:40]}')")
    return False
