"""The least, or the most, cost, emission, losses or reactive output."""

from collections.abc import Iterator

from opfstudy.grid.islands import isolated
from opfstudy.grid.network import Network
from opfstudy.methods.base import progress
from opfstudy.results.answer import Answer
from opfstudy.scenarios.base import Work
from opfstudy.scenarios.optimum.keys import Optimum
from opfstudy.scenarios.outcomes import answer_to


def answers(scenario: Optimum, network: Network, work: Work) -> Iterator[Answer]:
    networks = [isolated(network), network] if scenario.compare_isolated else [network]
    for label, each in zip(scenario.labels(network), networks, strict=True):
        progress.info(label)
        yield answer_to(scenario.problem(each), label, work)
