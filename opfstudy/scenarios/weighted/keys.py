"""`scenario: weighted`."""

from typing import Literal

from pydantic import Field

from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.methods.abilities import Ask
from opfstudy.scenarios.base import Scenario
from opfstudy.scenarios.weights import Weights, above_zero, require_weighable


class Weighted(Scenario):
    """One weighted sum of objectives, minimised once. The run's `objective` is that sum."""

    ask = Ask.OPTIMUM

    kind: Literal["weighted"] = Field(description="`weighted`.")
    weights: Weights = Field(description="A weight for each objective, like `{cost: 1, voltage_deviation: 100}`.")

    @property
    def quantities(self) -> list[str]:
        return list(above_zero(self.weights))

    @property
    def takes_outcomes(self) -> bool:
        return True

    def only_problem(self, network: Network) -> Problem:
        return Problem(network, above_zero(self.weights))

    def labels(self, network: Network) -> list[str]:
        return [self.kind]

    def check_against(self, network: Network) -> None:
        require_weighable(network, self.weights, self)
