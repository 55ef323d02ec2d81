"""Rows as CSV.

Most cells are the same in every period. So each period is written through one template that holds those already, and
only the numbers that change are formatted.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from opfstudy.report.folder import legible
from opfstudy.results.columns import Column, Columns, has_gaps
from opfstudy.results.sheets import Sheet
from opfstudy.results.table import NUMBER, csv_cell

Stream = Callable[[Callable[[Any], bytes], Iterable[Any], Callable[[bytes], object]], None]
"""Calls a function on each item, perhaps in other processes, and hands the results over in order."""

WORTH_WORKERS = 200_000  # rows


def write_csv(sheet: Sheet, file: BinaryIO, stream: Stream | None = None) -> None:
    file.write(_encoded(",".join(map(csv_cell, ["run", *sheet.header])) + "\n"))
    as_text = partial(_as_text, sheet.header)
    if stream and sum(len(table) for _, table in sheet.tables) >= WORTH_WORKERS:
        unpacked = ((labels, replace(table, cells=dict(table.cells))) for labels, table in sheet.chunks())
        stream(as_text, unpacked, file.write)
    else:
        file.writelines(map(as_text, sheet.chunks()))


def _as_text(header: list[str], chunk: tuple[list[str], Columns]) -> bytes:
    labels, table = chunk
    if not len(table):
        return b""
    return _encoded(
        _lines_of_one_period(labels, table, header) if table.periods == 1 else _lines(labels[0], table, header)
    )


def _encoded(text: str) -> bytes:
    return legible(text).encode()


def _lines_of_one_period(labels: list[str], table: Columns, header: list[str]) -> str:
    columns = [_texts(labels), *(_texts(table.cells.get(name, [None] * len(table))) for name in header)]
    return "\n".join(map(",".join, zip(*columns, strict=True))) + "\n"


def _texts(column: Column) -> Iterable[str]:
    """A column of one period as cells. A value that repeats is formatted once."""
    if isinstance(column, np.ndarray):
        values, places = np.unique(column.ravel(), return_inverse=True)
        if values.dtype.kind == "f":
            texts = (f"%{NUMBER}," * len(values) % tuple(values.tolist())).replace("nan", "").split(",")
        else:
            texts = list(map(csv_cell, values.tolist()))
        return np.array(texts, dtype=object)[places].tolist()
    if not set(map(type, column)) <= {str, int, type(None)}:  # 1, 1.0 and True are one key, and three texts
        return map(csv_cell, column)
    return map({cell: csv_cell(cell) for cell in set(column)}.__getitem__, column)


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
