"""A result table as columns. It has a row for each period and element, and makes those rows only when asked."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Row = dict[str, Any]
Mask = NDArray[np.bool_]

Column = list[Any] | NDArray[Any]
"""A list has a cell for each element. An array is by period and element, and has the length 1 along an axis on which
it does not change. In an array of numbers, NaN is an empty cell.
"""


@dataclass(frozen=True, eq=False)
class Columns:
    periods: int
    elements: int
    cells: Mapping[str, Column]
    at_limit: Mask | None = None  # by period and element, where the elements have limits

    @classmethod
    def of(
        cls,
        periods: int,
        labels: "Sequence[Row] | Columns",
        values: Mapping[str, ArrayLike],
        at_limit: Mask | None = None,
    ) -> "Columns":
        """A table with a row for each period and element. `labels` has the columns that identify the elements."""
        cells: dict[str, Column] = {"period": np.arange(1, periods + 1)[:, None]}
        named = labels if isinstance(labels, Columns) else cls.of_rows(labels)
        cells |= named.cells
        cells |= {name: _compact(column) for name, column in values.items()}
        return cls(periods, named.elements, cells, at_limit)

    @classmethod
    def of_lists(cls, **cells: list[Any]) -> "Columns":
        """A table of a single period, from lists that each have a cell for each element."""
        return cls(1, len(next(iter(cells.values()))), cells)

    @classmethod
    def of_rows(cls, rows: Sequence[Row]) -> "Columns":
        """A table of a single period, in which each row counts as an element."""
        names = dict.fromkeys(name for row in rows for name in row)
        return cls(1, len(rows), {name: [row.get(name) for row in rows] for name in names})

    def __len__(self) -> int:
        return self.periods * self.elements

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Columns) and self.rows == other.rows

    def with_cells(self, cells: Mapping[str, Column]) -> "Columns":
        return Columns(self.periods, self.elements, {**self.cells, **cells}, self.at_limit)

    def labels(self, name: str) -> list[Any]:
        """By element, a column that is the same in every period."""
        return (self if self.periods == 1 else self.subset(slice(0, 1))).flat(name)

    def numbers(self, name: str) -> NDArray[np.float64]:
        """A column as floats, by period and element, with NaN for an empty cell."""
        values, shape = np.asarray(self.cells.get(name, np.nan), dtype=float), (self.periods, self.elements)
        return values if values.shape == shape else np.broadcast_to(values, shape)

    def sums(self, name: str) -> NDArray[np.float64]:
        """A column's sum over the elements, by period. An empty cell counts as zero."""
        return np.nansum(self.numbers(name), axis=1)

    def flat(self, name: str) -> list[Any]:
        """A column's cells, row after row."""
        if (column := self.cells.get(name)) is None:
            return [None] * len(self)
        if isinstance(column, list):
            return column * self.periods
        values = np.broadcast_to(column, (self.periods, self.elements)).ravel().tolist()
        return [value if isfinite(value) else None for value in values] if has_gaps(column) else values

    @cached_property
    def rows(self) -> list[Row]:
        by_row = zip(*map(self.flat, self.cells), strict=True)
        return [dict(zip(self.cells, cells, strict=True)) for cells in by_row]

    def subset(self, periods: slice = slice(None), elements: Sequence[int] | None = None) -> "Columns":
        """The table restricted to these periods and these elements."""

        def cut(column: Any) -> Any:
            if isinstance(column, list):
                return column if elements is None else [column[n] for n in elements]
            column = column[periods] if len(column) > 1 else column
            return column[:, elements] if elements is not None and column.shape[1] > 1 else column

        return Columns(
            periods=len(range(self.periods)[periods]),
            elements=self.elements if elements is None else len(elements),
            cells={name: cut(column) for name, column in self.cells.items()},
            at_limit=None if self.at_limit is None else cut(self.at_limit),
        )

    def chunks(self, most_rows: int) -> Iterator["Columns"]:
        """The table in chunks of whole periods, each of about `most_rows` rows."""
        step = max(most_rows // max(self.elements, 1), 1)
        if step >= self.periods:
            return iter([self])
        return (self.subset(slice(first, first + step)) for first in range(0, self.periods, step))

    def spans(self, only_at_limits: bool) -> list["Columns"]:
        """A table for each of its periods, all on one set of arrays."""
        is_kept = self.at_limit if only_at_limits else np.array([[True]])
        is_kept = np.broadcast_to(False if is_kept is None else is_kept, (self.periods, self.elements))
        shared, ends = replace(self, at_limit=is_kept).only_at_limits(), np.cumsum([0, *is_kept.sum(axis=1)]).tolist()
        shared = replace(shared, at_limit=np.array([[True]]) if only_at_limits else None)
        return [RowSpan(shared, start, stop).as_table() for start, stop in pairwise(ends)]

    def only_at_limits(self) -> "Columns":
        """The rows that are at or past a limit. Each then counts as an element, in a single period."""
        if self.periods == 1 and self.at_limit is not None and self.at_limit.all():
            return self
        shape = self.periods, self.elements
        periods, elements = np.nonzero(np.broadcast_to(False if self.at_limit is None else self.at_limit, shape))
        positions = elements.tolist()

        def chosen(column: Column) -> Column:
            if isinstance(column, list):
                return [column[n] for n in positions]
            if column.size == 1:
                return column
            return (column if column.shape == shape else np.broadcast_to(column, shape))[periods, elements][None]

        cells = {name: chosen(column) for name, column in self.cells.items()}
        return Columns(1, len(elements), cells, at_limit=np.array([[True]]))


class RowSpan(Mapping[str, Column]):
    """The cells of consecutive rows of a table of one period, which many runs share."""

    def __init__(self, shared: Columns, start: int, stop: int) -> None:
        self.shared, self.start, self.stop = shared, start, stop

    def as_table(self) -> Columns:
        return Columns(1, self.stop - self.start, self, self.shared.at_limit)

    def follows(self, other: "RowSpan") -> bool:
        return self.shared is other.shared and self.start == other.stop

    def __getitem__(self, name: str) -> Column:
        if isinstance(column := self.shared.cells[name], list):
            return column[self.start : self.stop]
        return column if column.size == 1 else column[:, self.start : self.stop]

    def __iter__(self) -> Iterator[str]:
        return iter(self.shared.cells)

    def __len__(self) -> int:
        return len(self.shared.cells)


def end_to_end(tables: Sequence[Columns]) -> Columns:
    """The rows of tables of one period, as one table."""
    parts: list[Columns] = []
    for table in tables:
        last, span = parts[-1].cells if parts else None, table.cells
        if isinstance(last, RowSpan) and isinstance(span, RowSpan) and span.follows(last):
            parts[-1] = RowSpan(span.shared, last.start, span.stop).as_table()
        else:
            parts.append(table)
    names = dict.fromkeys(name for table in parts for name in table.cells)
    return Columns(1, sum(map(len, parts)), {name: _joined(parts, name) for name in names})


def _joined(tables: Sequence[Columns], name: str) -> Column:
    arrays = [column for table in tables if isinstance(column := table.cells.get(name), np.ndarray)]
    if len(arrays) < len(tables) or len({column.dtype.kind for column in arrays}) > 1:
        return [cell for table in tables for cell in table.flat(name)]
    pairs = zip(arrays, map(len, tables), strict=True)
    return np.hstack([column if column.size == size else column.repeat(size, axis=1) for column, size in pairs])


def has_gaps(column: NDArray[Any]) -> bool:
    return column.dtype.kind == "f" and bool(np.isnan(column).any())


def _compact(values: ArrayLike) -> NDArray[Any]:
    """The values as a column, with a single row if they are the same in every period.

    Numbers that are not finite become empty cells, and zero loses its sign.
    """
    column = np.atleast_2d(np.asarray(values))
    if column.dtype.kind not in "bU":
        column = np.where(np.isfinite(column), column + 0.0, np.nan)
    if len(column) == 1:
        return column
    first = column[:1]
    is_constant = ((column == first) | ((column != column) & (first != first))).all()
    return first.copy() if is_constant else column
