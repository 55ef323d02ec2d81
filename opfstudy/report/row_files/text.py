"""Rows as CSV.

Most cells are the same in every period. So each period is written through one template that holds those already, and
only the numbers that change are formatted.
"""

from math import isnan
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from opfstudy.report.folder import legible
from opfstudy.results.columns import Column, Columns, has_gaps
from opfstudy.results.sheets import Sheet
from opfstudy.results.table import NUMBER, csv_cell


def write_csv(sheet: Sheet, file: BinaryIO) -> None:
    file.write(_encoded(",".join(map(csv_cell, ["run", *sheet.header])) + "\n"))
    for label, table in sheet.chunks():
        if len(table):
            lines = _lines_of_one_period if table.periods == 1 else _lines
            file.write(_encoded(lines(label, table, sheet.header)))


def _encoded(text: str) -> bytes:
    return legible(text).encode()


def _lines_of_one_period(label: str, table: Columns, header: list[str]) -> str:
    """The CSV lines of a table with one period, through a template of one row."""
    formats, changing = [_escaped(label)], []
    for name in header:
        column = table.cells.get(name, [None])
        cells = column if isinstance(column, list) else column.ravel().tolist()
        kinds = set(map(type, cells))
        if kinds == {float} and not isinstance(column, list) and isnan(sum(cells)):
            cells, kinds = [None if isnan(cell) else cell for cell in cells], set()
        if len(cells) == 1:
            formats.append(_escaped(cells[0]))
        else:
            formats.append(f"%{NUMBER}" if kinds == {float} else "%s")
            changing.append(cells if kinds in ({int}, {float}) else list(map(csv_cell, cells)))
    template = ",".join(formats) + "\n"
    return "".join(template % row for row in (zip(*changing, strict=True) if changing else [()] * table.elements))


def _lines(label: str, table: Columns, header: list[str]) -> str:
    size = table.elements
    fixed, changing = [[_escaped(label)] * size], []
    for name in header:
        column = table.cells.get(name, [None])
        if _is_plain(column) and len(column) > 1:
            fixed.append([f"%{NUMBER}"] * size)
            changing.append(table.numbers(name))
        elif isinstance(column, list) or len(column) == 1:
            fixed.append(_fixed_cells(table, name))
        else:
            fixed.append(["%s"] * size)
            changing.append(_changing_cells(table, name, by_element=column.shape[1] > 1))
    template = "".join(",".join(cells) + "\n" for cells in zip(*fixed, strict=True))
    by_period = np.stack(changing, axis=-1).reshape(table.periods, -1).tolist() if changing else [[]] * table.periods
    return "".join(template % tuple(values) for values in by_period)


def _changing_cells(table: Columns, name: str, by_element: bool) -> NDArray[Any]:
    """A column as text, by period and element. What all elements share, such as the time, is formatted once."""
    own = table if by_element else table.subset(elements=[0])
    cells = np.array([csv_cell(each) for each in own.flat(name)], dtype=object).reshape(table.periods, -1)
    return np.broadcast_to(cells, (table.periods, table.elements))


def _is_plain(column: Column) -> bool:
    """Whether it has a number in every cell."""
    return isinstance(column, np.ndarray) and column.dtype.kind in "if" and not has_gaps(column)


def _fixed_cells(table: Columns, name: str) -> list[str]:
    column = table.cells.get(name)
    if column is None or (isinstance(column, np.ndarray) and has_gaps(column) and np.isnan(column).all()):
        return [""] * table.elements
    return [_escaped(cell) for cell in table.labels(name)]


def _escaped(cell: Any) -> str:
    return str(cell) if type(cell) is int else csv_cell(cell).replace("%", "%%")
