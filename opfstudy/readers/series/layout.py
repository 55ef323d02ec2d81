"""Where a series has its header and its rows, among titles, units and footers."""

import re
from collections import Counter
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from opfstudy.errors import InputError
from opfstudy.readers.series.providers import PVGIS_STAMP, Provider, provider_of, with_epw_header
from opfstudy.readers.series.stamps import stamp
from opfstudy.readers.tables.lines import TableLine, read_lines
from opfstudy.readers.tables.numbers import is_number
from opfstudy.readers.tables.records import as_one_column
from opfstudy.readers.tables.unit_rows import are_units

MOST_TITLE_LINES = 30


class Layout(NamedTuple):
    """A series' header, units and rows, which all have the same number of cells."""

    header: TableLine
    units: TableLine  # empty, unless a line of them stands below the header
    rows: list[TableLine]
    gaps: list[TableLine]  # the lines among the rows that may once have been rows
    separator: str
    provider: Provider


def read_layout(path: Path) -> Layout:
    lines, separator = read_lines(path, has_times=True)
    lines = with_epw_header(lines)
    if separator == "," and _is_one_column(lines):
        lines, separator = as_one_column(lines), ""
    header = _header(path, lines)
    body = [line for line in lines if line.number > header.number]
    rows, units = list(filter(_is_content, body)), TableLine(0, [])
    if rows and are_units(rows[0].filled):
        units = rows.pop(0)
    if not rows:
        raise InputError(f"{path}: needs a header and at least one row")
    for row in (row for row in rows if len(row.cells) > len(header.cells) + 1):  # one column does for all stray cells
        stray = sorted(filter(None, row.cells[len(header.cells) :]), key=is_number)
        row.cells[len(header.cells) :] = stray[-1:]
    width = max(len(header.cells), *map(_width, rows))
    for line in (header, units, *rows):
        line.cells += [""] * (width - len(line.cells))
    gaps = [line for line in body if _is_gap(line) and (line.number < rows[-1].number or line.quoted)]
    titles = [line for line in lines[:MOST_TITLE_LINES] if line.filled and line.number < header.number]
    return Layout(header, units, rows, gaps, separator, provider_of(titles, header, rows[0]))


def _is_content(line: TableLine) -> bool:
    return bool(line.filled) and not line.starts_with_hash


def _is_gap(line: TableLine) -> bool:
    return not line.filled or (line.starts_with_hash and is_number(line.cells[0].lstrip("# ")))


def _width(line: TableLine) -> int:
    return max((n + 1 for n, cell in enumerate(line.cells) if cell), default=0)


def _is_one_column(lines: list[TableLine]) -> bool:
    """Whether it is a single column of numbers. Under a single header, a comma is part of a number."""
    first, *others = list(filter(_is_content, lines)) or [TableLine(0, [])]
    return len(first.cells) == 1 and all(is_number(",".join(line.cells)) for line in others)


def _is_data(line: TableLine) -> bool:
    """Whether a line holds values. A header may have the numbers of buses, but no time and no fraction."""
    return any(stamp(cell) or (is_number(cell) and not cell.removesuffix(".0").isdecimal()) for cell in line.filled)


def _is_title(line: TableLine) -> bool:
    """Whether a line is a title with a value, like `Exported, 2020-07-20`."""
    return _is_data(line) and any(map(str.isalpha, line.cells[0][:1])) and not stamp(line.cells[0])


def _header_under_site_data(top: list[TableLine]) -> TableLine | None:
    """The header of a PVGIS or NSRDB file, which has small tables of site data above the series."""
    for line, below in pairwise(top):
        is_by_parts = re.match(r"year,month,day,hour\b", ",".join(line.cells), re.IGNORECASE)
        if is_by_parts or (line.cells[0].startswith("time") and PVGIS_STAMP.fullmatch(below.cells[0])):
            return line
    return None


def _header(path: Path, lines: list[TableLine]) -> TableLine:
    """The first line that is as wide as the rows. Over a single column, a title needs a blank line below it."""
    content = list(filter(_is_content, lines))
    if not content:
        raise InputError(f"{path}: needs a header and at least one row")
    widths, top = Counter(map(_width, content[-MOST_TITLE_LINES:])), content[:MOST_TITLE_LINES]
    if over_a_site := _header_under_site_data(top):
        return over_a_site
    width = max(widths, key=lambda each: (widths[each], each))
    header = next((line for line in top if _width(line) >= width and not _is_title(line)), top[0])
    for title, below in pairwise(top) if width == 1 else ():
        if is_number(title.cells[0]) or is_number(below.cells[0]):
            break
        header = below if below.number > title.number + 1 else header
    above = next((line for line in reversed(lines) if line.filled and line.number < header.number), TableLine(0, []))
    has_no_name = all(is_number(cell) or stamp(cell) for cell in header.filled)
    if has_no_name and above.starts_with_hash and _width(above) == _width(header):  # as NumPy writes a header
        return TableLine(above.number, [above.cells[0].lstrip("# "), *above.cells[1:]])
    if not _is_data(header):
        return header
    if len(above.filled) > 1 and not above.starts_with_hash:
        raise header.error(path, "has more cells than the header; a decimal comma needs semicolons between the columns")
    raise header.error(path, "holds values; start the table with a header that names its columns")
