"""Chooses the search for copies: none, one program, outer approximation, or in AC a tree and a heuristic."""

from dataclasses import replace

from opfstudy.grid.copies import Copies, points_of
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import BUILT, ON, Need
from opfstudy.grid.point import Point
from opfstudy.grid.running import as_decided
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import Settings, as_subproblem
from opfstudy.methods.copies.apart import apart, side_by_side
from opfstudy.methods.copies.continuous import sized_together
from opfstudy.methods.copies.in_ac import JointAcCommitment, StepSearch
from opfstudy.methods.copies.incumbent import Hints, JointIncumbent
from opfstudy.methods.discrete.subproblems import Dispatch
from opfstudy.methods.search.master import Master
from opfstudy.methods.search.outer_approximation import OuterApproximation
from opfstudy.methods.search.support import has_master
from opfstudy.solvers.base import SolverResult

LEAST_GAP = 1e-6  # of a search whose bound comes from an interior-point solver
NO_HINTS = Hints()


def together(copies: Copies, settings: Settings, dispatch: Dispatch, hints: Hints = NO_HINTS) -> Solution:
    """The best early decisions, with each copy's dispatch."""
    needs = {need for each in copies.problems for need in each.network.needs}
    if not (copies.couplings or Need.WHOLE_SIZES in needs):
        return apart(copies, dispatch.by_own_solver, settings.time_limit)
    has_choices = bool(needs & {Need.WHOLE_SIZES, Need.COMMITMENT, Need.DISCRETE})
    by_master = all(map(has_master, copies.problems))
    what = "commitment" if {name for name, _ in copies.couplings} == {ON} else "sizes"
    gap = settings.gap if by_master and has_choices else max(settings.gap, LEAST_GAP)
    incumbent = JointIncumbent(
        copies, f"The search for the {what}", gap=gap, seconds=settings.search_seconds, hints=hints
    )

    @as_subproblem()
    def inner(others: Copies, seconds: float) -> Solution:
        return together(others, replace(settings, time_limit=seconds), dispatch)

    def search() -> SolverResult:
        if not has_choices:
            result = sized_together(copies, incumbent, settings, dispatch)
            if result.termination != "optimal" or incumbent.is_closed or not by_master:
                return result
        if by_master:
            began = incumbent.clock.elapsed
            master = Master(copies)
            incumbent.build_seconds = incumbent.clock.elapsed - began
            return OuterApproximation(
                incumbent, master, _CopiesSubproblem(incumbent, settings, dispatch), settings
            ).search()
        if Need.WHOLE_SIZES in needs:
            return StepSearch(incumbent, inner, settings.max_nodes).search()
        return JointAcCommitment(incumbent, inner, dispatch).search()

    return incumbent.after(search)


class _CopiesSubproblem:
    """Each copy on its true curves, with the master's commitment and steps. Beside segments, its sizes stay too."""

    def __init__(self, incumbent: JointIncumbent, settings: Settings, dispatch: Dispatch) -> None:
        self._incumbent, self._settings, self._dispatch = incumbent, settings, dispatch
        self._tried: set[bytes] = set()
        self.trouble = ""

    def solve(self, point: Point, x: Array) -> Point | None:
        incumbent, points = self._incumbent, points_of(point)
        copies = incumbent.copies
        decided = copies.with_problems(list(map(as_decided, copies.problems, points)))
        decided = replace(decided, shares_only_sizes=True)
        if decided.couplings and any(each.network.discrete for each in decided.problems):
            decided = decided.holding(copies.problems[0].network, point, BUILT)
        choices = b"".join(
            each.limits[name].tobytes() for each in decided.problems for name in (ON, BUILT) if name in each.limits
        )
        if choices in self._tried:
            return self._as_it_stands(point)
        self._tried.add(choices)
        before = incumbent.best
        if decided.couplings:
            self.trouble = sized_together(decided, incumbent, self._settings, self._dispatch).detail
        else:
            solution = apart(decided, self._dispatch.by_own_solver, incumbent.subproblem_time_limit)
            incumbent.counts["solves"] += len(points)
            if incumbent.offer_copies(solution):
                self.trouble = ""
                return solution.point
            self.trouble = solution.message
        return self._as_it_stands(point) if incumbent.best is before else incumbent.point

    def _as_it_stands(self, point: Point) -> Point | None:
        """The master's own point may pass, and its sizes may suit directions that the relaxation missed."""
        incumbent, copies = self._incumbent, self._incumbent.copies
        solutions = []
        for problem, own in zip(copies.problems, points_of(point), strict=True):
            variables = {name: own[name] for name in problem.network.variable_groups}
            own = replace(own.within(problem.limits), feature_variables=variables)
            solutions.append(Solution(problem, "feasible", "", point=own))
        if copies.value([each.point for each in solutions if each.point]) < incumbent.cutoff:
            incumbent.offer_copies(side_by_side(copies, solutions))
        return None

    def shared_integers(self) -> dict[int, float]:
        return {}

    def find_prices(self) -> None:
        incumbent, copies = self._incumbent, self._incumbent.copies
        if (best := incumbent.best) and best.point and best.prices is None:
            decided = copies.with_problems(list(map(as_decided, copies.problems, points_of(best.point))))
            built = decided.holding(copies.problems[0].network, best.point, BUILT)
            incumbent.offer_copies(apart(built, self._dispatch.by_own_solver, incumbent.subproblem_time_limit))
