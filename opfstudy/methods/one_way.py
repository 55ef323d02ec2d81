"""The search that keeps a store from charging and discharging at once, and a DC line from sending both ways.

Doing both wastes power, so an optimum seldom wants to, and the problem is first solved without the rule. If flows
overlap then, that optimum is a bound, and each flow is held to the way that it mostly went. Where power is free, as
when wind is curtailed, this costs nothing and the search is over. Where wasting power pays, as at negative prices, the
ways are searched: by HiGHS in a linear program, and otherwise by branch and bound.
"""

import heapq
from collections import Counter
from dataclasses import replace
from itertools import count
from math import inf

import numpy as np
from numpy.typing import NDArray

from opfstudy.features.directions.data import WAY, Directions
from opfstudy.grid.check import TOLERANCE, Inspection, check
from opfstudy.grid.curves import Array
from opfstudy.grid.flows import opposed
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import average_objective, objective_value
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.base import LONG_SEARCH_SECONDS, Clock, Interrupted, Settings, Solve, progress
from opfstudy.methods.statements import is_linear

LEAST_GAP = 1e-6
"""An interior-point solver's objective is no more exact than this."""

MOST_NODES, WORK = 400, 200_000
"""Branch and bound takes at most so many nodes, and at most so many periods times elements in all."""

ROUND_EVERY = 8  # nodes


