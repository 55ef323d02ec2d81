"""From a study to the scenario that answers it."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from opfstudy.methods.choice import method_for
from opfstudy.methods.diagnosis import diagnosed
from opfstudy.scenarios import contingency, loadability, planning, single
from opfstudy.scenarios.answer import Answer
from opfstudy.scenarios.compromise import scenario as compromise
from opfstudy.study.load import EXACT, POLISHED, Study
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


def answers(study: Study) -> Iterator[Answer]:
    """The scenario's answers, each with a reason if it has no solution, and with what was solved beside it."""
    scenario = study.file.scenario
    for answer in _SCENARIOS[type(scenario)](scenario, study.network, method_for(study.settings)):
        solution = answer.solution
        if answer.shelf != "runs":
            yield answer
            continue
        if solution.point is None and not answer.explained:
            seconds = study.settings.time_limit - solution.solve_seconds
            answer = replace(answer, solution=diagnosed(solution, seconds))
        yield answer
        if solution.polished:
            yield Answer(POLISHED.format(answer.label), solution.polished, {"polish_of": answer.label})
        if solution.exact:
            yield Answer(EXACT.format(answer.label), solution.exact, shelf="exact")
