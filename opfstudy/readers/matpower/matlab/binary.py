"""The variables of a binary MAT-file of level 5, which `save -v6` and `save -v7` write.

SciPy's `loadmat` is not used, since one damaged byte in a file can make it crash the interpreter.
"""

import struct
import zlib
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from opfstudy.readers.matpower.matlab.fields import (
    MOST_LEVELS,
    SparseMatrices,
    Unread,
    Value,
    cell_array,
    matrix_value,
    text_value,
)
from opfstudy.readers.text import MOST_BYTES

HEADER_BYTES = 128
_NUMBER_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_MATRIX, _COMPRESSED, _UTF8 = 14, 15, 16
_CHARACTER_TYPES = {1: "u1", 2: "u1", 4: "u2", 17: "u2", 18: "u4"}
_CELL, _STRUCT, _CHAR, _SPARSE, _OPAQUE = 1, 2, 4, 5, 17  # the classes of arrays
_NUMERIC = range(6, 16)
_COMPLEX_FLAG = 0x800


class _Element(NamedTuple):
    kind: int
    data: memoryview


class _Stream:
    """Each element has a tag of eight bytes with its type and size. Up to four bytes of data fit in the tag."""

    def __init__(self, data: bytes, byte_order: str) -> None:
        self.data, self.byte_order, self.position = memoryview(data), byte_order, 0

    @property
    def has_more(self) -> bool:
        return self.position + 8 <= len(self.data)

    def tag(self) -> tuple[int, int]:
        """The type and the size of what follows."""
        if not self.has_more:
            raise ValueError("it ends in the middle of a variable")
        kind, size = struct.unpack_from(f"{self.byte_order}II", self.data, self.position)
        self.position += 8
        return kind, size

    def element(self) -> _Element:
        kind, size = self.tag()
        if small_size := kind >> 16:
            return _Element(kind & 0xFFFF, self.data[self.position - 4 : self.position][:small_size])
        data = self.take(size)
        self.position += -size % 8
        return _Element(kind, data)

    def take(self, size: int) -> memoryview:
        if self.position + size > len(self.data):
            raise ValueError("it ends in the middle of a variable")
        self.position += size
        return self.data[self.position - size : self.position]


def binary_variables(raw: bytes) -> dict[str, Value]:
    """The variables by name. A `ValueError` says what is wrong with the file."""
    reader = _BinaryReader("<" if raw[HEADER_BYTES - 2 : HEADER_BYTES] == b"IM" else ">")
    stream, variables = _Stream(raw[HEADER_BYTES:], reader.byte_order), {}
    while stream.has_more:
        name, value = reader.array(stream, level=0)
        variables[name] = value
    return variables