class OneWay:
    def __init__(self, problem: Problem, solve: Solve, settings: Settings, seconds: float) -> None:
        self._problem, self._solve, self._settings = problem, solve, settings
        self._clock = Clock(seconds if seconds < inf else LONG_SEARCH_SECONDS)
        self._open = Directions.open_in(problem.network)
        self._is_linear = settings.solver == "highs" and is_linear(problem)
        self._best: Solution | None = None
        self._incumbent, self._bound, self._least_size = inf, -inf, 1.0
        self._effort, self._build_seconds = Counter[str](), 0.0

    def solve(self, start: Point | None) -> Solution:
        try:
            solution = self._searched(start)
        except Interrupted:
            raise KeyboardInterrupt from None  # the inner search's best point may have flows that overlap
        solving = self._clock.elapsed - self._build_seconds
        effort = solution.effort | dict(self._effort)
        return replace(
            solution, problem=self._problem, build_seconds=self._build_seconds, solve_seconds=solving, effort=effort
        )

    def _searched(self, start: Point | None) -> Solution:
        root = self._solved(self._open, start)
        if root.point is None:
            return root
        if self._keep(root) and self._best:
            return self._best
        usual_terms = average_objective(self._problem, root.point) * abs(self._problem.network.demand).sum()
        self._least_size = 0.01 * usual_terms or 1.0
        self._bound = self._bound_of(root)
        self._round(root.point)
        is_free = self._incumbent - self._bound <= min(self._slack, LEAST_GAP * self._size)
        if is_free and self._best:  # an optimum of the first problem too, so its prices hold
            return replace(self._best, status=root.status, message=root.message, prices=root.prices, effort=root.effort)
        if self._bound == -inf:
            return self._verdict(root.point, "had no bound to start from")
        stopped = self._by_highs(root.point) if self._is_linear else self._by_branching(root.point)
        return self._verdict(root.point, stopped)

    def _solved(self, directions: Directions, start: Point | None) -> Solution:
        solution = self._solve(self._problem.with_feature(directions), start, self._clock.left)
        self._effort.update(
            {name: solution.effort[name] for name in ("solves", "iterations") if name in solution.effort}
        )
        self._build_seconds += solution.build_seconds
        return solution

    def _bound_of(self, solution: Solution) -> float:
        """What no point within the solution's directions can beat."""
        if solution.status == "infeasible":
            return inf
        if "bound" in solution.effort:
            return solution.effort["bound"] / self._problem.network.period_hours
        return (
            objective_value(self._problem, solution.point) if solution.status == "optimal" and solution.point else -inf
        )

    def _overlaps(self, point: Point) -> Array:
        """By period and pair."""
        return opposed(self._problem.network, point).min(axis=0)

    def _keep(self, solution: Solution) -> bool:
        """Whether its point obeys the rule. If so, it becomes the best, unless that is better."""
        if solution.point is None:
            return False
        point = replace(
            solution.point, further={name: part for name, part in solution.point.further.items() if name != WAY}
        )
        if not (violation := check(self._problem, point)).passes:
            return False
        value, lacks_prices = objective_value(self._problem, point), self._best and not self._best.prices
        if value < self._incumbent + (self._slack if lacks_prices else 0.0):
            self._best, self._incumbent = replace(solution, point=point, violation=violation.size), value
        return True

    def _round(self, point: Point) -> None:
        """Hold each flow to the way in which it changes the state or, failing that, to the way of its net power."""
        forward, backward = opposed(self._problem.network, point)
        by_state = forward * [pair.efficiency for pair in self._problem.network.opposed_flows] >= backward
        by_power = forward >= backward
        if not self._keep(self._solved(self._held(by_state), point)) and (by_power != by_state).any():
            self._keep(self._solved(self._held(by_power), point))

    def _held(self, is_forward: NDArray[np.bool_]) -> Directions:
        return replace(self._open, limits=np.array([is_forward, is_forward], dtype=float))

    @property
    def _size(self) -> float:
        """What a gap is a share of: the objective or, where that is about zero, a little of its usual terms."""
        return max(abs(self._incumbent), self._least_size) if self._best else 0.0

    @property
    def _slack(self) -> float:
        gap = self._settings.gap if self._is_linear else max(self._settings.gap, LEAST_GAP)
        return gap * self._size

    @property
    def _is_closed(self) -> bool:
        return self._bound >= self._incumbent - self._slack

    def _by_highs(self, point: Point) -> str:
        """Only the ways that have overlapped become integers. Says what stopped the search, if anything did."""
        is_whole = self._open.is_whole
        while not self._is_closed:
            overlapping = self._overlaps(point) > TOLERANCE
            if not (overlapping & ~is_whole).any():
                return "could not close its gap"
            is_whole = is_whole | overlapping
            progress.info("choosing the ways of %d flows", is_whole.sum())
            mixed = self._solved(replace(self._open, is_whole=is_whole), None)
            self._bound = max(self._bound, self._bound_of(mixed))
            if mixed.point:
                self._keep(mixed)
                self._round(point := mixed.point)
            if mixed.status != "optimal":
                limit = "the time limit" if self._clock.left <= 0 else f"max_nodes ({self._settings.max_nodes})"
                return "" if self._is_closed else f"reached {limit}"
        return ""

    def _by_branching(self, point: Point) -> str:
        """Best first, on the largest overlap."""
        network, order, floor = self._problem.network, count(), inf
        most = self._settings.way_nodes or min(MOST_NODES, WORK // (network.periods * network.size))
        waiting = [(self._bound, next(order), self._open.limits, point)]
        nodes = 0
        while True:
            self._bound = min(waiting[0][0] if waiting else inf, floor)
            if not waiting or waiting[0][0] >= self._incumbent - self._slack:
                return "" if self._is_closed else "left nodes that the solver could not solve"
            if nodes >= most or self._clock.left <= 0:
                return f"reached max_nodes ({most})" if nodes >= most else "reached the time limit"
            progress.info("choosing ways, %d nodes", nodes)
            parent, _, limits, point = heapq.heappop(waiting)
            if nodes and nodes % ROUND_EVERY == 0:
                self._round(point)
            period, pair = np.unravel_index(self._overlaps(point).argmax(), limits.shape[1:])
            for way in (0.0, 1.0):
                child = limits.copy()
                child[:, period, pair] = way
                solution = self._solved(replace(self._open, limits=child), point)
                bound = max(self._bound_of(solution), parent)
                if solution.point and not self._keep(solution):
                    heapq.heappush(waiting, (bound, -next(order), child, solution.point))
                else:
                    floor = min(floor, bound)
            nodes += 2

    def _verdict(self, overlapping: Point, stopped: str) -> Solution:
        local = "" if self._is_linear else " That rests on local solutions, so it is no proof."
        if self._best is None and stopped:
            message = f"The search for the ways of opposed flows {stopped} before it found a feasible point."
            return Solution(self._problem, "failed", message)
        if self._best is None:
            found = Inspection(self._problem, overlapping).obstacles
            message = f"There is power that nothing can take. The limits hold only if {found[0].text}.{local}"
            return Solution(self._problem, "infeasible", message, obstacles=found)
        effort = {}
        if self._bound > -inf:
            bound = min(self._bound, self._incumbent)
            gap = (self._incumbent - bound) / self._size
            effort = {"bound": bound * self._problem.network.period_hours, "gap": gap}
        ending = (stopped or "finished") + (f" with a gap of {effort['gap']:.1e}" if effort else "")
        message = f"Flows would overlap to waste power, so their ways were searched. The search {ending}"
        message += f", and the point passes the check.{local}"
        return replace(self._best, status="feasible" if stopped else "optimal", message=message, effort=effort)
