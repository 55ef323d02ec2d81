"""From a study to the scenario that answers it."""

from collections.abc import Callable, Iterator

from opfstudy.methods.choice import method_for
from opfstudy.scenarios import loadability, planning, single
from opfstudy.scenarios.answer import Answer
from opfstudy.scenarios.compromise import scenario as compromise
from opfstudy.study.load import EXACT, POLISHED, Study
from opfstudy.study.questions.compromise import Compromise
from opfstudy.study.questions.planning import Loadability, Planning
from opfstudy.study.questions.single import Single

_SCENARIOS: dict[type, Callable[..., Iterator[Answer]]] = {
    Single: single.answers,
    Compromise: compromise.answers,
    Loadability: loadability.answers,
    Planning: planning.answers,
}


def answers(study: Study) -> Iterator[Answer]:
    scenario = study.file.scenario
    for answer in _SCENARIOS[type(scenario)](scenario, study.network, method_for(study.settings)):
        yield answer
        if answer.shelf != "runs":
            continue
        if polished := answer.solution.polished:
            yield Answer(POLISHED.format(answer.label), polished, {"polish_of": answer.label})
        if exact := answer.solution.exact:
            yield Answer(EXACT.format(answer.label), exact, shelf="exact")
