"""From a study to the scenario that answers it."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.methods.base import Settings
from opfstudy.methods.choice import method_for
from opfstudy.methods.diagnosis import diagnosed
from opfstudy.scenarios import contingency, loadability, planning, single
from opfstudy.scenarios.answer import Answer
from opfstudy.scenarios.cache import ScenarioCache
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
    Loadability: loadability.answers,
    Planning: planning.answers,
}


def separate_outages(scenario: Scenario, network: Network) -> list[Outage]:
    """The outages that can be answered apart from the rest of the study, in the order of their runs."""
    return scenario.listed(network) if isinstance(scenario, Contingency) and scenario.mode != "secure" else []


def answers(
    scenario: Scenario, network: Network, settings: Settings, *, outage: Outage | None, cache: ScenarioCache
) -> Iterator[Answer]:
    """The answer for one of the separate outages, or else all the others.

    Each comes with a reason if it has no solution, and with what was solved beside it.
    """
    if settings.solver == "pso":
        method = method_for(settings)  # a swarm's memory must not carry over
    else:
        method = cache.method.get((scenario.quantities, settings), lambda: method_for(settings))
    if isinstance(scenario, Contingency):
        found = contingency.answers(scenario, network, method, only=outage, cache=cache)
    else:
        found = _SCENARIOS[type(scenario)](scenario, network, method)
    for answer in found:
        if answer.group == "runs":
            yield from _completed(answer, settings)
        else:
            yield answer


def _completed(answer: Answer, settings: Settings) -> Iterator[Answer]:
    solution = answer.solution
    if solution.point is None and not answer.explained:
        answer = replace(answer, solution=diagnosed(solution, settings.time_limit - solution.solve_seconds))
    yield answer
    if solution.polished:
        yield Answer(POLISHED.format(answer.label), solution.polished, {"polish_of": answer.label})
    if solution.exact:
        yield Answer(EXACT.format(answer.label), solution.exact, group="exact")
