"""Each round solves the program, solves again on the true curves of its segments, and adds knots at both points."""

import time
from dataclasses import replace
from math import inf

import numpy as np

from opfstudy.errors import counted
from opfstudy.grid.check import check
from opfstudy.grid.curves import Array
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import objective_value
from opfstudy.grid.ranges import Range
from opfstudy.grid.solution import Point, Prices, Solution, Status
from opfstudy.methods.base import Clock, Interrupted, Settings, progress, unbounded
from opfstudy.methods.branching.nodes import Allowed, root
from opfstudy.methods.branching.relaxation import Relaxation
from opfstudy.methods.branching.search import gap_floor
from opfstudy.methods.knots.neighbourhoods import Neighbourhoods
from opfstudy.methods.knots.obstacles import obstacles
from opfstudy.methods.knots.program import Program
from opfstudy.model.points import read_prices
from opfstudy.solvers.base import OUT_OF_TIME, Outcome
from opfstudy.solvers.milp import Milp

FIRST_GAP = 1e-3  # of the first program, whose pieces are too rough to be worth a closer search
PART_GAP, PART_NODES = 1e-5, 100  # of a program in which only a part of a schedule is free
FOR_THE_BOUND = 0.2  # the share of the time that the parts leave to the whole program
NEAR = 1e-3  # per unit: how far an output may move in the solve that finds a point's prices
EXACTLY = 1e-7  # per unit: a point that used all of the check's tolerance could gain more than the gap
POLISH_SECONDS = 10  # that a point may take after the time limit
INTERRUPTED = Outcome("limit", "was interrupted")


def suits(problem: Problem) -> bool:
    """A curve that counts against the objective would need pieces above it."""
    is_minimised = all(np.all(np.asarray(weight) >= 0) for weight in problem.objective.values())
    return is_minimised and not any(obstacles(problem.network, set(problem.objective)))


def by_knots(problem: Problem, settings: Settings) -> Solution:
    began = time.perf_counter()
    rounds = _Rounds(problem, settings)
    built = time.perf_counter() - began
    try:
        outcome = rounds.search()
    except KeyboardInterrupt:
        outcome, rounds.was_interrupted = INTERRUPTED, True
    solution = replace(rounds.verdict(outcome), build_seconds=built, solve_seconds=rounds.clock.elapsed)
    if rounds.was_interrupted:
        raise Interrupted(solution)
    return solution


