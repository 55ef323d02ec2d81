"""Each round solves the program, dispatches its commitment on the true curves, and adds tangents at both points."""

import time
from dataclasses import replace
from math import inf

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import ON
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import average_objective, objective_value
from opfstudy.grid.running import as_decided
from opfstudy.grid.solution import Point, Solution, Status
from opfstudy.methods.base import Clock, Interrupted, Settings, Solve, progress, unbounded
from opfstudy.methods.commitment.program import Program
from opfstudy.solvers.base import OUT_OF_TIME, Outcome
from opfstudy.solvers.milp import Milp
from opfstudy.solvers.written_milp import HEURISTICS

RELAXED_ROUNDS = 3  # that place tangents before any integer is chosen
WHOLE = 1e-6  # a relaxed unit that is this near to on or off counts as that
FIRST_GAP, FIRST_NODES = 1e-4, 200  # of the search among the units that the relaxation leaves open
DISPATCH_SECONDS = 60  # that a dispatch may take after the time limit
INTERRUPTED = Outcome("limit", "was interrupted")


def committed(problem: Problem, settings: Settings, dispatch: Solve) -> Solution:
    """`dispatch` solves a problem whose commitment is decided."""
    began = time.perf_counter()
    search = _Search(problem, settings, dispatch)
    built = time.perf_counter() - began
    try:
        outcome = search.run()
    except KeyboardInterrupt:
        outcome, search.was_interrupted = INTERRUPTED, True
    solution = replace(search.verdict(outcome), build_seconds=built, solve_seconds=search.clock.elapsed)
    if search.was_interrupted:
        raise Interrupted(solution)
    return solution


class _Search:
    def __init__(self, problem: Problem, settings: Settings, dispatch: Solve) -> None:
        self.problem, self.settings, self.dispatch, self.program = problem, settings, dispatch, Program(problem)
        self.options = {**HEURISTICS, **(settings.options if settings.solver in ("milp", "highs") else {})}
        self.clock = Clock(settings.search_seconds)
        self.best: Solution | None = None
        self.incumbent, self.bound, self.least_size = inf, -inf, 1.0
        self.dispatched: set[bytes] = set()
        self.rounds = self.nodes = self.solves = 0
        self.was_interrupted = False

    def run(self) -> Outcome:
        """Until the gap is closed, or else how it was stopped."""
        outcome, relaxed = self._relaxation()
        if relaxed is None or outcome.ending != "optimal":
            return outcome
        self._search_near(relaxed)
        wanted = self.settings.gap / 2 if self.program.has_tangents else self.settings.gap
        while self.gap > self.settings.gap:
            if self.was_interrupted or self.clock.left <= 0:
                return INTERRUPTED if self.was_interrupted else OUT_OF_TIME
            self.rounds += 1
            outcome, x = self._solve(self.program.milp, gap=wanted)
            is_refined = x is not None and self._learn_from(self.program.point(x))
            if self.gap <= self.settings.gap:
                break
            if outcome.ending != "optimal":
                return outcome
            if not is_refined and wanted <= self.settings.gap / 2:
                return Outcome("stalled", "could add no tangent that would help")
            wanted = self.settings.gap / 2
        return Outcome("optimal", "finished")

    def _relaxation(self) -> tuple[Outcome, Point | None]:
        for _ in range(RELAXED_ROUNDS):
            milp = self.program.milp.copy()
            milp.relax()
            outcome, x = self._solve(milp, gap=0.0)
            point = None if x is None else self.program.point(x)
            if point is None or outcome.ending != "optimal" or not self.program.refine(point):
                break
        return outcome, point

    def _search_near(self, relaxed: Point) -> None:
        """Most units are wholly on or off in the relaxation. With those held, a good schedule is found quickly."""
        is_whole = abs(relaxed[ON] - relaxed[ON].round()) < WHOLE
        held = is_whole.all(axis=0) | (is_whole & (relaxed[ON] > 0.5))
        milp = self.program.milp.copy()
        milp.fix(dict(zip(self.program.on_columns[held].tolist(), relaxed[ON].round()[held].tolist(), strict=True)))
        _, x = self._solve(milp, gap=max(self.settings.gap / 2, FIRST_GAP), is_part=True)
        if x is not None:
            self._learn_from(self.program.point(x))

    def _solve(self, milp: Milp, *, gap: float, is_part: bool = False) -> tuple[Outcome, Array | None]:
        """It starts from the best schedule. The bound of a part says nothing of the whole."""
        outcome, x, nodes, self.was_interrupted = milp.solve(
            seconds=self.clock.left / 2 if is_part else self.clock.left,
            gap=gap,
            options={"mip_max_nodes": FIRST_NODES, **self.options} if is_part else self.options,
            start=self.program.choices(self.best.point) if self.best and self.best.point else {},
            report=lambda bound: self._show(self.bound if is_part else max(bound, self.bound)),
        )
        self.nodes, self.solves = self.nodes + nodes, self.solves + 1
        if outcome.bound is not None and not is_part:
            self.bound = max(self.bound, outcome.bound)
        return outcome, x

    def _learn_from(self, point: Point) -> bool:
        """Returns whether the program has changed."""
        is_refined = self.program.refine(point)
        if (schedule := (point[ON] > 0.5).tobytes()) in self.dispatched:
            return is_refined
        self.dispatched.add(schedule)
        self.solves += 1
        solution = self.dispatch(as_decided(self.problem, point), None, max(self.clock.left, DISPATCH_SECONDS))
        if solution.point is None:
            return is_refined
        if (value := objective_value(self.problem, solution.point)) < self.incumbent:
            self.best, self.incumbent = solution, value
            usual_terms = average_objective(self.problem, solution.point) * abs(self.problem.network.demand).sum()
            self.least_size = 0.01 * usual_terms or 1.0
        return self.program.refine(solution.point) or is_refined

    def _gap(self, bound: float) -> float:
        return max(self.incumbent - bound, 0.0) / max(abs(self.incumbent), self.least_size) if self.best else inf

    @property
    def gap(self) -> float:
        return self._gap(self.bound)

    def _show(self, bound: float) -> None:
        best = f"{self.incumbent:.8g}, gap {self._gap(bound):.1e}" if self.best else "none yet"
        progress.info("committing units, bound %.8g, best %s", bound, best)

    def verdict(self, outcome: Outcome) -> Solution:
        effort: dict[str, float] = {"nodes": self.nodes, "solves": self.solves}
        name = "The search for the commitment"
        if self.best is None:
            if outcome.ending == "unbounded":
                return replace(unbounded(self.problem, f"{name} {outcome.detail}"), effort=effort)
            if outcome.ending == "infeasible":
                return Solution(self.problem, "infeasible", f"{name} {outcome.detail}.", effort=effort)
            return Solution(self.problem, "failed", f"{name} {outcome.detail}, with no checked point.", effort=effort)
        message = f"{name} {outcome.detail}, and the schedule passes the check."
        if self.bound > -inf:
            bound = min(self.bound, self.incumbent) * self.problem.network.period_hours
            effort |= {"bound": bound, "gap": self.gap, "bound_proven": True}
            message += f" It is proven to lie within {self.gap:.1e} of the optimum."
        status: Status = "optimal" if outcome.ending == "optimal" else "feasible"
        return replace(self.best, problem=self.problem, status=status, message=message, effort=effort)
