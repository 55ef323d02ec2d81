"""A repeated linear program, handed to HiGHS as arrays. Lazy rows join only when they come near their limits."""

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

NEAR = 0.02
"""Once any row is broken, those join too that have less than this share of their range left."""

AT_A_TIME = 50
"""The most rows that join one period in a round. The worst often relieve the others."""


class RepeatedLp:
    """It reads its numbers from the periods, and stores an optimum there."""

    def __init__(self, arrays: PeriodArrays, blocks: Sequence[LinearBlock], options: Options) -> None:
        self._arrays, self._blocks, self._options = arrays, blocks, options
        first, *others = blocks
        # A variable that another block refers to cannot be eliminated within its own.
        self._eliminates = not any(np.isin(first.places[:, first.defined[0]], each.places).any() for each in others)

    def solve(self, seconds: float, warm_start: Any = None) -> SolverResult:
        """Nothing is kept from an earlier solve, so that it cannot choose among equal optima."""
        self._arrays.store_duals([])
        blocks = [Reduced(block, self._eliminates) for block in self._blocks]
        first = blocks[0]
        are_apart = len(blocks) == 1 and first.has_one_matrix and np.isinf(first.share_limits).all()
        has_integers = self._arrays.is_integer.any()
        is_one = bool(has_integers or not are_apart)
        lp = Highs({**TIGHT, "small_matrix_value": NEGLIGIBLE, **self._options}, seconds, is_long=is_one)
        program = _LinkedPeriods(blocks, lp) if is_one else _IndependentPeriods(first, lp)
        result = replace(program.solve(), iterations=lp.iterations)
        lp.lp.clear()  # its callbacks would keep it, and all its memory, until the next collection
        if result.objective is None:
            return result
        objective, duals = 0.0, []
        for block, values, own_duals in zip(blocks, program.values, program.duals, strict=True):
            self._arrays.values.flat[block.block.places] = values
            objective += float((block.cost * values).sum()) + block.fixed_cost
            duals.append((block.block.constraints, block.completed_duals(own_duals)[:, block.block.share_count :]))
        self._arrays.store_duals([] if has_integers else duals)
        bound = None if result.bound is None else result.bound + sum(block.fixed_cost for block in blocks)
        return replace(result, objective=objective, bound=bound)


def _joining(block: Reduced, x: Array, repeats: slice, is_out: Any) -> tuple[Indices, Indices]:
    """The rows that should join, as pairs of a line of x and a row. `is_out` says which have not yet."""
    slacks = np.where(is_out, block.slacks(x, repeats), np.inf)
    is_broken = (slacks < -TOLERANCE).any(axis=1, keepdims=True)
    if not is_broken.any():
        return np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp)
    low, high = block.limits[:, repeats]
    joins = is_broken & (slacks < np.where(high - low < np.inf, NEAR * (high - low), 0.0))
    if joins.sum(axis=1).max() > AT_A_TIME:
        joins &= slacks <= np.partition(slacks, AT_A_TIME - 1, axis=1)[:, [AT_A_TIME - 1]]
    lines, rows = np.nonzero(joins)
    return lines, rows


class _IndependentPeriods:
    """Periods that nothing links. One small program is changed from each to the next, and keeps the rows it has."""

    def __init__(self, block: Reduced, lp: Highs) -> None:
        self._block, self._lp = block, lp
        self._kept = np.setdiff1d(np.arange(block.cost.shape[1]), block.eliminated)
        self._bounds = block.block.arrays.bounds.reshape(2, -1)[:, block.block.places[:, self._kept]]
        self._costs = np.broadcast_to(block.cost[:, self._kept], self._bounds[0].shape)
        self._rows, self._limits = np.empty(0, dtype=np.intp), np.empty((2, block.repeats, 0))
        self._is_out = ~block.is_equation
        self._is_out[: block.block.share_count] = False
        self.values = [np.zeros(block.block.places.shape)]
        self.duals = [np.zeros((block.repeats, len(self._is_out)))]

    def solve(self) -> SolverResult:
        self._lp.add_columns(self._costs[0], self._bounds[:, 0])
        self._add(np.flatnonzero(self._is_out & ~self._block.block.is_lazy), period=0)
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
                _, joining = _joining(self._block, x, here, self._is_out)
                if not len(joining):
                    self.duals[0][period, self._rows] = self._lp.duals
                    return result
            elif result.termination == "unbounded" and self._is_out.any():
                joining = np.flatnonzero(self._is_out)
            else:
                return result
            self._add(joining, period)

    def _add(self, rows: Indices, period: int) -> None:
        limits = self._block.shifted_limits(rows)
        self._lp.add_rows(csr_array(self._block.matrix(np.zeros_like(rows), rows)[:, self._kept]), limits[:, period])
        self._rows, self._limits = np.append(self._rows, rows), np.concatenate([self._limits, limits], axis=2)
        self._is_out[rows] = False


