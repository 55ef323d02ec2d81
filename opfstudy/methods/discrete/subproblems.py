"""The subproblems of outer approximation: continuous solves with the discrete choices fixed."""

from collections.abc import Callable
from dataclasses import replace
from math import inf

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import ON
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.grid.running import as_decided
from opfstudy.grid.solution import Solution
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Method, Settings, Solve
from opfstudy.methods.continuous.compiled_model import is_linear
from opfstudy.methods.discrete.branching.nodes import Allowed, root
from opfstudy.methods.discrete.branching.relaxation import NodeRelaxation
from opfstudy.methods.search.incumbent import Incumbent
from opfstudy.methods.search.master import Master
from opfstudy.methods.search.outer_approximation import OuterApproximation, Subproblem
from opfstudy.model.points import read_prices
from opfstudy.model.terms.directions.data import with_directions_of
from opfstudy.model.terms.outage_limits.data import INSECURITY
from opfstudy.solvers.ipopt import PENALTY_SCALING

NEAR = 1e-3  # of a unit's range: how far its output may move in the solve that finds a point's prices
EXACTLY = 1e-7  # per unit: a point that used all of the check's tolerance could gain more than the gap


class Dispatch:
    def __init__(self, settings: Settings, method_for: Callable[[Settings], Method]) -> None:
        self._settings, self._method_for = settings, method_for

    def by_own_solver(self, problem: Problem, start: Point | None, seconds: float) -> Solution:
        """Solve with the solver that the study names, unless that is the one which makes the choices."""
        settings = self._settings
        if settings.program in (ProgramClass.MILP, ProgramClass.LP) or (
            settings.milp_solver and problem.formulation != "ac"
        ):
            return self.by_built_in_solver(problem, start, seconds)
        own = replace(settings.continuous(), time_limit=seconds, windows=None)
        return self._method_for(own).solve(problem, start)

    def by_built_in_solver(self, problem: Problem, start: Point | None, seconds: float) -> Solution:
        network = problem.network
        solver = (
            "milp" if network.discrete and network.formulation != "ac" else "highs" if is_linear(problem) else "ipopt"
        )
        options = self._settings.options if solver == self._settings.solver == "highs" else {}
        settings = Settings(solver, time_limit=seconds, gap=self._settings.gap, options=options)
        return self._method_for(settings).solve(problem, start)


def by_outer_approximation(
    problem: Problem, start: Point | None, settings: Settings, dispatch: Solve | None = None
) -> Solution:
    """Solve by outer approximation. `dispatch` solves for a fixed commitment. Segments and steps need none."""
    network = problem.network
    name = "The search for the commitment" if network.committable else "The mixed-integer linear search"
    incumbent = Incumbent(problem, name, gap=settings.gap, seconds=settings.search_seconds)
    master = Master(problem)
    incumbent.build_seconds = incumbent.clock.elapsed
    subproblem: Subproblem = _SegmentSubproblem(incumbent)
    if dispatch and not (master.has_pieces or network.discrete):
        subproblem = _CommitmentSubproblem(incumbent, dispatch)
    if start:
        incumbent.offer(start, tolerance=EXACTLY)
    return incumbent.after(OuterApproximation(incumbent, master, subproblem, settings).search)


class _CommitmentSubproblem:
    """The economic dispatch of a fixed commitment. Every curve is convex, so one solve is enough."""

    def __init__(self, incumbent: Incumbent, dispatch: Solve) -> None:
        self._incumbent, self._dispatch = incumbent, dispatch
        self._tried: set[bytes] = set()
        self.trouble = ""

    def solve(self, point: Point, x: Array) -> Point | None:
        if (on := (point[ON] > 0.5).tobytes()) in self._tried:
            return None
        self._tried.add(on)
        solution = self._dispatched(point)
        if solution.point is None:  # the master's own point may still pass
            self._incumbent.offer(point.within(self._incumbent.problem.limits))
        self.trouble = "" if solution.point else solution.message
        return solution.point

    def _dispatched(self, point: Point) -> Solution:
        incumbent = self._incumbent
        incumbent.counts["solves"] += 1
        solution = self._dispatch(as_decided(incumbent.problem, point), None, incumbent.subproblem_time_limit)
        if solution.point:
            incumbent.offer(solution.point, solution.prices)
        return solution

    def shared_integers(self) -> dict[int, float]:
        return {}

    def find_prices(self) -> None:
        best = self._incumbent.best
        if best and best.point and best.prices is None and (best.point[ON] > 0.5).tobytes() not in self._tried:
            self._dispatched(best.point)


class _SegmentSubproblem:
    """Ipopt takes the master's point to the local optimum on its segments, steps and directions."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self.trouble = incumbent, ""
        self._true_curves: NodeRelaxation | None = None

    def solve(self, point: Point, x: Array) -> Point | None:
        incumbent = self._incumbent
        incumbent.offer(point.within(incumbent.problem.limits), tolerance=EXACTLY)
        before, polished = incumbent.value, self._polished(point, radius=inf)
        return polished if incumbent.value < before else None

    def shared_integers(self) -> dict[int, float]:
        return {}

    def find_prices(self) -> None:
        if (best := self._incumbent.best) and best.point and best.prices is None:
            self._polished(best.point, radius=NEAR)

    def _polished(self, point: Point, radius: float) -> Point:
        """The local optimum on the point's segments. No output moves by more than `radius` of its range."""
        incumbent = self._incumbent
        problem = as_decided(incumbent.problem, point)
        problem = replace(problem, network=with_directions_of(problem.network, point))
        node = root(problem.network)
        for key in node:
            value = key.value(point)
            if key.variable != "p":
                node[key] = Allowed(Range.point(value))
                continue
            curves = problem.network.unit_curves[key.element]
            k = int(curves.cheapest(np.array(value)) if point.segments is None else point.segments[key[1:]])
            (low, high), room = curves.segments[k].p, radius * (abs(curves.ranges).max() or 1.0)
            node[key] = Allowed(Range(max(low, value - room), min(high, value + room)), (k,))
        settings = Settings("ipopt", options=PENALTY_SCALING if INSECURITY in problem.objective else {})
        self._true_curves = NodeRelaxation.of(problem, settings, self._true_curves)
        incumbent.counts["solves"] += 1
        result, found = self._true_curves.solve(node, point, incumbent.subproblem_time_limit, exact=True)
        passes = result.termination == "optimal" and incumbent.offer(
            found, read_prices(self._true_curves.model), tolerance=EXACTLY
        )
        self.trouble = "" if passes else f"Ipopt {result.detail}, with no point that passes the check"
        return found
