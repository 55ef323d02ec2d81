"""A multi-period LP, handed to HiGHS as arrays. Lazy rows are added only when they come near their limits."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from opfstudy.solvers.base import Options, SolverResult
from opfstudy.solvers.compiler.linear import Array, Indices
from opfstudy.solvers.highs import TIGHT, TOLERANCE, Highs
from opfstudy.solvers.repeated.periods import PeriodArrays
from opfstudy.solvers.repeated.reduction import NEGLIGIBLE, LinearBlock, Reduced
from opfstudy.solvers.repeated.shared_columns import approach_the_optimum

NEAR = 0.02
"""Once any row is violated, those with less than this share of their range left are added too."""

AT_A_TIME = 50
"""The most rows that are added to one period in a round. The worst often relieve the others."""

LONG, MOST_SHARED = 500, 12
"""From so many periods, and for up to so many variables that they all share, those are first sought from outside."""


class RepeatedLp:
    """The LP of all periods. It reads its numbers from the `PeriodArrays`, and stores an optimum there."""

    def __init__(self, arrays: PeriodArrays, blocks: Sequence[LinearBlock], options: Options) -> None:
        self._arrays, self._blocks, self._options = arrays, blocks, options
        first, *others = blocks
        # A variable that another block refers to cannot be eliminated within its own.
        self._eliminates = not any(np.isin(first.places[:, first.defined[0]], each.places).any() for each in others)

    def solve(self, seconds: float, warm_start: Any = None) -> SolverResult:
        """Solve from scratch, so that no earlier solve can choose among equal optima."""
        self._arrays.store_duals([])
        blocks = [Reduced(block, self._eliminates) for block in self._blocks]
        first = blocks[0]
        are_independent = len(blocks) == 1 and first.has_one_matrix and np.isinf(first.share_limits).all()
        has_integers = self._arrays.is_integer.any()
        is_one_lp = bool(has_integers or not are_independent)
        lp = Highs({**TIGHT, "small_matrix_value": NEGLIGIBLE, **self._options}, seconds, is_long=is_one_lp)
        program = _LinkedPeriods(blocks, lp) if is_one_lp else _IndependentPeriods(first, lp)
        result = replace(program.solve(), iterations=lp.iterations)
        lp.lp.clear()  # its callbacks would keep it, and all its memory, until the next collection
        if result.objective is None:
            return result
        objective, duals = 0.0, []
        for block, values, own_duals in zip(blocks, program.values, program.duals, strict=True):
            self._arrays.values.flat[block.block.places] = values
            objective += float((block.cost * values).sum()) + block.fixed_cost
            duals.append((block.block.constraints, block.completed_duals(own_duals)))
        self._arrays.store_duals([] if has_integers else duals)
        bound = None if result.bound is None else result.bound + sum(block.fixed_cost for block in blocks)
        return replace(result, objective=objective, bound=bound)


def _rows_to_add(block: Reduced, x: Array, repeats: slice, is_omitted: Any) -> tuple[Indices, Indices]:
    """The lazy rows to add, as pairs of a line of x and a row. `is_omitted` marks those not yet in the LP."""
    slacks = np.where(is_omitted, block.slacks(x, repeats), np.inf)
    is_violated = (slacks < -TOLERANCE).any(axis=1, keepdims=True)
    if not is_violated.any():
        return np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp)
    low, high = block.limits[:, repeats]
    is_added = is_violated & (slacks < np.where(high - low < np.inf, NEAR * (high - low), 0.0))
    if is_added.sum(axis=1).max() > AT_A_TIME:
        is_added &= slacks <= np.partition(slacks, AT_A_TIME - 1, axis=1)[:, [AT_A_TIME - 1]]
    lines, rows = np.nonzero(is_added)
    return lines, rows


class _IndependentPeriods:
    """Periods that nothing links. One small program is changed from each to the next, and keeps the rows it has."""

    def __init__(self, block: Reduced, lp: Highs) -> None:
        self._block, self._lp = block, lp
        self._kept = np.setdiff1d(np.arange(block.cost.shape[1]), block.eliminated)
        self._bounds = block.block.arrays.bounds.reshape(2, -1)[:, block.block.places[:, self._kept]]
        self._costs = np.broadcast_to(block.cost[:, self._kept], self._bounds[0].shape)
        self._rows, self._limits = np.empty(0, dtype=np.intp), np.empty((2, block.repeats, 0))
        self._is_omitted = ~block.is_equation
        self._is_omitted[: block.block.share_count] = False
        self.values = [np.zeros(block.block.places.shape)]
        self.duals = [np.zeros((block.repeats, len(self._is_omitted)))]

    def solve(self) -> SolverResult:
        self._lp.add_columns(self._costs[0], self._bounds[:, 0])
        self._add(np.flatnonzero(self._is_omitted & ~self._block.block.is_lazy), period=0)
        bounds_change = (self._bounds[:, 1:] != self._bounds[:, :-1]).any(axis=(0, 2))
        costs_change = (self._costs[1:] != self._costs[:-1]).any(axis=1)
        for period in range(self._block.repeats):
            if period and bounds_change[period - 1]:
                self._lp.set_bounds(self._bounds[:, period])
            if period and costs_change[period - 1]:
                self._lp.set_costs(self._costs[period])
            self._lp.set_limits(self._limits[:, period])
            if (result := self._solve(period)).termination != "optimal":
                return replace(result, objective=None)
        return result

    def _solve(self, period: int) -> SolverResult:
        here = slice(period, period + 1)
        x = self.values[0][here]
        while True:
            result = self._lp.run()
            if result.termination == "optimal":
                x[0, self._kept] = self._lp.x
                x[:] = self._block.completed(x, here)
                _, to_add = _rows_to_add(self._block, x, here, self._is_omitted)
                if not len(to_add):
                    self.duals[0][period, self._rows] = self._lp.duals
                    return result
            elif result.termination == "unbounded" and self._is_omitted.any():
                to_add = np.flatnonzero(self._is_omitted)
            else:
                return result
            self._add(to_add, period)

    def _add(self, rows: Indices, period: int) -> None:
        limits = self._block.shifted_limits(rows)
        self._lp.add_rows(csr_array(self._block.matrix(np.zeros_like(rows), rows)[:, self._kept]), limits[:, period])
        self._rows, self._limits = np.append(self._rows, rows), np.concatenate([self._limits, limits], axis=2)
        self._is_omitted[rows] = False


class _LinkedPeriods:
    """Periods that are linked, as one program. A lazy row is added only in the periods where it comes near."""

    def __init__(self, blocks: list[Reduced], lp: Highs) -> None:
        self._blocks, self._lp, self._arrays = blocks, lp, blocks[0].block.arrays
        is_kept = np.zeros(self._arrays.values.size, dtype=bool)
        for block in blocks:
            is_kept[np.delete(block.block.places, block.eliminated, axis=1)] = True
        is_kept &= self._arrays.bounds.reshape(2, -1).any(axis=0)  # a variable that is held at zero adds nothing
        self._kept, self._column_of = np.flatnonzero(is_kept), np.where(is_kept, np.cumsum(is_kept) - 1, -1)
        self._is_omitted = [np.tile(~block.is_equation, (block.repeats, 1)) for block in blocks]
        self._added: list[tuple[int, Indices, Indices]] = []  # by block, repeat and row, in the program's order
        self.values: list[Array] = []
        self.duals = [np.zeros(each.shape) for each in self._is_omitted]

    def solve(self) -> SolverResult:
        cost = np.zeros(self._arrays.values.size)
        for block in self._blocks:
            np.add.at(cost, block.block.places, np.broadcast_to(block.cost, block.block.places.shape))
        self._lp.add_columns(cost[self._kept], self._arrays.bounds.reshape(2, -1)[:, self._kept])
        self._add_shares()
        for n, (block, is_omitted) in enumerate(zip(self._blocks, self._is_omitted, strict=True)):
            self._add(n, *np.nonzero(is_omitted & ~block.block.is_lazy))
        shared = self._column_of[np.flatnonzero(self._arrays.is_shared)]
        bounds = self._arrays.bounds.reshape(2, -1)[:, self._kept[shared := shared[shared >= 0]]]
        if self._arrays.count >= LONG and 0 < len(shared) <= MOST_SHARED and np.isfinite(bounds).all():
            start = self._arrays.values.flat[self._kept[shared]]
            approach_the_optimum(self._lp, shared, bounds, start, self._solve_with_lazy_rows)
        result = self._solve_with_lazy_rows()
        integers = np.flatnonzero(self._arrays.is_integer.ravel()[self._kept])
        if result.termination == "optimal" and len(integers):  # the quick solves without them have found most rows
            self._lp.make_integer(integers)
            return self._solve_with_lazy_rows()
        if result.termination == "optimal":
            self._read_duals()
        return result

    def _solve_with_lazy_rows(self) -> SolverResult:
        while True:
            result = self._lp.run()
            if result.objective is not None:
                to_add = self._read_point()
            elif result.termination == "unbounded":
                to_add = [np.nonzero(is_omitted) for is_omitted in self._is_omitted]
            else:
                return result
            if not any(len(rows) for _, rows in to_add):
                return result
            for n, (repeats, rows) in enumerate(to_add):
                self._add(n, repeats, rows)

    def _add_shares(self) -> None:
        first = self._blocks[0]
        for share in range(first.block.share_count):
            total, most = np.zeros(len(self._kept)), first.share_limits[share]
            for n, block in enumerate(self._blocks):
                repeats = np.arange(block.repeats)
                total += self._matrix(n, repeats, np.full_like(repeats, share)).sum(axis=0)
                most -= block.share_constants[share]
                self._is_omitted[n][:, share] = False
            self._lp.add_rows(csr_array(total[None]), np.array([[-np.inf], [most]]))

    def _matrix(self, n: int, repeats: Indices, rows: Indices) -> csr_array:
        block = self._blocks[n]
        own = block.matrix(repeats, rows)
        lines = np.repeat(np.arange(len(rows)), np.diff(own.indptr))
        columns = self._column_of[block.block.places[repeats[lines], own.indices]]
        kept = columns >= 0
        return csr_array((own.data[kept], (lines[kept], columns[kept])), shape=(len(rows), len(self._kept)))

    def _add(self, n: int, repeats: Indices, rows: Indices) -> None:
        if len(rows):
            distinct, which = np.unique(rows, return_inverse=True)
            limits = self._blocks[n].shifted_limits(distinct)[:, repeats, which]
            self._lp.add_rows(self._matrix(n, repeats, rows), limits)
            self._is_omitted[n][repeats, rows] = False
            self._added.append((n, repeats, rows))

    def _read_point(self) -> list[tuple[Indices, ...]]:
        """Returns the rows of each block that should be added."""
        flat, every = np.zeros(self._arrays.values.size), slice(None)
        flat[self._kept] = self._lp.x
        self.values = [block.completed(flat[block.block.places], every) for block in self._blocks]
        each_block = zip(self._blocks, self.values, self._is_omitted, strict=True)
        return [_rows_to_add(block, x, every, is_omitted) for block, x, is_omitted in each_block]

    def _read_duals(self) -> None:
        duals, first = self._lp.duals, self._blocks[0].block.share_count
        for own in self.duals:
            own[:, :first] = duals[:first]
        for n, repeats, rows in self._added:
            self.duals[n][repeats, rows] = duals[first : first + len(rows)]
            first += len(rows)
