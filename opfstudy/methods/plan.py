"""Chooses the solver for a study and the method for each of its problems, or says why none can take it."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from opfstudy.features.storage.keeping import with_least_spill
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.methods import refusals
from opfstudy.methods.abilities import Ask, Question
from opfstudy.methods.base import Method, Settings, with_time_limit
from opfstudy.methods.continuous.direct import Direct
from opfstudy.methods.discrete.directions import DirectionSearch
from opfstudy.methods.discrete.segments import DiscreteSearch
from opfstudy.methods.discrete.switching import Switching
from opfstudy.methods.horizon.periods import PeriodByPeriod, are_independent
from opfstudy.methods.horizon.rolling import in_windows, rolls
from opfstudy.methods.published.area_by_area import AreaByArea
from opfstudy.methods.published.swarm.trials import Swarm
from opfstudy.methods.search.support import has_master
from opfstudy.model.terms.switches.data import Switches

_DATA_CHECKS = {
    "highs": (refusals.not_quadratic,),
    "milp": (refusals.no_linear_pieces,),
    "pso": (refusals.no_power_flow, refusals.overlapping_fuels),
    "two-stage-lp": (refusals.no_power_flow,),
    "area-by-area": (refusals.inseparable,),
}


def unsupported(solver: str, question: Question, network: Network) -> Iterator[str]:
    """Why a solver cannot take a study: by its traits, and by what only the study's own data shows."""
    yield from refusals.refusals(solver, question, network)
    for data_check in _DATA_CHECKS.get(solver, ()):
        yield from data_check(question, network)


def is_linear_program(question: Question, network: Network) -> bool:
    return not any(unsupported("highs", question, network)) and not any(refusals.not_linear(question, network))


def milp_can_prove(question: Question, network: Network, given: Collection[str]) -> bool:
    """Whether `milp` can prove the optimum.

    Of the solver's keys that are `given`, `options`, `starts` and `max_nodes` ask for Ipopt and branching instead.
    """
    is_free = not {"options", "starts", "max_nodes"} & {*given}
    return network.discrete and is_free and not any(unsupported("milp", question, network))


def automatic(question: Question, network: Network, given: Collection[str]) -> str:
    """The solver that `auto` stands for."""
    if question.ask is Ask.SWITCHING:
        return "bonmin"
    if refusals.always_has_a_master(question, network):
        return "ipopt" if network.formulation == "ac" else "milp"
    if is_linear_program(question, network) and not {"options", "starts"} & {*given}:
        return "highs"
    return "milp" if milp_can_prove(question, network, given) else "ipopt"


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


def _committed(problem: Problem, start: Point | None, settings: Settings) -> Solution:
    from opfstudy.methods.discrete.ac_commitment import AcCommitment  # HiGHS is imported only when it is needed
    from opfstudy.methods.discrete.subproblems import Dispatch, by_outer_approximation

    dispatch = Dispatch(settings, method_for)
    if has_master(problem):
        return by_outer_approximation(problem, start, settings, dispatch.by_own_solver)
    return AcCommitment(problem, settings, dispatch).solve()
