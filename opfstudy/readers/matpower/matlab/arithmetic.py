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
_BINARY: dict[str, Callable[[Array, Array], Array]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    ".*": np.multiply,
    "/": np.divide,
    "./": np.divide,
    "^": np.power,
    ".^": np.power,
}
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, ".*": 2, "/": 2, "./": 2, "^": 4, ".^": 4}
_UNARY_PRECEDENCE = 3  # -2^2 is -4


class _Token(NamedTuple):
    text: str
    spaced: bool  # which counts inside brackets, where [1 -2] has two elements and [1 - 2] one


_END = _Token("", spaced=True)


def _is_matrix_algebra(operator: str, left: Array, right: Array) -> bool:
    """Whether MATLAB would not apply this operator cell by cell."""
    left_is_matrix, right_is_matrix = left.size != 1, right.size != 1
    if operator == "*":
        return left_is_matrix and right_is_matrix
    if operator == "/":
        return right_is_matrix
    if operator == "^":
        return left_is_matrix or right_is_matrix
    return False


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
        self.count_work(changed.size)
        parser = _Parser(self, subscripts)
        rows, columns = parser.subscripts(changed)
        parser.expect("")
        shape = np.broadcast_shapes(rows.shape, columns.shape)
        if value.size != 1 and np.squeeze(value).shape != tuple(n for n in shape if n != 1):
            raise ValueError("the two sides differ in size")
        changed[rows, columns] = value.item() if value.size == 1 else value.reshape(shape)
        self.variables[name] = changed

    def count_work(self, cells: float) -> None:
        within_limits = cells <= MOST_CELLS and self._work + int(cells) <= MOST_WORK
        if not within_limits:
            raise ValueError(f"computes more than {MOST_CELLS:,} numbers at once, or {MOST_WORK:,} in all")
        self._work += int(cells)


