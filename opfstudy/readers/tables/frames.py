"""A DataFrame as rows of text, so that it is read like any other table."""

import json
from pathlib import Path
from typing import Any, Self

import numpy as np

from opfstudy.readers.tables.workbook import StoredNumber


class InMemoryTable(type(Path())):  # type: ignore[misc]
    """A table in memory, which stands wherever the path of a file does. The path is what messages call it."""

    rows: list[list[str]]  # the header first

    @classmethod
    def of(cls, frame: Any, name: str, is_matrix: bool = False) -> Self:
        """The index becomes the first columns, as it does in a CSV file, unless it only counts the rows of a table."""
        import pandas as pd

        index = frame.index.to_timestamp() if isinstance(frame.index, pd.PeriodIndex) else frame.index
        only_counts = isinstance(index, pd.RangeIndex) and index.step == 1 and index.name is None
        levels = [] if only_counts and not is_matrix else [index.get_level_values(n) for n in range(index.nlevels)]
        columns = [(level.name, level) for level in levels] + list(frame.items())
        texts = [[_header(header), *map(cell_text, _cells(column))] for header, column in columns]
        table = cls(name)
        table.rows = list(map(list, zip(*texts, strict=True)))
        return table


def _header(name: Any) -> str:
    """A header in two levels, such as `cost` over `linear`, is `cost.linear`."""
    parts = map(cell_text, name if isinstance(name, tuple) else [name])
    return ".".join(str(part) for part in parts if part)


def _cells(column: Any) -> list[Any]:
    return [None if is_missing else cell for cell, is_missing in zip(column.tolist(), column.isna(), strict=True)]


def cell_text(value: Any) -> str:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return json.dumps(value, default=_listed).replace("Infinity", "inf")
    if value is None or value != value:
        return ""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else StoredNumber(value)
    return str(value)


def _listed(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)
