"""From a study to the scenario that answers it."""

from collections.abc import Iterator

from opfstudy.methods.direct import Direct
from opfstudy.scenarios import single
from opfstudy.scenarios.answer import Answer
from opfstudy.study.load import Study


def answers(study: Study) -> Iterator[Answer]:
    return single.answers(study.file.scenario, study.network, Direct(study.settings))
