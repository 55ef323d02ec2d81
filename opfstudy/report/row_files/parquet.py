"""Rows as Parquet, with every digit of each number."""

from collections.abc import Iterable
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
from pyarrow.parquet import ParquetWriter

from opfstudy.report.folder import legible
from opfstudy.results.columns import Column, Columns
from opfstudy.results.sheets import Sheet

GROUP_ROWS = 250_000
_PYTHON_TYPES = {"b": bool, "i": int, "f": float, "U": str}


def write_parquet(sheet: Sheet, file: BinaryIO) -> None:
    types = {name: _type(each.cells[name] for _, each in sheet.tables if name in each.cells) for name in sheet.header}
    schema = pa.schema({"run": pa.string(), **types})
    repeating = [field.name for field in schema if field.type != pa.float64()]
    with ParquetWriter(file, schema, use_dictionary=repeating) as writer:
        waiting, rows = [], 0
        for labels, table in sheet.chunks():
            arrays = [_array(table, name, kind) for name, kind in types.items()]
            runs = pa.repeat(legible(labels[0]), len(table)) if len(labels) == 1 else pa.array(map(legible, labels))
            waiting.append(pa.record_batch([runs, *arrays], schema=schema))
            rows += len(table)
            if rows >= GROUP_ROWS:
                writer.write_table(pa.Table.from_batches(waiting))
                waiting, rows = [], 0
        writer.write_table(pa.Table.from_batches(waiting, schema))


def _type(columns: Iterable[Column]) -> Any:
    """One type that holds a column of every run. Ids that are numbers in some rows and names in others are text."""
    kinds: set[type] = set()
    for column in columns:
        kinds |= set(map(type, column)) if isinstance(column, list) else {_PYTHON_TYPES[column.dtype.kind]}
    kinds -= {type(None)}
    if kinds == {bool}:
        return pa.bool_()
    if kinds == {int}:
        return pa.int64()
    return pa.float64() if kinds <= {int, float} else pa.string()


def _array(table: Columns, name: str, kind: Any) -> Any:
    column = table.cells.get(name)
    if column is None:
        return pa.nulls(len(table), kind)
    if isinstance(column, np.ndarray):
        return pa.array(np.broadcast_to(column, (table.periods, table.elements)).ravel(), kind, from_pandas=True)
    if kind == pa.string():
        column = [None if cell is None else legible(str(cell)) for cell in column]
    return pa.array(column, kind).take(np.tile(np.arange(table.elements), table.periods))