class _BinaryReader:
    def __init__(self, byte_order: str) -> None:
        self.byte_order = byte_order
        self.room = MOST_BYTES  # for what is compressed
        self.sparse = SparseMatrices()

    def array(self, stream: _Stream, level: int) -> tuple[str, Value]:
        """The name and the value of the next array.

        Octave overstates the size of an array that holds a small matrix of characters. So the size is used only to pass
        over what is not read.
        """
        kind, size = stream.tag()
        if level > MOST_LEVELS:
            raise ValueError(f"it nests deeper than {MOST_LEVELS} levels")
        if kind == _COMPRESSED:
            return self.array(self._unpacked(stream.take(size)), level + 1)
        if kind != _MATRIX:
            raise ValueError("something else stands where an array should")
        if size == 0:
            return "", np.zeros((0, 0))
        end = stream.position + size
        name, value = self._contents(stream, level)
        if isinstance(value, Unread):
            stream.position = max(end, stream.position)
        return name, value

    def _unpacked(self, packed: memoryview) -> _Stream:
        unpacker = zlib.decompressobj()
        try:
            data = unpacker.decompress(packed, self.room + 1)
        except zlib.error:
            raise ValueError("its compressed data is damaged") from None
        self.room -= len(data)
        if self.room < 0:
            raise ValueError(f"it unpacks to more than {MOST_BYTES // 1_000_000} MB")
        if not unpacker.eof:
            raise ValueError("its compressed data is cut short")
        return _Stream(data, self.byte_order)

    def _contents(self, stream: _Stream, level: int) -> tuple[str, Value]:
        flags = sum(self._counts(stream.element())[:1])
        array_class = flags & 0xFF
        shape = [] if array_class == _OPAQUE else self._counts(stream.element())
        name = bytes(stream.element().data).decode("latin-1")
        if array_class in _NUMERIC:
            return name, self._matrix(stream, shape, is_complex=bool(flags & _COMPLEX_FLAG))
        if array_class not in (_CELL, _STRUCT, _CHAR, _SPARSE):
            return name, Unread("an object or a function")
        if len(shape) != 2:
            return name, Unread(f"an array of {len(shape)} dimensions")
        if array_class == _CHAR:
            return name, self._text(stream.element(), shape)
        if array_class == _SPARSE:
            return name, Unread("complex numbers") if flags & _COMPLEX_FLAG else self._sparse(stream, shape)
        if array_class == _STRUCT:
            return name, self._struct(stream, level) if shape == [1, 1] else Unread("an array of structs")
        items = [self.array(stream, level + 1)[1] for _ in range(prod(shape))]
        return name, cell_array(items, *shape)

    def _numbers(self, element: _Element, types: dict[int, str] = _NUMBER_TYPES) -> NDArray[Any]:
        if element.kind not in types:
            raise ValueError(f"it holds data of the unknown type {element.kind}")
        dtype = np.dtype(self.byte_order + types[element.kind])
        return np.frombuffer(element.data, dtype, count=len(element.data) // dtype.itemsize)

    def _counts(self, element: _Element) -> list[int]:
        counts = self._numbers(element)
        if counts.dtype.kind == "f" or (counts < 0).any():
            raise ValueError("the size of an array is not a count")
        return counts.tolist()

    def _matrix(self, stream: _Stream, shape: list[int], is_complex: bool) -> Value:
        numbers = self._numbers(stream.element())
        if len(numbers) != prod(shape):
            raise ValueError("a matrix does not have as many numbers as its size says")
        if is_complex and self._numbers(stream.element()).any():
            return Unread("complex numbers")
        return matrix_value(numbers, shape)

    def _text(self, element: _Element, shape: list[int]) -> Value:
        """A character array, which is stored column by column."""
        height = shape[0] if prod(shape) else 0
        if element.kind == _UTF8:
            text = bytes(element.data).decode(errors="replace")
        else:
            codes = self._numbers(element, _CHARACTER_TYPES).astype("<u4").tobytes()
            text = (
                codes.decode("utf-32-le", "surrogatepass").encode("utf-16", "surrogatepass").decode("utf-16", "replace")
            )
        if height > len(text):
            raise ValueError("a text does not have as many characters as its size says")
        return text_value([text[row::height] for row in range(height)])

    def _sparse(self, stream: _Stream, shape: list[int]) -> Value:
        """A sparse matrix in CSC form: the row of each entry, where each column starts, and the values."""
        rows, starts = self._counts(stream.element()), self._counts(stream.element())
        numbers = self._numbers(stream.element())
        if len(starts) != shape[1] + 1 or starts != sorted(starts) or starts[-1] > min(len(rows), len(numbers)):
            raise ValueError("the parts of a sparse matrix do not fit together")
        columns = np.repeat(np.arange(shape[1]), np.diff(starts))
        return self.sparse.full(shape, np.array(rows[: len(columns)]), columns, numbers[: len(columns)])

    def _struct(self, stream: _Stream, level: int) -> Value:
        """A struct. The names of its fields come first, each padded with zeros to the same width."""
        width = max([1, *self._counts(stream.element())])
        written = bytes(stream.element().data).decode("latin-1")
        names = [written[first : first + width].partition("\0")[0] for first in range(0, len(written), width)]
        return {name: self.array(stream, level + 1)[1] for name in names}
