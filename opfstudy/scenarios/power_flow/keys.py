"""`scenario: power-flow`."""

from typing import Literal

from pydantic import Field

from opfstudy.grid.network import Network
from opfstudy.grid.response import Cover
from opfstudy.scenarios.base import Scenario
from opfstudy.schema.section import Section


class AtSetPoints(Scenario):
    """The flow at the case's own set points, with the limits that it breaks. It needs no costs."""

    kind: Literal["power-flow"] = Field(description="`power-flow`.")
    cover: Cover = Field(
        "slack", description="Who covers what the set points lack: the `slack`, or all by `capacity` or `headroom`."
    )
    reactive_limits: bool = Field(False, description="A unit at its reactive limit lets its voltage go.")

    @property
    def quantities(self) -> list[str]:
        return ["losses"]

    @property
    def optimises(self) -> bool:
        return False

    def labels(self, network: Network) -> list[str]:
        return [self.kind]

    def check_against(self, network: Network) -> None:
        require_flow(network, self, "kind", self.reactive_limits)


def require_flow(network: Network, section: Section, key: str, reactive_limits: bool) -> None:
    if network.formulation == "balance" or network.references != "island":
        other = "; 'scenario: evaluate' checks a dispatch against one balance" * (network.formulation == "balance")
        raise section.error(key, f"runs power flows, which need a network with one reference in each island{other}")
    if reactive_limits and network.formulation != "ac":
        raise section.error("reactive_limits", "the formulation 'dc' has no reactive power")
