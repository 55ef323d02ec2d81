"""Cuts for a commitment on a congested network.

Behind a full branch, the relaxation runs just the fraction of a unit that is needed. A solver's own cuts do little
about that, since the angles hide which units a limit bears on. So each period's binding limits are written in the
outputs alone, by power transfer distribution factors (PTDFs), and `gomory` rounds them. The master keeps its angles.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices
from opfstudy.methods.search.gomory import Groups, gomory_cuts
from opfstudy.solvers.compiler.linear import LinearProgram
from opfstudy.solvers.milp import Milp

CUTS_PER_PERIOD = 6  # in one round
NEAR = 0.2  # of a usual unit's size: a limit with less room counts as binding
MOST_ROWS = 60  # of those limits in one period, the nearest
ROUNDING = 1e-10  # a smaller PTDF is what is left of a zero
NEGLIGIBLE = 1e-6  # a cut's smaller term moves into its limit, at its worst
SAFETY = 1e-8  # by which a cut is loosened, against rounding errors


class PeriodColumns(NamedTuple):
    """One period, by its columns and rows in the master."""

    angles: Indices
    balances: Indices  # the row of each angle's bus
    outputs: Indices  # of the committed units
    on: Indices
    ranges: Array  # of those outputs while the units are on, by end and unit


class _CutRow(NamedTuple):
    columns: Indices
    coefficients: Array
    low: float


class CongestionCuts:
    def __init__(self) -> None:
        self._rows: list[_CutRow] = []

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, program: LinearProgram, periods: list[PeriodColumns], x: Array) -> bool:
        """Cut off a solution of the program's relaxation. Returns whether any cut was found."""
        rows = [row for period in periods for row in _cuts(program, period, x)]
        self._rows += rows
        return bool(rows)

    def keep_binding(self, x: Array) -> None:
        self._rows = [row for row in self._rows if row.coefficients @ x[row.columns] < row.low + NEGLIGIBLE]

    def write(self, milp: Milp) -> None:
        for columns, coefficients, low in self._rows:
            milp.row(zip(columns.tolist(), coefficients.tolist(), strict=True), low=low)


def _cuts(program: LinearProgram, period: PeriodColumns, x: Array) -> Iterator[_CutRow]:
    is_unit = np.isin(period.on, program.integers) & np.isfinite(period.ranges).all(axis=0)
    if not period.ranges[:, is_unit].any():
        return
    size = float(abs(period.ranges[:, is_unit]).max(axis=0).mean())
    columns, rows, limits = _binding_rows(program, period, x, room=NEAR * size)
    if (limits[0] == limits[1]).all():
        return

    # Any other column, such as a DC line's flow, is taken as a unit that is always on.
    _, units, places = np.intersect1d(period.outputs[is_unit], columns, return_indices=True)
    on = period.on[is_unit][units]
    ranges, counts, count_ranges = program.bounds[:, columns], np.ones(len(columns)), np.ones((2, len(columns)))
    ranges[:, places], counts[places] = period.ranges[:, is_unit][:, units], x[on]
    count_ranges[:, places] = np.ceil(program.bounds[0, on]), np.floor(program.bounds[1, on])
    if not np.isfinite(ranges).any(axis=0).all():
        return

    _, first, group = np.unique(np.vstack([rows, ranges]), axis=1, return_index=True, return_inverse=True)
    group = group.ravel()
    summed = np.array([np.bincount(group, each) for each in (x[columns] / size, counts, *count_ranges)], dtype=float)
    groups = Groups(summed[0], summed[1], ranges[:, first] / size, summed[2:])
    for cut in gomory_cuts(rows[:, first], limits / size, groups)[:CUTS_PER_PERIOD]:
        on_counts = cut.on_counts[group]
        coefficients = np.append(cut.on_outputs[group] / size, on_counts[places])
        row = _CutRow(np.append(columns, on), coefficients, cut.low - np.delete(on_counts, places).sum() - SAFETY)
        yield _without_small_terms(row, program.bounds[:, row.columns])


def _binding_rows(program: LinearProgram, period: PeriodColumns, x: Array, room: float) -> tuple[Indices, Array, Array]:
    """The rows on the angles that have less than this room, and each island's balance, with the angles eliminated.

    Returns the columns that are left, the dense rows, and their limits.
    """
    matrix, nothing = program.matrix, (period.on[:0], np.empty((0, 0)), np.empty((2, 0)))
    is_free = np.isinf(program.bounds[:, period.angles]).all(axis=0)
    angles, balances = period.angles[is_free], period.balances[is_free]
    activity, on_angles = matrix @ x, matrix[:, angles]
    slacks = np.minimum(activity - program.limits[0], program.limits[1] - activity)
    near = np.setdiff1d(np.flatnonzero((slacks < room) & (np.diff(on_angles.indptr) > 0)), balances)
    near = np.sort(near[slacks[near].argsort(kind="stable")[:MOST_ROWS]])
    if not len(near):
        return nothing
    try:
        factors = splu(csc_array(on_angles[balances])).solve(on_angles[near].T.toarray(), trans="T").T
    except RuntimeError:  # the balances do not determine the angles
        return nothing
    columns = np.unique(matrix[np.append(near, balances)].indices)
    rows = matrix[near][:, columns].toarray() - factors @ matrix[balances][:, columns]
    limits = program.limits[:, near] - factors @ program.limits[0, balances]
    is_angle = np.isin(columns, angles)
    if abs(rows[:, is_angle]).max() > ROUNDING * abs(on_angles.data).max():
        return nothing
    is_fixed = program.bounds[0, columns] == program.bounds[1, columns]
    limits -= rows[:, is_fixed] @ program.bounds[0, columns[is_fixed]]
    rows[abs(rows) < ROUNDING] = 0.0
    is_left = ~is_angle & ~is_fixed & rows.any(axis=0)
    return columns[is_left], rows[:, is_left], limits


def _without_small_terms(row: _CutRow, bounds: Array) -> _CutRow:
    columns, coefficients, low = row
    terms = coefficients * np.where(coefficients == 0, 0.0, bounds)  # by end, since a bound may be infinite
    is_small = abs(terms).max(axis=0) < NEGLIGIBLE
    return _CutRow(columns[~is_small], coefficients[~is_small], low - float(terms[:, is_small].max(axis=0).sum()))
