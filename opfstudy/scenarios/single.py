"""The least cost, emission, losses or reactive output."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.methods.base import Method, progress
from opfstudy.scenarios.answer import Answer
from opfstudy.study.questions.single import Single


def answers(scenario: Single, network: Network, method: Method) -> Iterator[Answer]:
    progress.info("least %s", scenario.quantity)
    yield Answer(scenario.kind, method.solve(Problem(network, {scenario.quantity: 1.0})))
