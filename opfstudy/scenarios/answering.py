"""From a study to the scenario that answers it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from opfstudy.grid.network import Network
from opfstudy.methods.base import Settings
from opfstudy.methods.bound.verdict import with_bound
from opfstudy.methods.copies.uncertainty import Uncertainty
from opfstudy.methods.diagnosis import diagnosed
from opfstudy.methods.plan import method_for
from opfstudy.results.answer import Answer
from opfstudy.results.records import EXACT, POLISHED
from opfstudy.scenarios.base import Scenario, SideCase, Work
from opfstudy.scenarios.building import with_what_is_built
from opfstudy.scenarios.cache import ScenarioCache


def answers(
    scenario: Scenario,
    network: Network,
    settings: Settings,
    *,
    side_cases: Sequence[SideCase],
    cache: ScenarioCache,
    uncertainty: Uncertainty | None = None,
) -> Iterator[Answer]:
    """The answers for some of the side cases, or else all the others.

    Each comes with a reason if it has no solution, and with what was solved beside it.
    """
    if settings.traits.is_random:  # a swarm's earlier points must not carry over
        method = method_for(settings)
    else:
        method = cache.method.get((scenario.quantities, settings), lambda: method_for(settings))
    work = Work(method, side_cases, cache.shared, settings.spread, uncertainty)
    for answer in map(with_what_is_built, vars(scenario.file("run"))["answers"](scenario, network, work)):
        if answer.group == "runs":
            yield from _completed(answer, settings if scenario.optimises else replace(settings, bound=None))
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
