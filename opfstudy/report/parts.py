"""Tables that are too wide for a page, cut into parts."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

from opfstudy.results.table import Table

MEASURED_ROWS = 500
WRAPPED = 24  # characters


def in_parts(table: Table, most: int, wrap: bool = True) -> list[Table]:
    """Cut the table into parts of about equal width, each at most `most` characters wide.

    Every part repeats the leading columns, which name the rows.
    """
    table = table.for_readers()
    widths = column_widths(table, wrap)
    if sum(widths) <= most:
        return [table]
    leading = _leading_count(table, widths, most)
    room = most - sum(widths[:leading])

    def width(columns: list[int]) -> int:
        return sum(widths[i] for i in columns)

    blocks = _blocks(table, range(leading, len(widths)), fits=lambda columns: width(columns) <= room)
    parts = _packed_evenly(blocks, [width(block) for block in blocks], room)
    return [_without_empty_rows(table.with_columns([*range(leading), *part]), leading) for part in parts]


def column_widths(table: Table, wrap: bool = True) -> list[int]:
    """Each column's width. With `wrap`, a heading counts as its longest word, and a cell as at most `WRAPPED`."""
    widths = []
    for i, heading in enumerate(table.columns):
        cell_width = max((len(str(row[i])) for row in table.rows[:MEASURED_ROWS]), default=0)
        if wrap:
            cell_width = min(cell_width, WRAPPED)
            heading_width = max(map(len, heading.split()), default=0)
        else:
            heading_width = len(table.headings[i])
        widths.append(max(cell_width, heading_width) + 2)
    return widths


def _leading_count(table: Table, widths: list[int], most: int) -> int:
    """How many columns each part repeats: those before the first number, or one if they would fill half the page."""
    first_numeric = next((i for i, numeric in enumerate(table.numeric) if numeric), 0)
    if first_numeric > 0 and sum(widths[:first_numeric]) < most / 2:
        return first_numeric
    return 1


def _without_empty_rows(part: Table, leading: int) -> Table:
    """Drop the empty rows, unless there are several leading columns: then one may name a block of rows."""
    if leading > 1:
        return part
    return replace(part, rows=[row for row in part.rows if any(str(cell) != "" for cell in row[leading:])])


def _blocks(table: Table, columns: range, fits: Callable[[list[int]], bool]) -> list[list[int]]:
    """The columns that stay together: each group, if it fits."""
    blocks = []
    for group, members in groupby(columns, key=lambda i: table.groups[i] if table.groups else ""):
        block = list(members)
        if group and fits(block):
            blocks.append(block)
        else:
            blocks += [[i] for i in block]
    return blocks


def _packed_evenly(blocks: list[list[int]], sizes: list[int], room: int) -> list[list[int]]:
    """The narrowest packing that needs no more parts than a packing of the full width does."""
    fewest = len(_packed(blocks, sizes, room))
    width = max(sizes)
    while len(_packed(blocks, sizes, width)) > fewest:
        width += 1
    return _packed(blocks, sizes, width)


def _packed(blocks: list[list[int]], sizes: list[int], room: int) -> list[list[int]]:
    parts: list[list[int]] = []
    left = 0
    for block, size in zip(blocks, sizes, strict=True):
        if size > left:
            parts.append([])
            left = room
        parts[-1] += block
        left -= size
    return parts
