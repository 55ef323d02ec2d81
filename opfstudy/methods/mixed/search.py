"""Each round solves the program, dispatches its choices on the true curves, and adds tangents at both points."""

import time
from dataclasses import replace
from math import inf

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import average_objective, objective_value
from opfstudy.grid.solution import Point, Solution, Status
from opfstudy.methods.base import Clock, Interrupted, Settings, progress, unbounded
from opfstudy.methods.mixed.program import Program
from opfstudy.solvers.base import OUT_OF_TIME, Outcome
from opfstudy.solvers.milp import Milp
from opfstudy.solvers.written_milp import HEURISTICS

RELAXED_ROUNDS = 3  # that place tangents before any integer is chosen
FIRST_GAP, FIRST_NODES = 1e-4, 200  # of the search among the choices that the relaxation leaves open
DISPATCH_SECONDS = 60  # that a dispatch may take after the time limit
INTERRUPTED = Outcome("limit", "was interrupted")

Choices = NDArray[np.bool_]


class MixedSearch:
    """A subclass says which columns are the choices, and how they are dispatched."""

    subject: str  # completes "The search for ..."
    columns: Indices

    def __init__(self, problem: Problem, settings: Settings) -> None:
        began = time.perf_counter()
        self.problem, self.settings, self.program = problem, settings, Program(problem)
        self._build_seconds, self.clock = time.perf_counter() - began, Clock(settings.search_seconds)
        self._options = {**HEURISTICS, **(settings.options if settings.solver in ("milp", "highs") else {})}
        self._best: Solution | None = None
        self.best_choices: Choices | None = None
        self._incumbent, self._bound, self._least_size = inf, -inf, 1.0
        self._tried: set[bytes] = set()
        self._nodes = self._solves = 0
        self._was_interrupted = False

    def dispatched(self, choices: Choices, point: Point, seconds: float) -> Solution | None:
        """The checked solution with these choices. If there is none, it may add rows that rule them out."""
        raise NotImplementedError

    def value(self, choices: Choices, solution: Solution, point: Point) -> float:
        return objective_value(self.problem, point)

    def settled(self, relaxed: Array) -> Choices:
        """Which of the relaxation's choices a first, quick search keeps."""
        return np.zeros(relaxed.shape, dtype=bool)

    def solve(self) -> Solution:
        try:
            outcome = self._run()
        except KeyboardInterrupt:
            outcome, self._was_interrupted = INTERRUPTED, True
        solution = replace(self._verdict(outcome), build_seconds=self._build_seconds, solve_seconds=self.clock.elapsed)
        if self._was_interrupted:
            raise Interrupted(solution)
        return solution

    def _run(self) -> Outcome:
        """Until the gap is closed, or else how it was stopped."""
        outcome, relaxed = self._relaxation()
        if relaxed is None or outcome.ending != "optimal":
            return outcome
        self._search_near(relaxed[self.columns])
        wanted = self.settings.gap / 2 if self.program.has_tangents else self.settings.gap
        while self._gap(self._bound) > self.settings.gap:
            if self._was_interrupted or self.clock.left <= 0:
                return INTERRUPTED if self._was_interrupted else OUT_OF_TIME
            outcome, x = self._solve(self.program.milp, gap=wanted)
            is_refined = x is not None and self._learn_from(x)
            has_none_left = outcome.ending == "infeasible" and self._best is not None  # all were tried and ruled out
            self._bound = self._incumbent if has_none_left else self._bound
            if self._gap(self._bound) <= self.settings.gap:
                break
            if outcome.ending != "optimal":
                return outcome
            if not is_refined and wanted <= self.settings.gap / 2:
                return Outcome("stalled", "could add no tangent that would help")
            wanted = wanted if is_refined else self.settings.gap / 2
        return Outcome("optimal", "finished")

    def _relaxation(self) -> tuple[Outcome, Array | None]:
        for _ in range(RELAXED_ROUNDS):
            milp = self.program.milp.copy()
            milp.relax()
            outcome, x = self._solve(milp, gap=0.0)
            if x is None or outcome.ending != "optimal" or not self.program.refine(self.program.point(x)):
                break
        return outcome, x

    def _search_near(self, relaxed: Array) -> None:
        if not (held := self.settled(relaxed)).any():
            return
        milp = self.program.milp.copy()
        milp.fix(dict(zip(self.columns[held].tolist(), relaxed.round()[held].tolist(), strict=True)))
        _, x = self._solve(milp, gap=max(self.settings.gap / 2, FIRST_GAP), is_part=True)
        if x is not None:
            self._learn_from(x)

    def _solve(self, milp: Milp, *, gap: float, is_part: bool = False) -> tuple[Outcome, Array | None]:
        """It starts from the best choices. The bound of a part says nothing of the whole."""
        start = {}
        if self.best_choices is not None:
            start = dict(zip(self.columns.ravel().tolist(), (1.0 * self.best_choices).ravel().tolist(), strict=True))
        outcome, x, nodes, self._was_interrupted = milp.solve(
            seconds=self.clock.left / 2 if is_part else self.clock.left,
            gap=gap,
            options={"mip_max_nodes": FIRST_NODES, **self._options} if is_part else self._options,
            start=start,
            report=lambda bound: self._show(self._bound if is_part else max(bound, self._bound)),
        )
        self._nodes, self._solves = self._nodes + nodes, self._solves + 1
        if outcome.bound is not None and not is_part:
            self._bound = max(self._bound, outcome.bound)
        return outcome, x

    def _learn_from(self, x: Array) -> bool:
        """Returns whether the program has changed."""
        point, choices, rows = self.program.point(x), x[self.columns] > 0.5, self.program.milp.row_count
        is_refined = self.program.refine(point)
        if choices.tobytes() in self._tried:
            return is_refined
        self._tried.add(choices.tobytes())
        self._solves += 1
        solution = self.dispatched(choices, point, max(self.clock.left, DISPATCH_SECONDS))
        if solution and solution.point:
            if (value := self.value(choices, solution, solution.point)) < self._incumbent:
                self._best, self.best_choices, self._incumbent = solution, choices, value
                usual_terms = average_objective(self.problem, point) * abs(self.problem.network.demand).sum()
                self._least_size = 0.01 * usual_terms or 1.0
            self.program.refine(solution.point)
        return is_refined or self.program.milp.row_count > rows

    def _gap(self, bound: float) -> float:
        return max(self._incumbent - bound, 0.0) / max(abs(self._incumbent), self._least_size) if self._best else inf

    def _show(self, bound: float) -> None:
        best = f"{self._incumbent:.8g}, gap {self._gap(bound):.1e}" if self._best else "none yet"
        so_far = f"bound {bound:.8g}, best {best}" if bound > -inf else "the relaxation"
        progress.info("searching for %s, %s", self.subject, so_far)

    def _verdict(self, outcome: Outcome) -> Solution:
        """Its `bound` is one on the objective, summed over the periods."""
        effort: dict[str, float] = {"nodes": self._nodes, "solves": self._solves}
        said = f"The search for {self.subject} {outcome.detail}"
        if self._best is None:
            if outcome.ending == "unbounded":
                return replace(unbounded(self.problem, said), effort=effort)
            if outcome.ending == "infeasible":
                return Solution(self.problem, "infeasible", f"{said}.", effort=effort)
            return Solution(self.problem, "failed", f"{said}, with no checked point.", effort=effort)
        message = f"{said}, and the point passes the check."
        if self._bound > -inf:
            gap, bound = self._gap(self._bound), min(self._bound, self._incumbent)
            effort |= {"bound": bound * self.problem.network.period_hours, "gap": gap, "bound_proven": True}
            message += f" It is proven to lie within {gap:.1e} of the optimum."
        status: Status = "optimal" if outcome.ending == "optimal" else "feasible"
        return replace(self._best, status=status, message=message, effort=effort)
