"""Rules out simultaneous charge and discharge of a store, and flow in both directions of a DC line.

Doing both wastes power, so an optimum seldom wants to, and the problem is first solved without the rule. If both
occur, that optimum is a lower bound, and each flow is fixed to its main direction. Where power is free, as
when wind is curtailed, this costs nothing and the search is over. Where wasting power pays, as at negative prices, the
directions are searched: by HiGHS in a linear program, and otherwise by branch and bound.
"""

from dataclasses import replace
from math import inf

import numpy as np

from opfstudy.grid.check import TOLERANCE, Inspection
from opfstudy.grid.curves import Array
from opfstudy.grid.flows import pair_flows
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import LONG_SEARCH_SECONDS, Settings, Solve, as_subproblem
from opfstudy.methods.continuous.compiled_model import is_linear
from opfstudy.methods.search.branch_and_bound import BranchAndBound, Node
from opfstudy.methods.search.incumbent import FINISHED, Bound, Incumbent, bound_of
from opfstudy.methods.search.outer_approximation import Round, outer_approximation
from opfstudy.model.terms.directions.data import Directions
from opfstudy.solvers.base import INFEASIBLE, OUT_OF_TIME, SolverResult

LEAST_GAP = 1e-6
"""An interior-point solver's objective is no more exact than this."""
MOST_NODES, WORK = 400, 200_000
"""Branch and bound takes at most so many nodes, and at most so many periods times elements in all."""
ROUND_EVERY = 8  # nodes

DirectionNode = tuple[Array, Point | None]
"""The bounds on the direction variables, and the optimum within them if it has simultaneous flows."""


class DirectionSearch:
    def __init__(self, problem: Problem, solve: Solve, settings: Settings, seconds: float) -> None:
        self._problem, self._solve, self._settings = problem, solve, settings
        self._open = Directions.relaxed_in(problem.network)
        self._is_linear = settings.program is ProgramClass.LP and is_linear(problem)
        self._incumbent = Incumbent(
            problem,
            "Simultaneous opposite flows would waste power, so their directions were searched. The search",
            gap=settings.gap if self._is_linear else max(settings.gap, LEAST_GAP),
            seconds=seconds if seconds < inf else LONG_SEARCH_SECONDS,
        )

    def solve(self, start: Point | None) -> Solution:
        incumbent, root = self._incumbent, self._solved(self._open, start)
        if root.point is None or self._offer(root):
            return self._as_the_root(root)
        self._raise_bound(root)
        self._round(relaxed_point := root.point)
        if incumbent.gap <= min(incumbent.wanted_gap, LEAST_GAP):
            return self._as_the_root(root)  # an optimum of the first problem too, with its prices
        solution = incumbent.after(
            lambda: self._by_highs(relaxed_point) if self._is_linear else self._by_branching(root)
        )
        if solution.status != "infeasible":
            return solution
        found = Inspection(self._problem, relaxed_point).obstacles
        local = "" if self._is_linear else " That rests on local solutions, so it is no proof."
        message = f"There is power that nothing can take. The limits hold only if {found[0].text}.{local}"
        return replace(solution, message=message, obstacles=found)

    def _as_the_root(self, root: Solution) -> Solution:
        """No search was needed, so the first solve's status and message stand."""
        own = self._incumbent.result(FINISHED)
        times = {"build_seconds": own.build_seconds, "solve_seconds": own.solve_seconds}
        root = replace(root, problem=self._problem, stats={**root.stats, **self._incumbent.counts}, **times)  # type: ignore[arg-type]
        return replace(root, point=own.point, violation=own.violation) if own.point else root

    @as_subproblem()
    def _solved(self, directions: Directions, start: Point | None) -> Solution:
        incumbent = self._incumbent
        solution = self._solve(self._problem.with_feature(directions), start, incumbent.clock.left)
        incumbent.counts.update(
            {name: int(solution.stats[name]) for name in ("solves", "iterations") if name in solution.stats}
        )
        incumbent.build_seconds += solution.build_seconds
        return solution

    def _offer(self, solution: Solution) -> bool:
        """Whether its point obeys the rule."""
        return solution.point is not None and self._incumbent.offer(solution.point, solution.prices)

    def _raise_bound(self, solution: Solution) -> None:
        value, proven = bound_of(solution)
        self._incumbent.raise_bound(Bound(value, proven or self._is_linear))

    def _simultaneous_flows(self, point: Point) -> Array:
        """The smaller of the two opposite flows, by period and pair."""
        return pair_flows(self._problem.network, point).min(axis=0)

    def _round(self, point: Point) -> None:
        """Fix each direction by the change in the state of charge or, failing that, by the sign of the net power."""
        by_state, by_power = (
            Directions.fixed_as(self._problem.network, point, by_power=each) for each in (False, True)
        )
        if not self._offer(self._solved(by_state, point)) and (by_power.limits != by_state.limits).any():
            self._offer(self._solved(by_power, point))

    def _by_highs(self, point: Point) -> SolverResult:
        """Search by MILP.

        The master is the repeated LP, which a year needs. Only directions that have had simultaneous flows become
        binary.
        """
        incumbent, is_integer = self._incumbent, self._open.is_integer | (self._simultaneous_flows(point) > TOLERANCE)

        def next_round(_: float) -> Round:
            incumbent.show(f"choosing the directions of {(before := is_integer.sum())} flows")
            self._raise_bound(mixed := self._solved(replace(self._open, is_integer=is_integer.copy()), None))
            if mixed.point:
                self._offer(mixed)
                self._round(mixed.point)
                is_integer[self._simultaneous_flows(mixed.point) > TOLERANCE] = True
            by_nodes = SolverResult("limit", f"reached max_nodes ({self._settings.max_nodes})")
            stopped = OUT_OF_TIME if incumbent.clock.left <= 0 else by_nodes
            result = {"optimal": FINISHED, "infeasible": INFEASIBLE}.get(mixed.status, stopped)
            return Round(result, is_refined=is_integer.sum() > before)

        return outer_approximation(incumbent, next_round, incumbent.wanted_gap / 2)

    def _by_branching(self, root: Solution) -> SolverResult:
        network = self._problem.network
        most = self._settings.direction_nodes or min(MOST_NODES, WORK // (network.periods * network.size))
        tree = BranchAndBound(self._incumbent, self, max_nodes=most, dive_every=ROUND_EVERY)
        return tree.search(self._node(self._open.limits, root))

    def branch(self, node: DirectionNode, bound: float, should_dive: bool) -> list[Node[DirectionNode]]:
        """Branch on the largest simultaneous flow."""
        limits, point = node
        if point is None:
            return []
        if should_dive and limits is not self._open.limits:
            self._round(point)
        period, pair = np.unravel_index(self._simultaneous_flows(point).argmax(), limits.shape[1:])
        children = []
        for direction in (0.0, 1.0):
            child = limits.copy()
            child[:, period, pair] = direction
            children.append(self._node(child, self._solved(replace(self._open, limits=child), point)))
        return children

    def _node(self, limits: Array, solution: Solution) -> Node[DirectionNode]:
        bound, relaxed_point = bound_of(solution).value, None if self._offer(solution) else solution.point
        if solution.status == "infeasible":
            return Node(SolverResult("infeasible", ""), (limits, None))
        if solution.point is None:
            return Node(SolverResult("stalled", "found no point"), (limits, None))
        return Node(SolverResult("optimal", "", objective=bound), (limits, relaxed_point))