class _LinkedPeriods:
    """Periods that are linked, as one program. A lazy row joins only in the periods where it comes near."""

    def __init__(self, blocks: list[Reduced], lp: Highs) -> None:
        self._blocks, self._lp, self._arrays = blocks, lp, blocks[0].block.arrays
        is_kept = np.zeros(self._arrays.values.size, dtype=bool)
        for block in blocks:
            is_kept[np.delete(block.block.places, block.eliminated, axis=1)] = True
        is_kept &= self._arrays.bounds.reshape(2, -1).any(axis=0)  # a variable that is held at zero adds nothing
        self._kept, self._column_of = np.flatnonzero(is_kept), np.where(is_kept, np.cumsum(is_kept) - 1, -1)
        self._is_out = [np.tile(~block.is_equation, (block.repeats, 1)) for block in blocks]
        self._joined: list[tuple[int, Indices, Indices]] = []  # by block, repeat and row, in the program's order
        self.values: list[Array] = []
        self.duals = [np.zeros(each.shape) for each in self._is_out]

    def solve(self) -> SolverResult:
        cost = np.zeros(self._arrays.values.size)
        for block in self._blocks:
            np.add.at(cost, block.block.places, np.broadcast_to(block.cost, block.block.places.shape))
        self._lp.add_columns(cost[self._kept], self._arrays.bounds.reshape(2, -1)[:, self._kept])
        self._add_shares()
        for n, (block, is_out) in enumerate(zip(self._blocks, self._is_out, strict=True)):
            self._add(n, *np.nonzero(is_out & ~block.block.is_lazy))
        result = self._until_none_is_broken()
        integers = np.flatnonzero(self._arrays.is_integer.ravel()[self._kept])
        if result.termination == "optimal" and len(integers):  # the quick solves without them have found most rows
            self._lp.make_integer(integers)
            return self._until_none_is_broken()
        if result.termination == "optimal":
            self._read_duals()
        return result

    def _until_none_is_broken(self) -> SolverResult:
        while True:
            result = self._lp.run()
            if result.objective is not None:
                joining = self._read_point()
            elif result.termination == "unbounded":
                joining = [np.nonzero(is_out) for is_out in self._is_out]
            else:
                return result
            if not any(len(rows) for _, rows in joining):
                return result
            for n, (repeats, rows) in enumerate(joining):
                self._add(n, repeats, rows)

    def _add_shares(self) -> None:
        first = self._blocks[0]
        for share in range(first.block.share_count):
            total, most = np.zeros(len(self._kept)), first.share_limits[share]
            for n, block in enumerate(self._blocks):
                repeats = np.arange(block.repeats)
                total += self._matrix(n, repeats, np.full_like(repeats, share)).sum(axis=0)
                most -= block.share_constants[share]
                self._is_out[n][:, share] = False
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
            self._is_out[n][repeats, rows] = False
            self._joined.append((n, repeats, rows))

    def _read_point(self) -> list[tuple[Indices, ...]]:
        """Returns the rows of each block that should join."""
        flat, every = np.zeros(self._arrays.values.size), slice(None)
        flat[self._kept] = self._lp.x
        self.values = [block.completed(flat[block.block.places], every) for block in self._blocks]
        each_block = zip(self._blocks, self.values, self._is_out, strict=True)
        return [_joining(block, x, every, is_out) for block, x, is_out in each_block]

    def _read_duals(self) -> None:
        duals, first = self._lp.duals, self._blocks[0].block.share_count
        for n, repeats, rows in self._joined:
            self.duals[n][repeats, rows] = duals[first : first + len(rows)]
            first += len(rows)
