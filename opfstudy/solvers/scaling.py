"""Factors that bring a MILP's numbers near one, whatever its currency, its unit of emission and its base.

A solver's tolerances are absolute. With costs of 1e9 it cuts off true points, and proves what is false.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array

from opfstudy.solvers.compiler.linear import Array, LinearProgram

ROUNDS = 4  # in which sizes pass from bounded columns to the others, through the rows that they share
NEGLIGIBLE = 1e-6  # of a row's largest term: a smaller one says nothing of the row's size
ROUNDING = 1e-12  # a scaled coefficient below this is what is left of a zero, and would mislead a presolve
USUAL_COST = 1e3  # of a column over its size, so that the tolerance on reduced costs lies far below any gap


class Scales(NamedTuple):
    """What each column, each row and the objective are measured in. All are powers of two, so nothing is rounded."""

    columns: Array
    rows: Array
    objective: float

    def applied(self, program: LinearProgram) -> LinearProgram:
        matrix = csr_array(diags_array(1 / self.rows) @ program.matrix @ diags_array(self.columns))
        matrix.data[abs(matrix.data) < ROUNDING] = 0.0
        matrix.eliminate_zeros()
        costs, offset = program.costs * self.columns / self.objective, program.offset / self.objective
        bounds, limits = program.bounds / self.columns, program.limits / self.rows
        return LinearProgram(matrix, bounds, limits, costs, offset, program.integers)


def scales_of(program: LinearProgram) -> Scales:
    """The scaling factors. A column is as large as its bounds, or else as large as it must be to weigh in its rows."""
    matrix, bounds, limits, costs = program.matrix.tocoo(), program.bounds, program.limits, program.costs
    (rows, columns), weights = (matrix.row, matrix.col), abs(matrix.data)
    row_count, column_count = matrix.shape
    sizes = np.where(np.isfinite(bounds).all(axis=0), abs(bounds).max(axis=0), 0.0)
    sizes[program.integers] = 1.0
    is_fixed_at_zero, sides = ~bounds.any(axis=0), np.where(np.isfinite(limits), abs(limits), 0.0).max(axis=0)
    for _ in range(ROUNDS):
        is_open = ((sizes == 0) & ~is_fixed_at_zero)[columns] & (weights > 0)
        row_sizes = _typical(
            np.append(rows, np.arange(row_count)), np.append(weights * sizes[columns], sides), row_count
        )
        is_alone = is_open & (np.bincount(rows, is_open, row_count) == 1)[rows] & (row_sizes[rows] > 0)
        found = _typical(columns[is_alone], row_sizes[rows[is_alone]] / weights[is_alone], column_count)
        sizes = np.where(sizes == 0, found, sizes)
    row_sizes = _typical(np.append(rows, np.arange(row_count)), np.append(weights * sizes[columns], sides), row_count)
    largest = np.zeros(row_count)
    np.maximum.at(largest, rows, weights)
    row_sizes, terms = np.where(row_sizes > 0, row_sizes, largest), abs(costs) * sizes
    objective = np.median(terms[terms > 0]) if terms.any() else abs(costs).max(initial=0.0)
    return Scales(
        _power_of_two(sizes), _power_of_two(row_sizes), float(_power_of_two(np.array(objective / USUAL_COST)))
    )


def _typical(groups: NDArray[np.intp], values: Array, count: int) -> Array:
    """By group, the geometric mean of the values that count, or zero if there are none."""
    largest = np.zeros(count)
    np.maximum.at(largest, groups, values)
    counts = values > NEGLIGIBLE * largest[groups]
    number, total = (
        np.bincount(groups[counts], minlength=count),
        np.bincount(groups[counts], np.log(values[counts]), count),
    )
    return np.where(number > 0, np.exp(total / number.clip(min=1)), 0.0)


def _power_of_two(sizes: Array) -> Array:
    return np.exp2(np.log2(np.where(sizes > 0, sizes, 1.0)).round())
