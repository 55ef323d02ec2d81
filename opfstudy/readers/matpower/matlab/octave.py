"""The variables of a file in Octave's text format, which its `save` writes unless it is told otherwise.

Each value has a few lines like `# rows: 3`, and then its data.
"""

import re
from math import prod
from pathlib import Path

import numpy as np

from opfstudy.errors import InputError
from opfstudy.grid.curves import Array
from opfstudy.readers.matpower.matlab.fields import (
    MOST_LEVELS,
    MOST_NUMBERS,
    SparseMatrices,
    Unread,
    Value,
    cell_array,
    matrix_value,
    text_value,
)

_KEY = re.compile(r"[#%] *(\w+): *(.*?)\s*")
_SCALAR = re.compile(r"bool|(float |u?int\d+ )?scalar")
_MATRIX = re.compile(r"(bool |float |u?int\d+ |null_)?matrix")


def octave_variables(path: Path, text: str) -> dict[str, Value]:
    reader, variables = _OctaveReader(text), {}
    try:
        while reader.find_name():
            name, value = reader.variable(level=0)
            variables[name] = value
    except ValueError as error:
        raise InputError(f"{path}, line {reader.position}: {error}") from None
    return variables


def _number(word: str) -> float:
    try:
        return float("nan" if word == "NA" else word)
    except ValueError:
        raise ValueError(f"'{word[:40]}' is not a number") from None


