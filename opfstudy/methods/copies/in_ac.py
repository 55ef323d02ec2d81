"""Early decisions where no MILP master is exact: a tree over whole steps, and a heuristic for the commitment."""

from collections.abc import Callable
from dataclasses import replace
from math import ceil, floor

import numpy as np

from opfstudy.features.sizes.data import Sizes
from opfstudy.grid.copies import Copies, points_of
from opfstudy.grid.curves import Array
from opfstudy.grid.early import held
from opfstudy.grid.feature import BUILT, ON
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import QUANTITIES
from opfstudy.grid.ranges import Range
from opfstudy.grid.running import as_decided
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import as_subproblem
from opfstudy.methods.copies.apart import value_of, where
from opfstudy.methods.copies.incumbent import JointIncumbent
from opfstudy.methods.discrete.ac_commitment import without_losses
from opfstudy.methods.discrete.subproblems import Dispatch
from opfstudy.methods.search.branch_and_bound import BranchAndBound, Node
from opfstudy.solvers.base import OUT_OF_TIME, SolverResult

Inner = Callable[[Copies, float], Solution]
"""Solves copies with fewer open choices, within so many seconds."""

StepNode = tuple[Array, Array | None]
"""The limits of the sizes, and their optimum within those."""

INTEGRALITY = 1e-5  # of a step
ROUND_EVERY = 6  # nodes


class StepSearch:
    """Branch and bound over the sizes that are built in whole steps."""

    def __init__(self, incumbent: JointIncumbent, inner: Inner, max_nodes: int) -> None:
        self._incumbent, self._inner, self._max_nodes = incumbent, inner, max_nodes
        self._sizes = Sizes.of(incumbent.problem.network).sizes
        self._steps = np.array([size.step if size.is_in_steps else np.nan for size in self._sizes])

    def search(self) -> SolverResult:
        tree = BranchAndBound(self._incumbent, self, max_nodes=self._max_nodes, dive_every=ROUND_EVERY)
        return tree.search(self._node(np.transpose([size.bounds for size in self._sizes])))

    def branch(self, node: StepNode, bound: float, should_dive: bool) -> list[Node[StepNode]]:
        limits, built = node
        if built is None:
            return []
        counts = built / self._steps
        fractions = np.nan_to_num(abs(counts - counts.round()))
        if should_dive or fractions.max() < INTEGRALITY:  # more of a size seldom does harm
            self._node(np.where(np.isnan(counts), limits, np.ceil(counts - INTEGRALITY) * self._steps))
        if fractions.max() < INTEGRALITY:
            return []
        n, below, above = int(fractions.argmax()), limits.copy(), limits.copy()
        below[1, n], above[0, n] = floor(counts[n]) * self._steps[n], ceil(counts[n]) * self._steps[n]
        return [self._node(below), self._node(above)]

    def _node(self, limits: Array) -> Node[StepNode]:
        def within(network: Network) -> Network:
            own = (
                replace(size, limits=Range(*ends), step=0.0)
                for size, ends in zip(self._sizes, limits.T.tolist(), strict=True)
            )
            return network.with_feature(replace(Sizes.of(network), sizes=tuple(own)))

        incumbent = self._incumbent
        solution = self._inner(copies := incumbent.copies.changed(within), incumbent.subproblem_time_limit)
        incumbent.counts["solves"] += 1
        if solution.point is None:
            is_infeasible = solution.status == "infeasible"
            return Node(SolverResult("infeasible" if is_infeasible else "stalled", "found no point"), (limits, None))
        built = None if incumbent.offer_copies(solution) else solution.point[BUILT][0]
        value = value_of(copies, solution)
        bound = value if solution.status == "optimal" else solution.stats.get("bound", -np.inf) / incumbent.hours
        return Node(SolverResult("optimal", "", objective=bound), (limits, built))


class JointAcCommitment:
    """Units are committed for all outcomes without losses. Each outcome adds those that it needs in AC."""

    def __init__(self, incumbent: JointIncumbent, inner: Inner, dispatch: Dispatch) -> None:
        self._incumbent, self._inner, self._dispatch = incumbent, inner, dispatch

    @as_subproblem()
    def search(self) -> SolverResult:
        incumbent, copies = self._incumbent, self._incumbent.copies
        lossless, tried = copies.with_problems(list(map(_lossless, copies.problems))), set[bytes]()
        while incumbent.clock.left > 0:
            plan = self._inner(lossless, incumbent.clock.left / 3)
            if plan.point is None:
                return SolverResult("stalled", f"found no schedule without losses ({plan.message.removesuffix('.')})")
            points = points_of(plan.point)
            if (choices := b"".join(each[ON].round().tobytes() for each in points if ON in each.variables)) in tried:
                return SolverResult("stalled", "could not dispatch its units, and more would not help")
            tried.add(choices)
            decided = copies.with_problems(list(map(as_decided, copies.problems, points)))
            if incumbent.offer_copies(self._inner(replace(decided, shares_only_sizes=True), incumbent.clock.left / 2)):
                return SolverResult("stalled", "committed the units without losses, and added what each outcome needs")
            problems = []
            for (name, problem, probability), simple, point in zip(
                copies.members, lossless.problems, points, strict=True
            ):
                seconds = incumbent.clock.left / (2 * len(points))
                more = self._dispatch.by_own_solver(_kept_on(problem, point[ON]), None, seconds)
                if more.point is None:
                    return SolverResult(
                        "stalled", f"stopped ({where(name, probability)}{more.message.removesuffix('.')})"
                    )
                problems.append(_kept_on(simple, more.point[ON]))
            lossless = lossless.with_problems(problems)
        return OUT_OF_TIME


def _lossless(problem: Problem) -> Problem:
    objective = {name: weight for name, weight in problem.objective.items() if name not in QUANTITIES}
    return Problem(without_losses(problem.network), objective)


def _kept_on(problem: Problem, on: Array) -> Problem:
    return replace(problem, network=held(problem.network, {ON: np.where(on > 0.5, 1.0, np.nan)}))
