"""`scenario: power-flow`."""

from typing import Literal

from pydantic import Field

from opfstudy.grid.network import Network
from opfstudy.grid.response import Cover
from opfstudy.scenarios.base import Scenario
from opfstudy.scenarios.flows import require_flow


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
