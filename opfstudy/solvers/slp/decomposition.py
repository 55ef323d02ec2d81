"""A linear program by Dantzig-Wolfe decomposition: a master problem combines the proposals of its blocks."""

import time
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, eye_array, hstack, vstack

from opfstudy.solvers.base import INFEASIBLE, Options, SolverResult
from opfstudy.solvers.compiler.linear import Array, LinearProgram
from opfstudy.solvers.highs import TIGHT, Highs, in_highs_spelling
from opfstudy.solvers.options import shorter

Labels = NDArray[np.intp]

MASTER = -1  # the label of a row or a variable that is in no block
FEASIBLE = 1e-8  # the sum of the artificial variables at which the first phase ends
LEAST_GAIN = 1e-9  # the gain for which a column enters, with the costs scaled to at most 1

_ATTEMPTS: tuple[Options, ...] = (
    {"solver": "simplex", "simplex_strategy": 4, "presolve": "off"},  # primal, from the last basis, which is feasible
    {"solver": "simplex", "simplex_strategy": 1, "presolve": "on"},  # dual, afresh
    {"solver": "ipm", "presolve": "off"},
)
"""A master's columns come to lie close together, and then one method may fail where the next does not."""


class LpSolution(NamedTuple):
    """An LP's solution.

    The point and the duals are zero unless it is optimal. A dual is the objective's rise with a limit.
    """

    result: SolverResult
    x: Array
    duals: Array


@dataclass
class DecompositionStats:
    """The shape of the last program, and the counts over all of them."""

    blocks: int = 0
    coupling_rows: int = 0
    master_rounds: int = 0
    master_columns: int = 0


class _Terminated(Exception):
    def __init__(self, result: SolverResult) -> None:
        self.result = result


class DantzigWolfe:
    def __init__(self, options: Options) -> None:
        self._options = {**TIGHT, **in_highs_spelling(options)}
        self._time_limit = self._options.pop("time_limit", None)
        self.stats = DecompositionStats()

    def solve(self, program: LinearProgram, labels: Labels, seconds: float = inf) -> LpSolution:
        """`labels` has the block of each variable, or `MASTER` for one whose place is left to `partition`."""
        engine = _Engine(self._options, deadline=time.monotonic() + shorter(seconds, self._time_limit))
        scale = abs(program.costs).max(initial=0) or 1.0
        scaled = program._replace(costs=program.costs / scale)
        try:
            x, duals = _RestrictedMaster(scaled, labels, engine, self.stats).solve()
        except _Terminated as stop:
            return LpSolution(stop.result, x=np.zeros(len(labels)), duals=np.zeros(program.limits.shape[1]))
        result = SolverResult("optimal", "found the optimum", objective=float(program.costs @ x))
        return LpSolution(result, x=x, duals=duals * scale)


def partition(matrix: csr_array, labels: Labels) -> tuple[Labels, Labels]:
    """The block of each row and of each variable.

    A row is in the block of its variables, and couples the blocks if they are of several. A variable with no block
    joins one if all its rows are otherwise in that one.
    """
    entries = matrix.tocoo()
    rows, variables = entries.row, entries.col
    placed = labels[variables] != MASTER
    of_rows = _shared_label(rows[placed], labels[variables[placed]], matrix.shape[0])
    labels = np.where(labels == MASTER, _shared_label(variables, of_rows[rows], len(labels)), labels)
    return _shared_label(rows, labels[variables], matrix.shape[0]), labels


def _shared_label(owners: Labels, labels: Labels, count: int) -> Labels:
    """For each owner, the label that all its entries have, or else `MASTER`."""
    lowest, highest = np.full(count, np.iinfo(np.intp).max), np.full(count, MASTER)
    np.minimum.at(lowest, owners, labels)
    np.maximum.at(highest, owners, labels)
    return np.where(lowest == highest, highest, MASTER)


