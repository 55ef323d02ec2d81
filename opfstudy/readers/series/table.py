"""A series as its provider publishes it: perhaps with titles above its header, and units below."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from opfstudy.errors import InputError
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices
from opfstudy.readers.lines import Line, read_lines
from opfstudy.readers.numbers import is_number, normalise_numbers
from opfstudy.readers.series.stamps import stamp
from opfstudy.readers.series.time_columns import Calendar, TimeColumns
from opfstudy.readers.series.timing import Timing
from opfstudy.readers.tables import REMARK, as_one_column, column_name

MOST_TITLE_LINES = 30
_MISSING = re.compile(r"|-+|nan?|n/[ae]|null|none|#n/a", re.IGNORECASE)


@dataclass(frozen=True)
class SeriesTable:
    path: Path
    header: Line
    units: list[str]  # by column, if a line of them stands below the header
    rows: list[Line]
    separator: str
    timing: Timing
    value_columns: list[int]  # those that are neither times nor remarks

    def values(self, columns: Sequence[int], places: Indices, are_shares: bool) -> Array:
        """By period and column. `places` has each period's place in the timing."""
        rows = [self.rows[self.timing.rows[n]] for n in places.tolist()]
        if self.separator in (",", "") and (values := _plain_numbers(rows, columns)) is not None:
            return values
        normalise_numbers(
            self.path, self.rows, self.separator, columns=columns, shares=set(columns if are_shares else ())
        )
        if (values := _plain_numbers(rows, columns)) is not None:
            return values
        row, n = next((row, n) for row in rows for n in columns if _plain_numbers([row], [n]) is None)
        cell = row.cells[n]
        cause = "has no value" if _MISSING.fullmatch(cell) else f"should be a number, not '{cell[:40]}'"
        raise row.error(self.path, f"the column '{self.header.cells[n]}' {cause}")


def _plain_numbers(rows: list[Line], columns: Sequence[int]) -> Array | None:
    try:
        values = np.array([[float(row.cells[n]) for n in columns] for row in rows])
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def read_series(path: Path, calendar: Calendar) -> SeriesTable:
    lines, separator = read_lines(path, has_times=True)
    if separator == "," and _is_one_column(lines):
        lines, separator = as_one_column(lines), ";"
    header, units, body = _header_and_body(path, lines)
    rows = [line for line in body if line.filled and not line.starts_with_hash]
    if not rows:
        raise InputError(f"{path}: needs a header and at least one row")
    width = max(len(header.cells), *map(_width, rows))
    for line in (header, units, *rows):
        line.cells += [""] * (width - len(line.cells))
    times = TimeColumns(str(path), header.cells, [row.cells for row in rows], [row.number for row in rows])
    if times.counts_in_order:
        _require_no_gap(path, body[: body.index(rows[-1])])
    columns = [n for n in range(width) if n not in times.taken and _holds_values(path, header, rows, n)]
    return SeriesTable(path, header, units.cells, rows, separator, times.timing(calendar), columns)


def _width(line: Line) -> int:
    return max((n + 1 for n, cell in enumerate(line.cells) if cell), default=0)


def _is_one_column(lines: list[Line]) -> bool:
    """Under a single header, a comma is a decimal comma."""
    first, *others = [line for line in lines if line.filled and not line.starts_with_hash] or [Line(0, [])]
    return len(first.cells) == 1 and all(is_number(",".join(line.cells)) for line in others)


def _has_values(line: Line) -> bool:
    return any(is_number(cell) or stamp(cell) for cell in line.filled)


def _is_data(line: Line) -> bool:
    """A header may have the numbers of buses, but no time and no fraction."""
    return any(stamp(cell) or (is_number(cell) and not cell.isdecimal()) for cell in line.filled)


def _header_and_body(path: Path, lines: list[Line]) -> tuple[Line, Line, list[Line]]:
    """The header is the first line that is as wide as the rows. With one column, it is the last line of text."""
    filled = [line for line in lines if line.filled and not line.starts_with_hash]
    if not filled:
        raise InputError(f"{path}: needs a header and at least one row")
    widths = Counter(map(_width, filled[-MOST_TITLE_LINES:]))
    width = max(widths, key=lambda each: (widths[each], each))
    top = filled[:MOST_TITLE_LINES]
    first_row = next((n for n, line in enumerate(top) if _has_values(line)), 1)
    header = top[max(first_row - 1, 0)] if width == 1 else next((each for each in top if _width(each) >= width), top[0])
    if _is_data(header):
        header = _header_above(path, lines, header)
    below = [line for line in lines if line.number > header.number]
    units = next((line for line in below if line.filled), header)
    if _has_values(units) or units.starts_with_hash or all(map(_MISSING.fullmatch, units.cells)) or units is header:
        return header, Line(0, []), below
    return header, units, [line for line in below if line is not units]


def _header_above(path: Path, lines: list[Line], first_row: Line) -> Line:
    """NumPy writes a header as a comment. A narrower header means that the rows have decimal commas."""
    above = next((line for line in reversed(lines) if line.filled and line.number < first_row.number), None)
    if above and above.starts_with_hash and _width(above) == _width(first_row):
        return Line(above.number, [above.cells[0].lstrip("# "), *above.cells[1:]])
    if above and len(above.filled) > 1 and not above.starts_with_hash:
        raise first_row.error(
            path, "has more cells than the header; a decimal comma needs semicolons between the columns"
        )
    raise first_row.error(path, "holds values; start the table with a header that names its columns")


def _require_no_gap(path: Path, body: list[Line]) -> None:
    remedy = "give it a value, remove it, or add a column of times or periods"
    for line in body:
        if not line.filled or (line.starts_with_hash and is_number(line.cells[0].lstrip("# "))):
            raise line.error(path, f"a row with no value stands in a series whose rows count in order; {remedy}")


def _holds_values(path: Path, header: Line, rows: list[Line], n: int) -> bool:
    if header.cells[n]:
        return column_name(header.cells[n]) != REMARK
    for row in rows:
        if is_number(row.cells[n]):
            raise row.error(path, f"a value stands in a column that has no header ('{row.cells[n][:40]}')")
    return False
