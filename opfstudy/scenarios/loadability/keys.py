"""`scenario: loadability`."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from opfstudy.case.measurable import require_data
from opfstudy.errors import suggest
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.methods.abilities import EVERY_NEED, Ability
from opfstudy.scenarios.base import Scenario
from opfstudy.schema.section import Count, Positive, Section

INITIAL, LOADABILITY, MAXIMUM = "initial load", "loadability", "maximum load"


class LoadGrowth(Scenario):
    """The keys of every scenario that starts from the maximum loadability point."""

    power_factor: Annotated[Positive, Field(le=1)] = Field(
        0.8, description="The lowest power factor of a grown load. One that is lower already may keep its own."
    )
    starts: Count = Field(20, description="Starting points for the maximum loadability, which has many local optima.")
    share: Annotated[Positive, Field(le=0.5)] = Field(
        0.4, description="The share of each area's buses that count as strong, and as many as weak."
    )
    count: dict[str, Count] = Field(
        {}, description="In place of `share`, by area: how many are strong, and as many weak."
    )

    def check_against(self, network: Network) -> None:
        require_data(network, "cost", self, "kind")
        if network.periods > 1 or set(network.profile) - {1 + 1j} or any(bus.schedule for bus in network.buses):
            raise self.error("kind", "takes one loading, and the case has a demand profile")
        self.require_ability(self.kind, network, key="kind")
        if not (network.demand.real > 0).any():
            raise self.error("kind", "the case has no load that could grow")
        for name in self.count:
            require_area(name, network, self, "count")


def require_area(name: str, network: Network, section: Section, key: str) -> None:
    if name not in (names := dict.fromkeys(network.area_of.values())):
        raise section.error(key, f"there is no area '{name}'{suggest(name, names)}")


class Loadability(LoadGrowth):
    """The least cost at the initial load, the maximum loadability point, and the least cost there."""

    abilities: ClassVar = {
        "loadability": Ability(EVERY_NEED - {Need.LINKED_PERIODS, Need.COMMITMENT, Need.MONEY}, formulations=("ac",))
    }
    compared = INITIAL, MAXIMUM

    kind: Literal["loadability"] = Field(description="`loadability`.")

    def labels(self, network: Network) -> list[str]:
        return [INITIAL, LOADABILITY, MAXIMUM]
