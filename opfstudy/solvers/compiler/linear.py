"""Linear Pyomo expressions as arrays, for many sets of parameter values at once."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from opfstudy.solvers.compiler.shapes import ARITHMETIC, CONSTANT, PARAMETER, VARIABLE, Shape, TermsByShape

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


class LinearProgram(NamedTuple):
    """Minimise costs · x + offset, with matrix x within its limits and x within its bounds."""

    matrix: csr_array
    bounds: Array  # lower and upper, by column
    limits: Array  # lower and upper, by row
    costs: Array
    offset: float = 0.0
    integers: Indices = np.empty(0, dtype=np.intp)  # the integer columns


class Linear(NamedTuple):
    """A sparse matrix and a constant for each of its rows. An array has one line if it is the same for all sets."""

    rows: Indices
    columns: Indices
    coefficients: Array  # by set of parameters and entry
    constants: Array  # by set of parameters and row


def linear(vector: TermsByShape, parameters: Array) -> Linear:
    """The coefficients and constants of linear expressions.

    `parameters` has a line for each set. `ValueError` if an expression is not linear.
    """
    entries: list[tuple[Indices, Array]] = []  # the place in the matrix, and the coefficient
    constants: list[tuple[Indices, Array]] = []
    height = max(vector.size, 1)
    for shape, group in vector.groups.items():
        leaves, rows = group.leaves.T, group.rows
        values = _coefficients(shape, leaves, parameters) * group.scales
        if VARIABLE in shape:
            columns = leaves[[token for token in shape if isinstance(token, str)].index(VARIABLE)].astype(np.intp)
            entries.append((columns * height + rows, values))
        else:
            constants.append((rows, values))
    places = np.unique(np.concatenate([np.empty(0, dtype=np.intp), *(place for place, _ in entries)]))
    coefficients = _summed([(np.searchsorted(places, place), values) for place, values in entries], len(places))
    return Linear(places % height, places // height, coefficients, _summed(constants, vector.size))


def _coefficients(shape: Shape, leaves: Array, parameters: Array) -> Array:
    """The value of each term of this shape with its variable at 1, by set of parameters and term."""
    stack: list[tuple[Any, int]] = []  # each a value, and the number of variables that are factors of it
    columns = iter(leaves)
    for token in shape:
        if token == CONSTANT:
            stack.append((next(columns), 0))
        elif token == PARAMETER:
            stack.append((parameters[:, next(columns).astype(np.intp)], 0))
        elif token == VARIABLE:
            stack.append((np.ones_like(next(columns)), 1))
        else:
            name, arity = token[0], 1 if token[0] == "raised" else int(token[1])
            operands, degrees = zip(*stack[-arity:], strict=True)
            if sum(degrees) > (1 if name == "product" else 0):
                raise ValueError("the model is not linear")
            if name == "raised":
                value = operands[0] ** token[1]
            else:
                value = (ARITHMETIC.get(name) or getattr(np, name))(*operands)
            stack[-arity:] = [(value, sum(degrees))]
    return shortened(np.atleast_2d(stack[0][0]))


def _summed(groups: list[tuple[Indices, Array]], size: int) -> Array:
    """In each line, the values added up by their places."""
    total = np.zeros((1, size))
    for places, values in groups:
        scatter = csr_array((np.ones(len(places)), (places, np.arange(len(places)))), shape=(size, len(places)))
        total = total + (scatter @ values.T).T
    return total


def shortened(lines: Array) -> Array:
    """The first line alone, if all are alike."""
    return lines[:1].copy() if len(lines) > 1 and (lines == lines[0]).all() else lines