class _Engine(NamedTuple):
    """Makes and solves the many small programs, under one deadline."""

    options: Options
    deadline: float

    def load(self, program: LinearProgram) -> Highs:
        return Highs({"output_flag": False}, self.deadline - time.monotonic(), is_long=False).load(program)

    def run(self, highs: Highs, costs: Array) -> SolverResult:
        """Solve at these costs, by one algorithm after another, until it is optimal, unbounded or infeasible."""
        highs.set_costs(costs)
        for attempt in _ATTEMPTS:
            highs.set_options({**attempt, **self.options})
            if (result := highs.run()).termination in ("optimal", "unbounded", "infeasible"):
                return result
            highs.lp.clearSolver()
        raise _Terminated(replace(result, objective=None))


def _restricted(program: LinearProgram, rows: NDArray[np.bool_], columns: NDArray[np.bool_]) -> LinearProgram:
    matrix = csr_array(program.matrix[rows][:, columns])
    return LinearProgram(matrix, program.bounds[:, columns], program.limits[:, rows], program.costs[columns])


class _Proposal(NamedTuple):
    """A vertex of a block's region, or a ray along which the region is unbounded."""

    x: Array
    is_ray: bool


class _PricingProblem:
    def __init__(self, program: LinearProgram, engine: _Engine) -> None:
        self._engine, self._region = engine, engine.load(program)
        # The directions in which the region is unbounded, cut off at a length of 1.
        limits = np.where(np.isfinite(program.limits), 0.0, program.limits)
        bounds = np.where(np.isfinite(program.bounds), 0.0, program.bounds).clip(-1, 1)
        self._rays = engine.load(program._replace(limits=limits, bounds=bounds))

    def any_vertex(self) -> _Proposal:
        if self._engine.run(self._region, np.zeros(self._region.lp.getNumCol())).termination != "optimal":
            raise _Terminated(INFEASIBLE)
        return _Proposal(self._region.x, is_ray=False)

    def best(self, cost: Array) -> _Proposal:
        if self._engine.run(self._region, cost).termination == "optimal":
            return _Proposal(self._region.x, is_ray=False)
        self._engine.run(self._rays, cost)
        return _Proposal(self._rays.x, is_ray=True)

    def duals(self, cost: Array) -> Array:
        if self._engine.run(self._region, cost).termination != "optimal":
            raise _Terminated(SolverResult("stalled", "found a block unbounded at the master's last prices"))
        return self._region.duals