class _Parser:
    def __init__(self, workspace: Workspace, source: str) -> None:
        self._workspace = workspace
        tokens = [_Token(match["text"], spaced=bool(match["space"])) for match in _TOKEN.finditer(source.strip())]
        # A stack with the next token on top. The two end marks stay, so that one can always look two ahead.
        self._tokens = [_END, _END, *reversed(tokens)]
        self._ends: list[int] = []  # what `end` stands for
        self._level = 0

    def _next(self) -> str:
        return self._tokens.pop().text if len(self._tokens) > 2 else ""

    def _at(self, *texts: str) -> bool:
        return self._tokens[-1].text in texts

    def _at_sign_of_next_element(self) -> bool:
        """As in [1 -2], with a space before the sign and none after it."""
        return self._at("+", "-") and self._tokens[-1].spaced and not self._tokens[-2].spaced

    def expect(self, text: str) -> None:
        found = self._next()
        if found != text:
            raise ValueError(f"'{found}' cannot stand here" if found else f"'{text}' is missing")

    def expression(self, in_brackets: bool = False) -> Array:
        parts = [self._operand(0, in_brackets)]
        while self._at(":") and len(parts) < 3:
            self._next()
            parts.append(self._operand(0, in_brackets))
        if len(parts) == 1:
            return parts[0]
        if any(part.size != 1 for part in parts):
            raise ValueError("a range needs single numbers")
        start, stop = parts[0].item(), parts[-1].item()
        step = parts[1].item() if len(parts) == 3 else 1.0
        count = np.floor((stop - start) / step + 1e-10) + 1 if step else 0
        self._workspace.count_work(abs(count))
        return start + step * np.arange(max(int(count), 0))[np.newaxis, :]

    def _operand(self, outer_precedence: int, in_brackets: bool) -> Array:
        self._level += 1
        if self._level > MOST_LEVELS:
            raise ValueError(f"nests deeper than {MOST_LEVELS} levels")
        if self._at("+", "-"):
            sign = -1 if self._next() == "-" else 1
            left = sign * self._operand(max(outer_precedence, _UNARY_PRECEDENCE), in_brackets)
        else:
            left = self._primary(in_brackets)
        while self._at(*_BINARY) and _PRECEDENCE[self._tokens[-1].text] > outer_precedence:
            if in_brackets and self._at_sign_of_next_element():
                break
            operator = self._next()
            right = self._operand(_PRECEDENCE[operator], in_brackets)
            if _is_matrix_algebra(operator, left, right):
                raise ValueError(f"'{operator}' between matrices is not supported; '.{operator}' works cell by cell")
            if any(a != b and 1 not in (a, b) for a, b in zip(left.shape, right.shape, strict=True)):
                raise ValueError(f"the two sides of '{operator}' differ in size")
            self._workspace.count_work(np.prod(np.broadcast_shapes(left.shape, right.shape), dtype=float))
            left = _BINARY[operator](left, right)
        self._level -= 1
        return left

    def _primary(self, in_brackets: bool) -> Array:
        text = self._next()
        if text == "(":
            value = self.expression()
            self.expect(")")
        elif text == "[":
            value = self._matrix()
        elif re.match(r"\.?[0-9]", text):
            value = np.array([[float(text.lower().replace("d", "e"))]])
        else:
            element_ends = in_brackets and self._tokens[-1].spaced
            value = self._named(text, called=self._at("(") and not element_ends)
        while self._at("'") and not self._tokens[-1].spaced:
            self._next()
            value = value.T
        return value

    def _named(self, name: str, called: bool) -> Array:
        if name in self._workspace.variables:
            value = self._workspace.variables[name]
            return value[self.subscripts(value)] if called else value
        if name in _FUNCTIONS and called:
            argument = self._primary(in_brackets=False)
            self._workspace.count_work(argument.size)
            return _FUNCTIONS[name](argument)
        if name == "sparse" and called:
            return self._sparse(self._arguments())
        if name in _CONSTANTS:
            return np.array([[_CONSTANTS[name]]], dtype=float)
        if name == "end" and self._ends:
            return np.array([[self._ends[-1]]], dtype=float)
        if not name:
            raise ValueError("a value is missing")
        raise ValueError(f"'{name}' is not a number, a variable or a function of arithmetic")

    def _arguments(self) -> list[Array]:
        self.expect("(")
        arguments = [self.expression()]
        while self._at(","):
            self._next()
            arguments.append(self.expression())
        self.expect(")")
        return arguments

    def _sparse(self, arguments: list[Array]) -> Array:
        """`sparse(A)`, or `sparse(rows, columns, values, height, width)`, in which entries of one place add up."""
        if len(arguments) == 1:
            return arguments[0]
        if len(arguments) != 5 or any(size.size != 1 for size in arguments[3:]):
            raise ValueError("'sparse' needs a matrix, or rows, columns, values, a height and a width")
        rows, columns, values = np.broadcast_arrays(*(each.ravel(order="F") for each in arguments[:3]))
        height, width = (size.item() for size in arguments[3:])
        self._workspace.count_work(abs(height * width) + abs(height) + abs(width))
        matrix = np.zeros((int(height), int(width)))
        np.add.at(matrix, (_indices(rows, int(height)), _indices(columns, int(width))), values)
        return matrix

    def _matrix(self) -> Array:
        rows: list[list[Array]] = [[]]
        while not self._at("]", ""):
            if self._at(","):
                self._next()
            elif self._at(";", "\n"):
                self._next()
                rows.append([])
            else:
                part = self.expression(in_brackets=True)
                if part.size > 0:
                    rows[-1].append(part)
        self.expect("]")
        rows = [row for row in rows if row]
        self._workspace.count_work(sum(part.size for row in rows for part in row))
        try:
            return np.block(rows) if rows else np.zeros((0, 0))
        except ValueError:
            raise ValueError("its rows differ in length") from None

    def subscripts(self, matrix: Array) -> tuple[np.ndarray, np.ndarray]:
        """The rows and columns that `(i, j)` names. One subscript is taken only for a vector."""
        self.expect("(")
        rows = columns = np.zeros(1, dtype=int)
        height, width = matrix.shape
        if self._has_second_subscript():
            rows = self._subscript(height)
            self.expect(",")
            columns = self._subscript(width)
        elif height == 1:
            columns = self._subscript(width)
        elif width == 1:
            rows = self._subscript(height)
        else:
            raise ValueError("a matrix needs two subscripts")
        self.expect(")")
        self._workspace.count_work(len(rows) * len(columns))
        return rows[:, np.newaxis], columns[np.newaxis, :]

    def _has_second_subscript(self) -> bool:
        """Whether a comma comes before the bracket that was just opened is closed."""
        depth = 0
        for token in reversed(self._tokens):
            if token.text in ("(", "["):
                depth += 1
            elif token.text in (")", "]"):
                depth -= 1
            if depth < 0:
                return False
            if depth == 0 and token.text == ",":
                return True
        return False

    def _subscript(self, size: int) -> np.ndarray:
        if self._at(":"):
            self._next()
            return np.arange(size)
        self._ends.append(size)
        numbers = self.expression().ravel(order="F")
        self._ends.pop()
        return _indices(numbers, size)


def _indices(subscripts: Array, size: int) -> np.ndarray:
    if not ((subscripts >= 1) & (subscripts <= size) & (subscripts == np.rint(subscripts))).all():
        raise ValueError(f"a subscript is not a whole number from 1 to {size}")
    return subscripts.astype(int) - 1
