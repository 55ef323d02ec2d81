"""From a study to the scenario that answers it."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.methods.base import Method, Settings
from opfstudy.methods.choice import method_for
from opfstudy.methods.diagnosis import diagnosed
from opfstudy.scenarios import contingency, loadability, planning, single
from opfstudy.scenarios.answer import Answer
from opfstudy.scenarios.compromise import scenario as compromise
from opfstudy.study.load import EXACT, POLISHED
from opfstudy.study.questions.choice import Scenario
from opfstudy.study.questions.compromise import Compromise
from opfstudy.study.questions.contingency import Contingency
from opfstudy.study.questions.planning import Loadability, Planning
from opfstudy.study.questions.single import Single

_SCENARIOS: dict[type, Callable[..., Iterator[Answer]]] = {
    Single: single.answers,
    Compromise: compromise.answers,
    Contingency: contingency.answers,
    Loadability: loadability.answers,
    Planning: planning.answers,
}


_kept: list[tuple[object, Method]] = []


def pieces(scenario: Scenario, network: Network) -> list[Outage | None]:
    """The parts of a study that can be answered apart, in the order of their runs."""
    if isinstance(scenario, Contingency) and scenario.mode != "secure":
        return [None, *scenario.listed(network)]
    return [None]


def _method(scenario: Scenario, settings: Settings) -> Method:
    """The points of a sweep share one method, and so its compiled model. A swarm's memory must not carry over."""
    key = scenario.quantities, settings
    if not _kept or _kept[0][0] != key or settings.solver == "pso":
        _kept[:] = [(key, method_for(settings))]
    return _kept[0][1]


def answers(scenario: Scenario, network: Network, settings: Settings, piece: Outage | None) -> Iterator[Answer]:
    """The scenario's answers, each with a reason if it has no solution, and with what was solved beside it."""
    for answer in _SCENARIOS[type(scenario)](scenario, network, _method(scenario, settings), *[piece] * bool(piece)):
        solution = answer.solution
        if answer.shelf != "runs":
            yield answer
            continue
        if solution.point is None and not answer.explained:
            seconds = settings.time_limit - solution.solve_seconds
            answer = replace(answer, solution=diagnosed(solution, seconds))
        yield answer
        if solution.polished:
            yield Answer(POLISHED.format(answer.label), solution.polished, {"polish_of": answer.label})
        if solution.exact:
            yield Answer(EXACT.format(answer.label), solution.exact, shelf="exact")
