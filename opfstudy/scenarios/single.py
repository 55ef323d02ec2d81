"""The least, or the most, cost, emission, losses or reactive output."""

from collections.abc import Iterator

from opfstudy.grid.islands import isolated
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.methods.base import Method, progress
from opfstudy.results.answer import Answer
from opfstudy.study.questions.single import Single


def answers(scenario: Single, network: Network, method: Method) -> Iterator[Answer]:
    networks = [isolated(network), network] if scenario.compare_isolated else [network]
    for label, each in zip(scenario.labels(network), networks, strict=True):
        progress.info(label)
        yield Answer(label, method.solve(problem_of(scenario, each)))


def problem_of(scenario: Single, network: Network) -> Problem:
    return Problem(network, {scenario.quantity: -1.0 if scenario.maximise else 1.0})
