"""Chooses the method for each problem of a study."""

from dataclasses import replace

from opfstudy.features.storage.keeping import with_least_spill
from opfstudy.grid.copies import Copies
from opfstudy.grid.feature import Need
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import Method, Settings, with_time_limit
from opfstudy.methods.continuous.direct import Direct
from opfstudy.methods.discrete.directions import DirectionSearch
from opfstudy.methods.discrete.segments import DiscreteSearch
from opfstudy.methods.discrete.switching import Switching
from opfstudy.methods.horizon.independence import are_independent
from opfstudy.methods.horizon.periods import PeriodByPeriod
from opfstudy.methods.horizon.rolling import in_windows, rolls
from opfstudy.methods.published.area_by_area import AreaByArea
from opfstudy.methods.published.swarm.trials import Swarm
from opfstudy.methods.search.support import has_master
from opfstudy.model.terms.switches.data import Switches


def method_for(settings: Settings) -> Method:
    if settings.solver == "two-stage-lp":
        from opfstudy.methods.published.two_stage.method import TwoStage  # HiGHS is imported only when it is needed

        return TwoStage(settings)
    if settings.solver == "pso":
        exact = replace(settings, solver="milp") if settings.exact_by_milp else settings.continuous()
        return Swarm(settings, exact=_ByProblem(exact))
    return AreaByArea(settings) if settings.solver == "area-by-area" else _ByProblem(settings)


class _ByProblem:
    """Chooses the method for each problem. A continuous solver never sees a discrete decision: a search makes it."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._direct, self._switching = Direct(settings.continuous()), Switching(settings)
        self._discrete, self._period_by_period = DiscreteSearch(settings), PeriodByPeriod(settings)

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1) -> Solution:
        def at_once(problem: Problem, start: Point | None, seconds: float) -> Solution:
            solution = searched(problem, start, seconds)
            return replace(solution, point=with_least_spill(problem, solution.point)) if solution.point else solution

        def searched(problem: Problem, start: Point | None, seconds: float) -> Solution:
            network = problem.network
            if Need.WHOLE_SIZES in network.needs:
                return _in_whole_steps(problem, replace(self.settings, time_limit=seconds))
            if Need.COMMITMENT in network.needs:
                return _committed(problem, start, replace(self.settings, time_limit=seconds))
            if network.exclusive_pairs and network.discrete and self._discrete.proves(problem):
                return with_time_limit(self._discrete, seconds).solve(problem, start)
            if network.exclusive_pairs:
                return DirectionSearch(problem, with_simultaneous_flows, self.settings, seconds).solve(start)
            return with_simultaneous_flows(problem, start, seconds)

        def with_simultaneous_flows(problem: Problem, start: Point | None, seconds: float) -> Solution:
            return with_time_limit(self._method(problem), seconds).solve(problem, start, starts)

        if rolls(problem.network, self.settings):
            return in_windows(problem, start, at_once, self.settings)
        return at_once(problem, start, self.settings.time_limit)

    def _method(self, problem: Problem) -> Method:
        if are_independent(problem.network, self.settings):
            return self._period_by_period
        if problem.network.feature(Switches):
            return self._switching
        return self._discrete if problem.network.discrete else self._direct


def _in_whole_steps(problem: Problem, settings: Settings) -> Solution:
    from opfstudy.methods.copies.together import together  # HiGHS is imported only when it is needed
    from opfstudy.methods.discrete.subproblems import Dispatch

    return together(Copies.of(problem), settings, Dispatch(settings, method_for))


def _committed(problem: Problem, start: Point | None, settings: Settings) -> Solution:
    from opfstudy.methods.discrete.ac_commitment import AcCommitment  # HiGHS is imported only when it is needed
    from opfstudy.methods.discrete.subproblems import Dispatch, by_outer_approximation

    dispatch = Dispatch(settings, method_for)
    if has_master(problem):
        return by_outer_approximation(problem, start, settings, dispatch.by_own_solver)
    return AcCommitment(problem, settings, dispatch).solve()
