"""Which method solves which problem."""

from dataclasses import replace

from opfstudy.features.storage.keeping import with_least_spill
from opfstudy.features.switches.data import Switches
from opfstudy.grid.feature import Need
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.area_by_area import AreaByArea
from opfstudy.methods.base import Method, Settings, limited
from opfstudy.methods.direct import Direct
from opfstudy.methods.discrete import DiscreteSearch
from opfstudy.methods.one_way import OneWay
from opfstudy.methods.periods import PeriodByPeriod, are_apart
from opfstudy.methods.rolling import in_windows, rolls
from opfstudy.methods.swarm.trials import Swarm
from opfstudy.methods.switching import Switching


def method_for(settings: Settings) -> Method:
    if settings.solver == "two-stage-lp":
        from opfstudy.methods.two_stage.method import TwoStage  # HiGHS is imported only when it is needed

        return TwoStage(settings)
    if settings.solver == "pso":
        exact = replace(settings, solver="milp") if settings.exact_by_milp else settings.continuous()
        return Swarm(settings, exact=_ByProblem(exact))
    return AreaByArea(settings) if settings.solver == "area-by-area" else _ByProblem(settings)


class _ByProblem:
    """A continuous solver never sees a discrete decision: a search of the right kind makes it."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._direct = Direct(settings.continuous())
        self._switching, self._discrete = Switching(settings), DiscreteSearch(settings)
        self._period_by_period = PeriodByPeriod(settings)

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1) -> Solution:
        def at_once(problem: Problem, start: Point | None, seconds: float) -> Solution:
            solution = searched(problem, start, seconds)
            return replace(solution, point=with_least_spill(problem, solution.point)) if solution.point else solution

        def searched(problem: Problem, start: Point | None, seconds: float) -> Solution:
            if Need.COMMITMENT in problem.network.needs:
                from opfstudy.methods.commitment.method import commit  # HiGHS is imported only when it is needed

                return commit(problem, replace(self.settings, time_limit=seconds), method_for)
            if problem.network.opposed_flows:
                return OneWay(problem, with_overlap, self.settings, seconds).solve(start)
            return with_overlap(problem, start, seconds)

        def with_overlap(problem: Problem, start: Point | None, seconds: float) -> Solution:
            return limited(self._method(problem), seconds).solve(problem, start, starts)

        if rolls(problem.network, self.settings):
            return in_windows(problem, start, at_once, self.settings)
        return at_once(problem, start, self.settings.time_limit)

    def _method(self, problem: Problem) -> Method:
        if are_apart(problem.network, self.settings):
            return self._period_by_period
        if problem.network.feature(Switches):
            return self._switching
        return self._discrete if problem.network.discrete else self._direct
