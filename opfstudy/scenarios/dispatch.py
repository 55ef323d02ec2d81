"""From a study to the scenario that answers it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.methods.base import Settings
from opfstudy.methods.bound.verdict import with_bound
from opfstudy.methods.diagnosis import diagnosed
from opfstudy.methods.plan import method_for
from opfstudy.results.answer import Answer
from opfstudy.scenarios import contingency, expansion, loadability, planning, power_flow, single
from opfstudy.scenarios.cache import ScenarioCache
from opfstudy.scenarios.compromise import scenario as compromise
from opfstudy.study.load import EXACT, POLISHED
from opfstudy.study.questions.choice import Scenario
from opfstudy.study.questions.compromise import Compromise
from opfstudy.study.questions.contingency import Contingency
from opfstudy.study.questions.expansion import Expansion
from opfstudy.study.questions.planning import Loadability, Planning
from opfstudy.study.questions.power_flow import PowerFlow
from opfstudy.study.questions.single import Single

_SCENARIOS: dict[type, Callable[..., Iterator[Answer]]] = {
    Single: single.answers,
    PowerFlow: power_flow.answers,
    Compromise: compromise.answers,
    Loadability: loadability.answers,
    Planning: planning.answers,
    Expansion: expansion.answers,
}


MOST_FLOWS_AT_A_TIME = 32
LEAST_TASKS = 50


def separate_outages(scenario: Scenario, network: Network) -> list[tuple[Outage, ...]]:
    """The outages that can be answered apart from the rest of the study, in the order of their runs.

    A power flow takes less time than it takes to hand a task over and keep it. So many of them go in groups.
    """
    if not isinstance(scenario, Contingency) or scenario.mode == "secure":
        return []
    outages, size = scenario.listed(network), 1
    if scenario.mode == "screen" and network.periods == 1:
        size = min(max(len(outages) // LEAST_TASKS, 1), MOST_FLOWS_AT_A_TIME)
    return [tuple(outages[first : first + size]) for first in range(0, len(outages), size)]


def answers(
    scenario: Scenario, network: Network, settings: Settings, *, outages: Sequence[Outage], cache: ScenarioCache
) -> Iterator[Answer]:
    """The answers for some of the separate outages, or else all the others.

    Each comes with a reason if it has no solution, and with what was solved beside it.
    """
    if settings.solver == "pso":
        method = method_for(settings)  # a swarm's memory must not carry over
    else:
        method = cache.method.get((scenario.quantities, settings), lambda: method_for(settings))
    if isinstance(scenario, Contingency):
        found = contingency.answers(scenario, network, method, only=outages, cache=cache)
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
    if settings.bound:
        bounded, warnings = with_bound(answer.solution, settings.time_limit)
        answer = replace(answer, solution=bounded, warnings=answer.warnings + warnings)
    yield answer
    if solution.polished:
        yield Answer(POLISHED.format(answer.label), solution.polished, {"polish_of": answer.label})
    if solution.exact:
        yield Answer(EXACT.format(answer.label), solution.exact, group="exact")
