"""Tables that are too wide for a page, cut into parts."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

from opfstudy.report.table import Table

MEASURED_ROWS = 500
WRAPPED = 24  # characters


def in_parts(table: Table, most: int, wrap: bool = True) -> list[Table]:
    """The table cut into parts of about equal width, none over so many characters. Each repeats the leading columns.

    Where text can `wrap`, a heading counts as its longest word, and a long text as `WRAPPED`.
    """
    table, widths = table.for_readers(), []
    for i, heading in enumerate(table.columns):
        longest = max((len(str(row[i])) for row in table.rows[:MEASURED_ROWS]), default=0)
        lengths = [min(longest, WRAPPED), *map(len, heading.split())] if wrap else [longest, len(table.headings[i])]
        widths.append(max(lengths) + 2)
    if sum(widths) <= most:
        return [table]
    leading = max(next((i for i, numeric in enumerate(table.numeric) if numeric), 1), 1)
    leading = leading if sum(widths[:leading]) < most / 2 else 1
    room = most - sum(widths[:leading])
    blocks = _blocks(table, range(leading, len(widths)), lambda columns: sum(widths[i] for i in columns) <= room)
    sizes = [sum(widths[i] for i in block) for block in blocks]
    fewest = len(_packed(blocks, sizes, room))
    tries = (_packed(blocks, sizes, width) for width in range(max(sizes), max(room, *sizes) + 1))
    even = next(parts for parts in tries if len(parts) <= fewest)
    return [_without_empty_rows(table.with_columns([*range(leading), *part]), leading) for part in even]


def _without_empty_rows(part: Table, leading: int) -> Table:
    """Only under one leading column, since a first of several may name a whole block of rows."""
    return replace(part, rows=[row for row in part.rows if leading > 1 or any(map(str, row[leading:]))])


def _blocks(table: Table, columns: range, fits: Callable[[list[int]], bool]) -> list[list[int]]:
    """The columns that stay together: each group, if it fits."""
    blocks = []
    for group, members in groupby(columns, key=lambda i: table.groups[i] if table.groups else ""):
        block = list(members)
        blocks += [block] if group and fits(block) else [[i] for i in block]
    return blocks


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
