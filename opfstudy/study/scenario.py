"""The key `scenario`: the question that a study asks."""

from typing import ClassVar, Literal

from pydantic import Field

from opfstudy.errors import suggest
from opfstudy.grid.curves import Piecewise
from opfstudy.grid.network import Network
from opfstudy.grid.problem import QUANTITIES
from opfstudy.study.section import Section, Text


def require_data(network: Network, quantity: str, section: Section, key: str) -> None:
    """Refuse a quantity that this network cannot measure."""
    if quantity == "cost":
        if not network.priced:
            raise section.error(key, "the case has no costs; give its units a 'cost' under 'generators'")
        for unit in network.generators:
            if any(
                isinstance(curve, Piecewise) and not curve.convex for curve in (unit.cost, unit.reactive_cost)
            ):
                raise section.error(
                    key, f"the piecewise-linear cost of {unit} is not convex; its slopes must rise"
                )
    elif quantity not in ("losses", "reactive") and not network.pollutants:
        raise section.error(key, "the case has no emission data; give its units 'emissions' under 'generators'")
    elif quantity not in (*QUANTITIES, *network.pollutants):
        raise section.error(key, f"no unit emits '{quantity}'{suggest(quantity, network.pollutants)}")


class Single(Section):
    """One objective, minimised once."""

    shorthand: ClassVar[str] = "kind"
    kind: Literal["economic", "emission", "losses", "reactive"] = Field(
        description="Least cost, emission, branch losses, or total reactive output."
    )
    pollutant: Text | None = Field(None, description="For `emission`: one pollutant in place of their sum.")

    def examine(self) -> None:
        if self.pollutant and self.kind != "emission":
            raise self.error("pollutant", "belongs to the scenario 'emission' only")

    @property
    def quantity(self) -> str:
        return self.pollutant or ("cost" if self.kind == "economic" else self.kind)

    @property
    def labels(self) -> list[str]:
        """The labels of the runs, in the order in which they are solved."""
        return [self.kind]

    def suit(self, network: Network) -> None:
        """Refuse a network on which this question cannot be asked."""
        require_data(network, self.quantity, self, "pollutant")