class _OctaveReader:
    def __init__(self, text: str) -> None:
        self.lines = text.split("\n")
        self.position = 0  # how many lines are read
        self.sparse = SparseMatrices()

    def find_name(self) -> bool:
        """Go on to the next value, past blank lines and past the rest of one that is not read."""
        while self.position < len(self.lines) and self._next_key() != "name":
            self.position += 1
        return self.position < len(self.lines)

    def variable(self, level: int) -> tuple[str, Value]:
        if level > MOST_LEVELS:
            raise ValueError(f"nests deeper than {MOST_LEVELS} levels")
        self.find_name()
        name, kind = self._key("name"), self._key("type").removeprefix("global ")
        if _SCALAR.fullmatch(kind):
            return name, self._numbers(1).reshape(1, 1)
        if _MATRIX.fullmatch(kind):
            return name, self._matrix()
        if kind.endswith("string"):
            return name, self._text()
        if kind in ("range", "double_range"):
            return name, self._range()
        if kind in ("sparse matrix", "sparse bool matrix", "diagonal matrix"):
            return name, self._diagonal() if kind == "diagonal matrix" else self._sparse()
        if kind == "complex matrix" and self._next_key() == "rows":
            return name, self._complex_matrix()
        if kind == "cell":
            return name, self._cells(level)
        if kind in ("struct", "scalar struct", "class"):
            return name, self._struct(kind, level)
        if kind == "lazy_index":  # what `find` returns
            return name, self.variable(level + 1)[1]
        if kind == "function handle":
            self._skip_function(level)
        return name, Unread(f"a value of the type '{kind}'")

    def _line(self) -> str:
        if self.position == len(self.lines):
            raise ValueError("the file ends in the middle of a variable")
        self.position += 1
        return self.lines[self.position - 1]

    def _next_key(self) -> str:
        written = _KEY.fullmatch(self.lines[self.position]) if self.position < len(self.lines) else None
        return written[1] if written else ""

    def _key(self, key: str) -> str:
        written = _KEY.fullmatch(self._line())
        if not written or written[1] != key:
            raise ValueError(f"should be the line '# {key}: ...'")
        return written[2]

    def _count(self, key: str) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", count := self._key(key)):
            raise ValueError(f"'{count[:40]}' is not a count")
        return int(count)

    def _shape(self) -> list[int]:
        if self._next_key() != "ndims":
            return [self._count("rows"), self._count("columns")]
        sizes = self._numbers(self._count("ndims"))
        if not ((sizes >= 0) & (sizes <= MOST_NUMBERS)).all():
            raise ValueError("is not the size of an array")
        return [int(size) for size in sizes]

    def _words(self, count: int) -> list[str]:
        words: list[str] = []
        while len(words) < count and not self._next_key():
            words += self._line().split()
        if len(words) != count:
            raise ValueError(f"a value that ends here has {len(words)} numbers, and should have {count}")
        return words

    def _numbers(self, count: int) -> Array:
        return np.array([_number(word) for word in self._words(count)])

    def _rows(self, height: int, width: int) -> Array:
        if not height or not width:
            return np.zeros((0, 0))
        rows = np.array([self._numbers(width) for _ in range(height)])
        if self.position < len(self.lines) and self.lines[self.position].strip() and not self._next_key():
            self._line()
            raise ValueError(f"is one row more than the {height} that the line '# rows' announces")
        return rows

    def _matrix(self) -> Value:
        """With `ndims` its numbers stand column by column, and otherwise row by row."""
        if self._next_key() == "rows":
            return self._rows(*self._shape())
        shape = self._shape()
        return matrix_value(self._numbers(prod(shape)), shape)

    def _complex_matrix(self) -> Value:
        height, width = self._shape()
        pairs = [word.strip("()").partition(",") for word in self._words(height * width)]
        numbers = np.array([complex(_number(real), _number(imaginary or "0")) for real, _, imaginary in pairs])
        return matrix_value(numbers.reshape(height, width).ravel(order="F"), [height, width])

    def _range(self) -> Value:
        self._line()  # says that the base, the limit and the increment follow
        first, last, step = self._numbers(3).tolist()
        if not step or not abs((last - first) / step) < 1e6:
            return Unread("a range that is too long")
        count = int((last - first) / step + 1 + 1e-10)
        return first + step * np.arange(max(count, 0), dtype=float)[None]

    def _sparse(self) -> Value:
        count, shape = self._count("nnz"), [self._count("rows"), self._count("columns")]
        rows, columns, numbers = self._rows(count, 3).reshape(count, 3).T
        return self.sparse.full(shape, rows - 1, columns - 1, numbers)

    def _diagonal(self) -> Value:
        shape = [self._count("rows"), self._count("columns")]
        numbers = self._numbers(min(shape))
        places = np.arange(len(numbers))
        return self.sparse.full(shape, places, places, numbers)

    def _text(self) -> Value:
        if self._next_key() == "ndims":
            return Unread("an array of characters") if prod(self._shape()) else ""
        rows = []
        for _ in range(self._count("elements")):
            length, row = self._count("length"), self._line()
            while len(row.encode()) < length and not self._next_key():  # the text itself has a line end
                row += "\n" + self._line()
            has_added_blanks = len(row.encode()) > length
            rows.append(row.rstrip() if has_added_blanks else row)
        return text_value(rows)

    def _cells(self, level: int) -> Value:
        shape = self._shape()
        items = [self.variable(level + 1)[1] for _ in range(prod(shape))]
        return cell_array(items, *shape) if len(shape) == 2 else Unread(f"an array of {len(shape)} dimensions")

    def _struct(self, kind: str, level: int) -> Value:
        """In an array of structs, each field is a cell array."""
        if kind == "class":
            self._key("classname")
        shape = self._shape() if self._next_key() == "ndims" else [1, 1]
        fields = dict(self.variable(level + 1) for _ in range(self._count("length")))
        if kind == "scalar struct":
            return fields
        cells = {name: each for name, each in fields.items() if isinstance(each, np.ndarray) and each.size == 1}
        if kind == "struct" and shape == [1, 1] and len(cells) == len(fields):
            return {name: each.flat[0] for name, each in cells.items()}
        return Unread("an object" if kind == "class" else "an array of structs")

    def _skip_function(self, level: int) -> None:
        """Skip a function handle, with the variables that it captured or the names of the functions around it."""
        while self.position < len(self.lines) and self._next_key() not in ("name", "length", "rows"):
            self.position += 1
        if self._next_key() == "rows":
            self._cells(level)
        elif self._next_key() == "length":
            for _ in range(self._count("length")):
                self.variable(level + 1)