class _Rounds:
    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem, self.settings, self.program = problem, settings, Program(problem)
        self.true_curves = Relaxation(problem, settings.continuous())
        self.least_size, self.clock = gap_floor(problem), Clock(settings.search_seconds)
        self.best: Solution | None = None
        self.incumbent, self.bound = inf, -inf
        self.rounds = self.nodes = self.solves = 0
        self.was_interrupted = False

    def search(self) -> Outcome:
        """Until the gap is closed, or else how it was stopped."""
        self._improve_in_parts()
        wanted = FIRST_GAP
        while not self.was_interrupted:
            self.rounds += 1
            outcome, x = self._solve(self.program.milp(), gap=wanted, seconds=self.clock.left)
            self.bound = max(self.bound, -inf if outcome.bound is None else outcome.bound)
            is_refined = x is not None and self._learn_from(self.program.point(x))
            if self.gap <= self.settings.gap:
                self._find_prices()
                return Outcome("optimal", "finished")
            if outcome.ending != "optimal" or self.clock.left <= 0:
                return OUT_OF_TIME if outcome.ending == "optimal" else outcome
            if not is_refined and wanted <= self.settings.gap / 2:
                return Outcome("stalled", "could add no knot that would help")
            wanted = max(min(wanted, self.gap / 4 if is_refined else 0.0), self.settings.gap / 2)
        return INTERRUPTED

    def _improve_in_parts(self) -> None:
        """HiGHS finds poor points of a long schedule. So most of the time goes to parts of it, from a relaxed point."""
        network, for_the_bound = self.problem.network, FOR_THE_BOUND * self.settings.search_seconds
        parts = Neighbourhoods(network.periods, network.has_segments, self.settings.seed)
        if not parts.are_worth_it:
            return
        milp = self.program.milp()
        milp.relax()
        outcome, x = self._solve(milp, gap=FIRST_GAP, seconds=self.clock.left)
        if x is None or outcome.bound is None:
            return
        self.bound = outcome.bound
        self._learn_from(self.program.point(x, is_relaxed=True))
        if self.best is None:  # a unit was in a zone, so any whole solution must do
            _, x = self._solve(self.program.milp(), gap=inf, seconds=self.clock.left)
            if x is not None:
                self._learn_from(self.program.point(x))
        while self.best and self.best.point and parts.are_worth_it and not self.was_interrupted:
            if self.clock.left <= for_the_bound or self.gap <= self.settings.gap:
                break
            milp, before = self.program.milp(), self.incumbent
            milp.fix(self.program.choices(self.best.point, among=~parts.draw()))
            _, x = self._solve(milp, gap=PART_GAP, seconds=self.clock.left - for_the_bound, is_part=True)
            if x is not None:
                self._learn_from(self.program.point(x))
            parts.note(has_helped=self._gap(before, self.incumbent) > PART_GAP)

    def _solve(self, milp: Milp, *, gap: float, seconds: float, is_part: bool = False) -> tuple[Outcome, Array | None]:
        """It starts from the best point. The bound of a part says nothing of the whole."""
        outcome, x, nodes, self.was_interrupted = milp.solve(
            seconds=seconds,
            gap=gap,
            options={"mip_max_nodes": PART_NODES, **self.settings.options} if is_part else self.settings.options,
            start=self.program.choices(self.best.point) if self.best and self.best.point else {},
            report=lambda bound: self._show(self.bound if is_part else max(bound, self.bound)),
        )
        self.nodes, self.solves = self.nodes + nodes, self.solves + 1
        return outcome, x

    def _learn_from(self, point: Point) -> bool:
        """Returns whether the program has changed."""
        self._keep(point, None)
        polished = self._polish(point, reach=inf)
        is_refined = self.program.refine(point)
        is_best = self.best is not None and self.best.point is polished
        return (is_best and self.program.refine(polished)) or is_refined

    def _polish(self, point: Point, reach: float, allowance: float = 0.0) -> Point:
        """The local optimum on the point's segments, with no output farther from it than `reach`."""
        node, network = root(self.problem.network), self.problem.network
        for key in node:
            k = 0 if point.segments is None else int(point.segments[key.period, key.element])
            (low, high), p = network.unit_curves[key.element].segments[k].p, key.value(point)
            node[key] = Allowed(Range(max(low, p - reach), min(high, p + reach)), (k,))
        self.solves += 1
        outcome, found = self.true_curves.solve(node, point, max(self.clock.left, POLISH_SECONDS), exact=True)
        if outcome.ending == "optimal":
            self._keep(found, read_prices(self.true_curves.model), allowance)
        return found

    def _find_prices(self) -> None:
        """The program's own point has none. One that Ipopt finds beside it takes its place, if that keeps the gap."""
        if self.best and self.best.point and self.best.prices is None:
            spare = (self.settings.gap - self.gap) * max(abs(self.incumbent), self.least_size)
            self._polish(self.best.point, reach=NEAR, allowance=0.99 * spare)

    def _keep(self, point: Point, prices: Prices | None, allowance: float = 0.0) -> None:
        point = point.within(self.problem.limits) if prices is None else point
        violation, value = check(self.problem, point), objective_value(self.problem, point)
        if violation.size <= EXACTLY and value < self.incumbent + allowance:
            self.best = Solution(self.problem, "feasible", "", point=point, violation=violation.size, prices=prices)
            self.incumbent = value

    def _gap(self, incumbent: float, bound: float) -> float:
        return max(incumbent - bound, 0.0) / max(abs(incumbent), self.least_size) if incumbent < inf else inf

    @property
    def gap(self) -> float:
        return self._gap(self.incumbent, self.bound)

    def _show(self, bound: float) -> None:
        best = f"{self.incumbent:.8g}, gap {self._gap(self.incumbent, bound):.1e}" if self.best else "none yet"
        progress.info("%s, bound %.8g, best %s", f"round {self.rounds}" if self.rounds else "in parts", bound, best)

    def verdict(self, outcome: Outcome) -> Solution:
        effort: dict[str, float] = {"nodes": self.nodes, "solves": self.solves}
        name = "The mixed-integer linear search"
        if self.best is None:
            if outcome.ending == "unbounded":
                return replace(unbounded(self.problem, f"{name} {outcome.detail}"), effort=effort)
            if outcome.ending == "infeasible":
                return Solution(self.problem, "infeasible", f"{name} {outcome.detail}.", effort=effort)
            return Solution(self.problem, "failed", f"{name} {outcome.detail}, with no checked point.", effort=effort)
        message = f"{name} {outcome.detail} after {counted(self.rounds, 'round')}, and the point passes the check."
        if self.bound > -inf:
            bound = min(self.bound, self.incumbent) * self.problem.network.period_hours
            effort |= {"bound": bound, "gap": self.gap, "bound_proven": True}
            message += f" It is proven to lie within {self.gap:.1e} of the optimum."
        status: Status = "optimal" if outcome.ending == "optimal" else "feasible"
        return replace(self.best, status=status, message=message, effort=effort)
