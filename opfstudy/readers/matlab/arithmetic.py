"""Expressions of numbers and matrices."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from opfstudy.grid.curves import Array

MOST_CELLS = 20_000_000  # in one matrix
MOST_WORK = 200_000_000  # in all the matrices that one file computes
MOST_LEVELS = 40

_NUMBER = r"(?:\d+(?:\.(?![*/^])\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?"
_TOKEN = re.compile(
    rf"(?P<space>[ \t\v\xa0]*+)(?P<text>{_NUMBER}|[A-Za-z]\w*(?:\.[A-Za-z]\w*)*|\.[*/^]|.|\n)", re.ASCII
)
_CONSTANTS = {
    "Inf": np.inf,
    "inf": np.inf,
    "NaN": np.nan,
    "nan": np.nan,
    "pi": np.pi,
    "eps": 2.0**-52,
    "true": 1,
    "false": 0,
}
_FUNCTIONS: dict[str, Callable[[Array], Array]] = {
    **{name: getattr(np, name) for name in ("sqrt", "abs", "exp", "log", "sin", "cos", "tan")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan")},
}
_BINARY: dict[str, tuple[int, Callable[[Array, Array], Array]]] = {
    "+": (1, np.add),
    "-": (1, np.subtract),
    **dict.fromkeys(("*", ".*"), (2, np.multiply)),
    **dict.fromkeys(("/", "./"), (2, np.divide)),
    **dict.fromkeys(("^", ".^"), (4, np.power)),
}
_UNARY = 3  # -2^2 is -4


class _Token(NamedTuple):
    text: str
    spaced: bool  # which counts inside brackets, where [1 -2] has two elements and [1 - 2] one


class Workspace:
    """Variables, each a two-dimensional array. Every fault is a `ValueError`."""

    def __init__(self) -> None:
        self.variables: dict[str, Array] = {}
        self._work = 0

    def value(self, source: str) -> Array:
        parser = _Parser(self, source)
        with np.errstate(all="ignore"):
            value = parser.expression()
        parser.expect("")
        return value

    def assign(self, name: str, subscripts: str, value: Array) -> None:
        """`name(subscripts) = value`, within the matrix as it is."""
        if name not in self.variables:
            raise ValueError(f"'{name}' has no value yet")
        changed = self.variables[name].copy(order="F")
        self.afford(changed.size)
        parser = _Parser(self, subscripts)
        rows, columns = parser.subscripts(changed)
        parser.expect("")
        shape = np.broadcast_shapes(rows.shape, columns.shape)
        if value.size != 1 and np.squeeze(value).shape != tuple(n for n in shape if n != 1):
            raise ValueError("the two sides differ in size")
        changed[rows, columns] = value.item() if value.size == 1 else value.reshape(shape)
        self.variables[name] = changed

    def afford(self, cells: float) -> None:
        if not cells <= MOST_CELLS or (work := self._work + int(cells)) > MOST_WORK:
            raise ValueError(f"computes more than {MOST_CELLS:,} numbers at once, or {MOST_WORK:,} in all")
        self._work = work


class _Parser:
    def __init__(self, workspace: Workspace, source: str) -> None:
        self._workspace = workspace
        self._tokens = [_Token("", True)] * 2 + [
            _Token(m["text"], bool(m["space"])) for m in _TOKEN.finditer(source.strip())
        ][::-1]
        self._ends: list[int] = []  # what `end` stands for
        self._level = 0

    def _next(self) -> str:
        return self._tokens.pop().text if len(self._tokens) > 2 else ""

    def _at(self, *texts: str) -> bool:
        return self._tokens[-1].text in texts

    def expect(self, text: str) -> None:
        if (found := self._next()) != text:
            raise ValueError(f"'{found}' cannot stand here" if found else f"'{text}' is missing")

    def expression(self, listing: bool = False) -> Array:
        parts = [self._operand(0, listing)]
        while self._at(":") and len(parts) < 3:
            self._next()
            parts.append(self._operand(0, listing))
        if len(parts) == 1:
            return parts[0]
        if any(part.size != 1 for part in parts):
            raise ValueError("a range needs single numbers")
        start, stop, step = parts[0].item(), parts[-1].item(), parts[1].item() if len(parts) == 3 else 1.0
        count = np.floor((stop - start) / step + 1e-10) + 1 if step else 0
        self._workspace.afford(abs(count))
        return start + step * np.arange(max(int(count), 0))[None]

    def _operand(self, binding: int, listing: bool) -> Array:
        self._level += 1
        if self._level > MOST_LEVELS:
            raise ValueError(f"nests deeper than {MOST_LEVELS} levels")
        if self._at("+", "-"):
            left = (-1 if self._next() == "-" else 1) * self._operand(max(binding, _UNARY), listing)
        else:
            left = self._primary(listing)
        while self._at(*_BINARY) and _BINARY[self._tokens[-1].text][0] > binding:
            if listing and self._at("+", "-") and self._tokens[-1].spaced and not self._tokens[-2].spaced:
                break
            strength, function = _BINARY[operator := self._next()]
            right = self._operand(strength, listing)
            if {"*": left.size != 1 != right.size, "/": right.size != 1, "^": left.size * right.size != 1}.get(
                operator
            ):
                raise ValueError(f"'{operator}' between matrices is not supported; '.{operator}' works cell by cell")
            if any(a != b and 1 not in (a, b) for a, b in zip(left.shape, right.shape, strict=True)):
                raise ValueError(f"the two sides of '{operator}' differ in size")
            self._workspace.afford(np.prod(np.broadcast_shapes(left.shape, right.shape), dtype=float))
            left = function(left, right)
        self._level -= 1
        return left

    def _primary(self, listing: bool) -> Array:
        text = self._next()
        if text == "(":
            value = self.expression()
            self.expect(")")
        elif text == "[":
            value = self._matrix()
        elif re.match(r"\.?[0-9]", text):
            value = np.array([[float(text.lower().replace("d", "e"))]])
        else:
            value = self._named(text, called=self._at("(") and not (listing and self._tokens[-1].spaced))
        while self._at("'") and not self._tokens[-1].spaced:
            value, _ = value.T, self._next()
        return value

    def _named(self, name: str, called: bool) -> Array:
        if name in self._workspace.variables:
            value = self._workspace.variables[name]
            return value[self.subscripts(value)] if called else value
        if name in _FUNCTIONS and called:
            argument = self._primary(False)
            self._workspace.afford(argument.size)
            return _FUNCTIONS[name](argument)
        if name in _CONSTANTS or (name == "end" and self._ends):
            return np.array([[self._ends[-1] if name == "end" else _CONSTANTS[name]]], dtype=float)
        raise ValueError(
            f"'{name}' is not a number, a variable or a function of arithmetic" if name else "a value is missing"
        )

    def _matrix(self) -> Array:
        rows: list[list[Array]] = [[]]
        while not self._at("]", ""):
            if self._at(";", "\n", ","):
                rows += [[]] * (self._next() != ",")
            else:
                rows[-1].append(self.expression(listing=True))
        self.expect("]")
        rows = [kept for row in rows if (kept := [part for part in row if part.size])]
        self._workspace.afford(sum(part.size for row in rows for part in row))
        try:
            return np.block(rows) if rows else np.zeros((0, 0))
        except ValueError:
            raise ValueError("its rows differ in length") from None

    def subscripts(self, matrix: Array) -> tuple[np.ndarray, np.ndarray]:
        """The rows and columns that `(i, j)` names. One subscript is taken only for a vector."""
        self.expect("(")
        depth, two = 0, False
        for token in reversed(self._tokens):
            depth += (token.text in ("(", "[")) - (token.text in (")", "]"))
            if depth < 0 or (two := depth == 0 and token.text == ","):
                break
        if not two and 1 not in matrix.shape:
            raise ValueError("a matrix needs two subscripts")
        given = (0, 1) if two else (int(matrix.shape[0] == 1),)
        chosen = [np.zeros(1, dtype=int)] * 2
        for axis in given:
            chosen[axis] = self._subscript(matrix.shape[axis])
            self.expect(")" if axis == given[-1] else ",")
        self._workspace.afford(len(chosen[0]) * len(chosen[1]))
        return chosen[0][:, None], chosen[1][None]

    def _subscript(self, size: int) -> np.ndarray:
        if self._at(":"):
            self._next()
            return np.arange(size)
        self._ends.append(size)
        numbers = self.expression().ravel(order="F")
        self._ends.pop()
        if not ((numbers >= 1) & (numbers <= size) & (numbers == np.rint(numbers))).all():
            raise ValueError(f"a subscript is not a whole number from 1 to {size}")
        return numbers.astype(int) - 1
