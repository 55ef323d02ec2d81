"""The scenarios with one objective."""

from typing import Literal

from pydantic import Field

from opfstudy.grid.network import Network
from opfstudy.study.questions.base import Question, require_data
from opfstudy.study.section import Text


class Single(Question):
    """One objective, minimised once."""

    kind: Literal["economic", "emission", "losses", "reactive"] = Field(
        description="Least cost, emission, branch losses, or total reactive output."
    )
    pollutant: Text | None = Field(None, description="For `emission`: one pollutant in place of their sum.")

    compare_isolated: bool = Field(False, description="Two runs: `isolated`, without the ties, and `tied`.")

    def examine(self) -> None:
        if self.pollutant and self.kind != "emission":
            raise self.error("pollutant", "belongs to the scenario 'emission' only")

    @property
    def quantity(self) -> str:
        return self.pollutant or ("cost" if self.kind == "economic" else self.kind)

    @property
    def quantities(self) -> list[str]:
        return [self.quantity]

    def labels(self, network: Network) -> list[str]:
        return ["isolated", "tied"] if self.compare_isolated else [self.kind]

    def suit(self, network: Network) -> None:
        require_data(network, self.quantity, self, "pollutant")
        if self.compare_isolated and network.formulation == "balance":
            raise self.error("compare_isolated", "one balance has no ties; use the formulation 'ac' or 'dc'")
        if self.compare_isolated and not network.ties:
            raise self.error("compare_isolated", "the case has no tie between areas")
