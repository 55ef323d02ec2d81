"""Transmission switching: the best set of branches to close, from the trials of `plan_trials`."""

from collections.abc import Callable
from dataclasses import replace
from math import inf

from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import objective_value
from opfstudy.methods.base import LONG_SEARCH_SECONDS, Settings, with_time_limit
from opfstudy.methods.continuous.direct import Direct
from opfstudy.methods.discrete.plan_trials import Guidance, PlanTrials
from opfstudy.methods.search.incumbent import FINISHED, Bound, Incumbent
from opfstudy.model.terms.switches.data import Plan, decided
from opfstudy.solvers.base import SolverResult

FINALISTS, FINALIST_GAP = 5, 1e-6  # a trial is no more exact than that
FINALISTS_TIME_SHARE = 0.05  # of the time limit


class Switching:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._direct = Direct(settings.continuous())

    def solve(
        self, problem: Problem, start: Point | None = None, starts: int = 1, guidance: Guidance | None = None
    ) -> Solution:
        """The best plan found, solved again as a plain network without its open branches, and checked."""
        guidance, limit = guidance or Guidance(), self.settings.time_limit
        incumbent = Incumbent(
            problem, "The search", gap=self.settings.gap, seconds=limit if limit < inf else LONG_SEARCH_SECONDS
        )
        incumbent.hours = guidance.hours or incumbent.hours
        incumbent.raise_bound(Bound(guidance.bound, proven=True))
        search = PlanTrials(problem, self.settings, guidance, (1 - FINALISTS_TIME_SHARE) * incumbent.clock.left)
        incumbent.build_seconds = incumbent.clock.elapsed

        def plainly(plan: Plan, seconds: float) -> Solution:
            return with_time_limit(self._direct, seconds).solve(decided(problem, plan))

        def searched() -> SolverResult:
            try:
                search.run()
            except KeyboardInterrupt:
                search.interrupted = True
            result = _dispatch_finalists(search, incumbent, guidance.dispatched or plainly)
            if search.interrupted:
                raise KeyboardInterrupt
            return result

        solution = incumbent.after(searched)
        message = solution.message
        if solution.point:
            message = f"The best plan passes the check; {search.account()}{incumbent.about_the_bound()}"
        elif not solution.unbounded:
            message = f"No feasible plan: {search.account()}{search.nearest()}"
        return replace(solution, message=message, stats=solution.stats | {"search_finished": search.finished})


def _dispatch_finalists(
    search: PlanTrials, incumbent: Incumbent, dispatched: Callable[[Plan, float], Solution]
) -> SolverResult:
    """Dispatch the plans in the order of their trials, which relax every other choice, until none can be better."""
    incumbent.counts["plans_tried"] = len(search.trials)
    if search.unbounded:
        return SolverResult("unbounded", f"stopped, as with one of the plans the solver {search.unbounded}")
    is_sure = search.finished
    for n, (plan, least) in enumerate(search.finalists()):
        if least > -inf and least >= incumbent.value - FINALIST_GAP * abs(least):
            break
        if search.cost(plan) + search.floor >= incumbent.value:
            continue
        if n >= FINALISTS and not ((search.finished or not incumbent.best) and incumbent.clock.left > 0):
            is_sure = False
            break
        if not search.survives(plan):
            continue
        solution = dispatched(plan, incumbent.subproblem_time_limit)
        is_sure &= solution.status in ("optimal", "infeasible")
        if solution.point:
            operation = objective_value(replace(solution.problem, objective=search.problem.objective), solution.point)
            if search.guidance.operation:
                operation = search.guidance.operation(solution, solution.point)
            incumbent.offer_checked(solution, search.cost(plan) + operation)
    incumbent.is_exhausted = is_sure
    if incumbent.best:
        return FINISHED if is_sure else SolverResult("stalled", "did not finish")
    return SolverResult("infeasible" if is_sure else "stalled", "found no feasible plan")