class _RestrictedMaster:
    """Minimise Σ (c x_j) w_j over weights w ≥ 0 on the proposals x_j, with Σ (A x_j) w_j within the coupling rows.

    The weights of each block's vertices sum to 1. The first columns are two artificial variables for each coupling
    row, which the first phase drives to zero, and then the variables that are in no block.
    """

    def __init__(self, program: LinearProgram, labels: Labels, engine: _Engine, stats: DecompositionStats) -> None:
        self._program, self._engine, self._stats = program, engine, stats
        self._of_rows, self._of_variables = partition(program.matrix, labels)
        self._block_labels = sorted(set(self._of_variables.tolist()) - {MASTER})
        self._blocks = [
            _PricingProblem(self._restricted(rows=label, variables=label), engine) for label in self._block_labels
        ]
        self._links = [self._restricted(rows=MASTER, variables=label) for label in self._block_labels]
        self._proposals: list[tuple[int, _Proposal]] = []

        own = self._restricted(rows=MASTER, variables=MASTER)
        self._coupling_count, blocks = own.matrix.shape[0], len(self._blocks)
        self._artificial_count = 2 * self._coupling_count
        self._costs = [*np.zeros(self._artificial_count), *own.costs]
        top = hstack([eye_array(self._coupling_count), -eye_array(self._coupling_count), own.matrix])
        master = LinearProgram(
            costs=np.array(self._costs),
            matrix=csr_array(vstack([top, csr_array((blocks, top.shape[1]))])),
            limits=np.hstack([own.limits, np.ones((2, blocks))]),
            bounds=np.hstack([np.tile([[0.0], [inf]], self._artificial_count), own.bounds]),
        )
        self._lp = engine.load(master)
        stats.blocks, stats.coupling_rows = blocks, self._coupling_count

    def solve(self) -> tuple[Array, Array]:
        for block_index, block in enumerate(self._blocks):
            self._add_column(block_index, block.any_vertex())
        self._generate_columns(first_phase=True)
        count = self._artificial_count
        artificial = self._lp.x[:count].clip(0)
        if artificial.sum() > FEASIBLE:
            raise _Terminated(INFEASIBLE)
        self._lp.set_bounds(np.array([np.zeros(count), artificial]))
        self._generate_columns(first_phase=False)
        return self._point(), self._duals()

    def _restricted(self, rows: int, variables: int) -> LinearProgram:
        return _restricted(self._program, self._of_rows == rows, self._of_variables == variables)

    def _generate_columns(self, first_phase: bool) -> None:
        """Column generation: solve the master and price each block, until no reduced cost is negative."""
        has_entered = True
        while has_entered:
            is_artificial = np.arange(len(self._costs)) < self._artificial_count
            costs = is_artificial.astype(float) if first_phase else np.array(self._costs)
            self._stats.master_rounds += 1
            if (result := self._engine.run(self._lp, costs)).objective is None:
                raise _Terminated(result)
            if first_phase and result.objective <= 0:
                return
            prices, convexity_prices = np.split(self._lp.duals, [self._coupling_count])
            has_entered = False
            for block_index, (block, link) in enumerate(zip(self._blocks, self._links, strict=True)):
                cost = (0.0 if first_phase else link.costs) - prices @ link.matrix
                proposal = block.best(cost)
                reduced_cost = cost @ proposal.x - (0.0 if proposal.is_ray else convexity_prices[block_index])
                if reduced_cost < -LEAST_GAIN and not self._has_column(block_index, proposal):
                    self._add_column(block_index, proposal)
                    has_entered = True

    def _has_column(self, block_index: int, proposal: _Proposal) -> bool:
        """Rounding can make a column look worthwhile that the master already has."""
        known = [old.x for owner, old in self._proposals if owner == block_index and old.is_ray == proposal.is_ray]
        if not known:
            return False
        distances = abs(np.array(known) - proposal.x).max(axis=1)
        return distances.min() < 1e-11

    def _add_column(self, block_index: int, proposal: _Proposal) -> None:
        convexity = np.zeros(len(self._blocks))
        convexity[block_index] = 0.0 if proposal.is_ray else 1.0
        column = np.append(self._links[block_index].matrix @ proposal.x, convexity)
        nonzero_rows = np.flatnonzero(column)
        cost, lower, upper = 0.0, 0.0, inf
        self._lp.lp.addCol(cost, lower, upper, len(nonzero_rows), nonzero_rows, column[nonzero_rows])
        self._costs.append(self._links[block_index].costs @ proposal.x)
        self._proposals.append((block_index, proposal))
        self._stats.master_columns += 1

    def _point(self) -> Array:
        x = np.zeros(len(self._of_variables))
        is_own = self._of_variables == MASTER
        values = self._lp.x[self._artificial_count :]
        x[is_own], weights = np.split(values, [is_own.sum()])
        for weight, (block_index, proposal) in zip(weights, self._proposals, strict=True):
            x[self._of_variables == self._block_labels[block_index]] += weight * proposal.x
        return x

    def _duals(self) -> Array:
        """The master's prices, and each block's own at those prices, are together optimal duals of the full LP."""
        duals = np.zeros(len(self._of_rows))
        prices = self._lp.duals[: self._coupling_count]
        duals[self._of_rows == MASTER] = prices
        for label, block, link in zip(self._block_labels, self._blocks, self._links, strict=True):
            duals[self._of_rows == label] = block.duals(link.costs - prices @ link.matrix)
        return duals
