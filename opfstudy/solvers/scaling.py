"""Factors that bring a MILP's numbers near one, whatever its currency, its unit of emission and its base.

A solver's tolerances are absolute. With costs of 1e9 it cuts off true points, and proves what is false.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from opfstudy.solvers.linear import Array

ROUNDS = 4  # in which sizes pass from bounded columns to the others, through the rows that they share
NEGLIGIBLE = 1e-6  # of a row's largest term: a smaller one says nothing of the row's size
USUAL_COST = 1e3  # of a column over its size, so that the tolerance on reduced costs lies far below any gap


class Scales(NamedTuple):
    """What each column, each row and the objective are measured in. All are powers of two, so nothing is rounded."""

    columns: Array
    rows: Array
    objective: float


def scales_of(matrix: coo_array, bounds: Array, limits: Array, costs: Array, is_integer: NDArray[np.bool_]) -> Scales:
    """A column is as large as its bounds, or else as large as it must be to weigh in its rows."""
    (rows, columns), weights = (matrix.row, matrix.col), abs(matrix.data)
    row_count, column_count = matrix.shape
    sizes = np.where(is_integer, 1.0, np.where(np.isfinite(bounds).all(axis=0), abs(bounds).max(axis=0), 0.0))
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
