"""The fields of a case, in the same form whether they come from a script or from saved variables."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from opfstudy.errors import InputError
from opfstudy.grid.curves import Array

MOST_LEVELS = 30
MOST_NUMBERS = 50_000_000
Cells = NDArray[np.object_]


class Unread(NamedTuple):
    """Stands in for a value that is not plain data, such as a function."""

    what: str


Value = Array | str | Cells | dict[str, Any] | Unread


@dataclass
class Field:
    """One field of the case. In a script it has the line on which it is assigned, and those of its rows."""

    path: Path
    name: str
    line: int = 0
    numbers: Array = field(default_factory=lambda: np.zeros((0, 0)))
    lines: list[int] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)  # row by row
    other: str | Cells | Unread | None = None  # its value, if that is not a matrix of numbers

    @property
    def value(self) -> Value:
        return self.numbers if self.other is None else self.other

    @property
    def is_empty(self) -> bool:
        return isinstance(self.value, np.ndarray) and self.value.size == 0

    def error(self, cause: str, line: int | None = None) -> InputError:
        line = line or self.line
        place = f"{self.path}, line {line}" if line else self.path
        return InputError(f"{place}: {self.name}: {cause}")

    def rows(self) -> list[tuple[int, list[float]]]:
        if isinstance(self.other, Unread):
            raise self.error(f"should hold a matrix of real numbers, not {self.other.what}")
        if self.texts:
            raise self.error("should hold numbers, not text")
        if self.other is not None and not self.is_empty:
            raise self.error("should hold a matrix of numbers, not a cell array")
        lines = self.lines if self.lines else [self.line] * len(self.numbers)
        return list(zip(lines, self.numbers.tolist(), strict=True))


def cell_array(items: list[Any], rows: int, columns: int) -> Cells:
    """A cell array from its items column by column, which is MATLAB's order."""
    cells = np.empty(len(items), dtype=object)
    for n, item in enumerate(items):
        cells[n] = item
    return cells.reshape((rows, columns) if items else (0, 0), order="F")


def text_value(rows: list[str]) -> str | Cells:
    """A matrix of characters is one text, or a column of texts that are padded with blanks."""
    if len(rows) <= 1:
        return "".join(rows)
    return cell_array([row.rstrip(" ") for row in rows], len(rows), 1)


def matrix_value(numbers: NDArray[Any], shape: list[int]) -> Array | Unread:
    """A matrix from its numbers column by column. Older versions of pandapower save real numbers as complex ones."""
    if len(shape) != 2:
        return Unread(f"an array of {len(shape)} dimensions")
    if numbers.imag.any():
        return Unread("complex numbers")
    with np.errstate(invalid="ignore"):  # a signalling NaN
        return numbers.real.astype(float).reshape(shape if numbers.size else (0, 0), order="F")


class SparseMatrices:
    """Writes the sparse matrices of one file out in full, as long as they fit in memory together."""

    def __init__(self) -> None:
        self.room = MOST_NUMBERS

    def full(self, shape: list[int], rows: NDArray[Any], columns: NDArray[Any], numbers: Array) -> Array | Unread:
        height, width = shape
        if max(height, width, height * width) > self.room:
            return Unread(f"a sparse matrix of {height} by {width}, which is too large")
        if not ((rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)).all():
            raise ValueError("a sparse matrix has an entry outside its size")
        self.room -= height * width
        matrix = np.zeros((height, width) if height and width else (0, 0))
        matrix[rows.astype(int), columns.astype(int)] = numbers
        return matrix
