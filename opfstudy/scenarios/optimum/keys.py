"""The scenarios with one objective."""

from typing import TYPE_CHECKING, ClassVar, Literal

from pydantic import Field

from opfstudy.case.measurable import require_data
from opfstudy.grid.curves import Piecewise
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import QUANTITIES, needs_of
from opfstudy.methods.abilities import EVERY_NEED, Ability, Ask, Question
from opfstudy.scenarios.base import Scenario
from opfstudy.schema.section import Text

if TYPE_CHECKING:
    Kind = str
else:
    Kind = Literal[("economic", "emission", *(name.replace("_", "-") for name in QUANTITIES))]


class Optimum(Scenario):
    """One objective, minimised or maximised once."""

    ask = Ask.OPTIMUM
    abilities: ClassVar = {"maximise": Ability(EVERY_NEED - {Need.DISCRETE, Need.COMMITMENT})}

    kind: Kind = Field(description="`economic`, `emission`, `losses`, `reactive`, `voltage-deviation` or `l-index`.")
    pollutant: Text | None = Field(None, description="For `emission`: one pollutant in place of their sum.")
    maximise: bool = Field(
        False, description="Seek the most in place of the least. The run is then `max cost`, `max emission` and so on."
    )

    compare_isolated: bool = Field(False, description="Two runs: `isolated`, without the ties, and `tied`.")

    def examine(self) -> None:
        if self.pollutant and self.kind != "emission":
            raise self.error("pollutant", "belongs to the scenario 'emission' only")

    @property
    def quantity(self) -> str:
        return self.pollutant or ("cost" if self.kind == "economic" else self.kind.replace("-", "_"))

    @property
    def quantities(self) -> list[str]:
        return [self.quantity]

    @property
    def question(self) -> Question:
        return super().question._replace(maximises=self.maximise)

    @property
    def takes_outcomes(self) -> bool:
        return not (self.maximise or self.compare_isolated)

    def problem(self, network: Network) -> Problem:
        return Problem(network, {self.quantity: -1.0 if self.maximise else 1.0})

    def only_problem(self, network: Network) -> Problem:
        if self.compare_isolated:
            raise self.error("compare_isolated", "takes two models")
        return self.problem(network)

    def labels(self, network: Network) -> list[str]:
        if self.compare_isolated:
            return ["isolated", "tied"]
        return [f"max {self.quantity}" if self.maximise else self.kind]

    def check_against(self, network: Network) -> None:
        require_data(network, self.quantity, self, "pollutant")
        if self.compare_isolated and network.formulation == "balance":
            raise self.error("compare_isolated", "one balance has no ties; use the formulation 'ac' or 'dc'")
        if self.compare_isolated and not network.ties:
            raise self.error("compare_isolated", "the case has no tie between areas")
        if self.maximise:
            self._require_smooth(network)

    def _require_smooth(self, network: Network) -> None:
        """The models of segments and of offers bound a curve from below, which is exact only where less is better."""
        self.require_ability("maximise", network, key="maximise")
        if Need.EPIGRAPH in needs_of(self.quantities):
            raise self.error("maximise", f"'{self.kind}' can only be minimised")
        for unit in network.generators:
            curves = unit.curves.segments[0].curves(self.quantity) + [unit.reactive_cost] * (self.quantity == "cost")
            if any(isinstance(curve, Piecewise) for curve in curves):
                what = "offer" if self.quantity == "cost" else "emission curve"
                raise self.error("maximise", f"the piecewise-linear {what} of {unit} can only be minimised")
