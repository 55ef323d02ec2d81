"""The incumbent of a search, its lower bound, and the status and gap that follow from the two."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from math import inf, isfinite
from typing import NamedTuple

from opfstudy.grid.check import TOLERANCE, check
from opfstudy.grid.point import Point, Prices
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution, Status
from opfstudy.grid.totals import average_objective, marginal_scale, objective_value
from opfstudy.methods.base import Clock, Interrupted, progress, unbounded
from opfstudy.solvers.base import SolverResult

FINISHED, INTERRUPTED = SolverResult("optimal", "finished"), SolverResult("limit", "was interrupted")
NEGLIGIBLE = 1e-4  # the share of the demand whose worth is the least that a gap is measured against
GRACE_SECONDS = 1.0  # that the solve of a last point may take after the time limit


class Bound(NamedTuple):
    """A lower bound, in the measure of `objective_value`. One that is not proven rests on local solutions."""

    value: float
    proven: bool


def bound_of(solution: Solution) -> Bound:
    """The lower bound that a solve has shown for its own problem."""
    stats, point = solution.stats, solution.point
    if solution.status == "infeasible":
        return Bound(inf, proven=False)
    if "bound" in stats:
        return Bound(stats["bound"] / solution.problem.network.period_hours, bool(stats.get("bound_proven")))
    return Bound(objective_value(solution.problem, point) if solution.status == "optimal" and point else -inf, False)


class Incumbent:
    """The best checked point of a search, and its bounds.

    This is the only code that may say `optimal`, `bound` or `gap` after a search. It also owns the clock and Ctrl-C.
    """

    def __init__(self, problem: Problem, name: str, *, gap: float, seconds: float) -> None:
        """`name` begins a sentence, as "The search for the commitment" does. `gap` is the one that is wanted."""
        self.problem, self.name, self.wanted_gap, self.clock = problem, name, gap, Clock(seconds)
        self.best: Solution | None = None
        self.value = inf
        self.counts: Counter[str] = Counter()  # of nodes, solves and the like, for the result
        self.build_seconds = 0.0
        self.hours = problem.network.period_hours  # what turns a value into a total over the schedule
        self.is_exhausted = False  # every choice was tried or ruled out, by local solutions and with no bound to show
        self.has_own_objective = False  # a user's, whose size the problem's terms say nothing of
        self._bounds = {True: -inf, False: -inf}  # by whether it is proven
        self._least_size = 0.0

    @classmethod
    def at(cls, problem: Problem, point: Point, bound: Bound) -> "Incumbent":
        """The incumbent of a checked point and a bound that were found separately."""
        incumbent = cls(problem, "", gap=0.0, seconds=inf)
        incumbent.offer_checked(Solution(problem, "feasible", "", point=point), objective_value(problem, point))
        incumbent.raise_bound(bound)
        return incumbent

    def offer(self, point: Point, prices: Prices | None = None, *, tolerance: float = TOLERANCE) -> bool:
        """Check the point and value it, on the search's own problem. Returns whether it passes."""
        groups = self.problem.network.variable_groups
        if groups.keys() - point.feature_variables.keys():  # a start that is a point of another problem
            return False
        point = replace(point, feature_variables={name: point[name] for name in groups})
        if not (violation := check(self.problem, point).size) <= tolerance:
            return False
        found = Solution(self.problem, "feasible", "", point=point, violation=violation, prices=prices)
        self.offer_checked(found, objective_value(self.problem, point))
        return True

    def offer_checked(self, solution: Solution, value: float) -> None:
        """Offer a solution of another problem, such as the network that a plan builds, with its total value.

        A point with prices takes the place of one without, as long as that leaves the gap closed.
        """
        gains_prices = self.best is not None and solution.prices is not None and self.best.prices is None
        spare = 0.99 * max(self.wanted_gap - self.gap, 0.0) * self._size(self.value) if gains_prices else 0.0
        if solution.point and value < self.value + spare:
            network = solution.problem.network
            usual_terms = average_objective(solution.problem, solution.point) * abs(network.demand).sum()
            self.best, self.value = solution, value
            self._least_size = 0.0 if self.has_own_objective else max(0.01 * usual_terms, self._negligible)

    @cached_property
    def _negligible(self) -> float:
        """A floor on the gap's denominator.

        All of an optimum's terms may be zero, as the losses are where each load has its own unit.
        """
        return NEGLIGIBLE * marginal_scale(self.problem) * float(abs(self.problem.network.demand).sum())

    def raise_bound(self, bound: Bound) -> None:
        self._bounds[bound.proven] = max(self._bounds[bound.proven], bound.value)

    @property
    def point(self) -> Point | None:
        return self.best.point if self.best else None

    @property
    def bound(self) -> float:
        return max(self._bounds.values())

    def _size(self, value: float) -> float:
        """The denominator of the gap: the objective or, where that is about zero, a little of its usual terms."""
        return max(abs(value), self._least_size) or 1.0

    def gap_to(self, bound: float) -> float:
        """The relative gap to a bound. It is negative if the bound rules the incumbent out."""
        return (self.value - bound) / self._size(self.value) if self.best else inf

    @property
    def gap(self) -> float:
        return max(self.gap_to(self.bound), 0.0)

    @property
    def is_closed(self) -> bool:
        return self.gap <= self.wanted_gap

    def slack(self, value: float) -> float:
        """How far apart two objectives of this size may be, and count as one."""
        return self.wanted_gap * self._size(value)

    @property
    def cutoff(self) -> float:
        """The value at which a node's bound prunes it."""
        return self.value - self.slack(self.value) if self.best else inf

    @property
    def target(self) -> float:
        """A value that is low enough to close the gap to the present bound."""
        return self.bound + 0.99 * self.slack(self.bound) / (1 + self.wanted_gap) if isfinite(self.bound) else -inf

    @property
    def subproblem_time_limit(self) -> float:
        return max(self.clock.left, GRACE_SECONDS)

    def show(self, activity: str, bound: float = -inf) -> None:
        bound = max(bound, self.bound)
        best = f"{self.value:.8g}, gap {self.gap_to(bound):.1e}" if self.best else "none yet"
        progress.info("%s, %sbest %s", activity, f"bound {bound:.8g}, " if bound > -inf else "", best)

    def after(self, search: Callable[[], SolverResult]) -> Solution:
        """Run a search, and give its solution. On Ctrl-C, `Interrupted` carries the result so far."""
        try:
            return self.result(search())
        except KeyboardInterrupt:
            raise Interrupted(self.result(INTERRUPTED)) from None

    def result(self, result: SolverResult) -> Solution:
        solving = self.clock.elapsed - self.build_seconds
        verdict = self._with_a_point(self.best, result) if self.best else self._with_no_point(result)
        stats = {**self.counts, **verdict.stats}
        return replace(verdict, build_seconds=self.build_seconds, solve_seconds=solving, stats=stats)

    def _with_no_point(self, result: SolverResult) -> Solution:
        said = f"{self.name} {result.detail}"
        if result.termination == "unbounded":
            return unbounded(self.problem, said)
        if result.termination != "infeasible":
            return Solution(self.problem, "failed", f"{said}, with no checked point.")
        doubt = "" if self._bounds[True] == inf else " That is a local finding and no proof."
        return Solution(self.problem, "infeasible", f"{said}.{doubt}")

    def _with_a_point(self, best: Solution, result: SolverResult) -> Solution:
        if result.termination == "unbounded":
            return self._with_no_point(result)
        is_optimal = (self.is_closed or self.is_exhausted) and result.termination != "error"
        status: Status = "optimal" if is_optimal else "feasible"
        detail = FINISHED.detail if self.is_closed and result.termination in ("limit", "infeasible") else result.detail
        message = f"{self.name} {detail}, and the point passes the check.{self.about_the_bound()}"
        return replace(best, status=status, message=message, stats=self.bound_fields)

    @property
    def bound_fields(self) -> dict[str, float]:
        bound, is_proven = self._shown_bound
        bound_fields = {"bound": bound * self.hours, "gap": self.gap_to(bound), "bound_proven": is_proven}
        return bound_fields if bound > -inf else {}

    @property
    def _shown_bound(self) -> Bound:
        """A proven bound is the one that is shown, also where a local one is nearer."""
        is_proven = self._bounds[True] > -inf
        return Bound(min(self._bounds[is_proven], self.value), is_proven)

    def about_the_bound(self) -> str:
        """The sentences that end a message, if there is a bound."""
        bound, is_proven = self._shown_bound
        if bound == -inf:
            return ""
        if is_proven:
            return f" It is proven to lie within {self.gap_to(bound):.1e} of the optimum."
        local = "local AC" if self.problem.formulation == "ac" else "local"
        return f" It has a gap of {self.gap_to(bound):.1e}. The bound rests on {local} solutions, so it is no proof."
