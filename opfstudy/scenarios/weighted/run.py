"""The least weighted sum."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.methods.base import progress
from opfstudy.results.answer import Answer
from opfstudy.scenarios.base import Work
from opfstudy.scenarios.outcomes import answer_to
from opfstudy.scenarios.weighted.keys import Weighted


def answers(scenario: Weighted, network: Network, work: Work) -> Iterator[Answer]:
    progress.info(scenario.kind)
    yield answer_to(scenario.only_problem(network), scenario.kind, work, weights=scenario.weights)
