"""What the scenarios share that seek the most power that the network can carry, also with N-1 security."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple

from pydantic import Field, create_model

from opfstudy.case.outages import OutageList
from opfstudy.grid.elements import Id
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.methods.abilities import EVERY_NEED, Ability
from opfstudy.model.terms.capacity.data import CAPACITY, FirmCapacity
from opfstudy.scenarios.base import Scenario
from opfstudy.scenarios.flows import require_flow
from opfstudy.schema.regions import find_area
from opfstudy.schema.section import Label, OneOrMore, Text
from opfstudy.schema.selectors import bus_position

_INSECURE = {"dc": {Need.BRANCH_SERIES}, "ac": {Need.BRANCH_SERIES, Need.DISCRETE, Need.COMMITMENT}}


class CapabilityScenario(Scenario):
    abilities: ClassVar = {"hosting, transfer": Ability(EVERY_NEED - {Need.MONEY}, formulations=("ac", "dc"))}

    outages: OutageList | None = Field(None, description="The dispatch must survive each with no corrective action.")
    ratings: Literal["normal", "emergency"] = Field("emergency", description="Which hold after an outage.")
    cover: Literal["slack", "capacity"] = Field(
        "slack", description="Who covers losses and lost units: the `slack`, or all by their `capacity`."
    )

    def examine(self) -> None:
        if self.outages is None and (keys := self.given("ratings", "cover")):
            raise self.error(keys[0], "belongs with 'outages'")

    @property
    def quantities(self) -> list[str]:
        return [CAPACITY]

    def listed(self, network: Network) -> list[Outage]:
        return self.outages.found(network) if self.outages else []

    def notes(self, network: Network) -> Iterator[str]:
        return self.outages.notes(network) if self.outages else iter(())

    @property
    def runs_flows_from_a_dispatch(self) -> bool:
        return bool(self.outages)

    def check_against(self, network: Network) -> None:
        for refusal in self.abilities["hosting, transfer"].refusals(network):
            raise self.error("kind", f"'{self.kind}' {refusal}")
        if self.outages:
            if not self.listed(network):
                raise self.error("outages", "names no element to take out")
            require_flow(network, self, "outages", False)
            for refusal in Ability(EVERY_NEED - _INSECURE[network.formulation]).refused_features(network):
                raise self.error("outages", f"a secure dispatch {refusal}")


class AtBus(NamedTuple):
    bus: Id
    name: str = ""  # if the study calls it by that

    @property
    def label(self) -> str:
        return f"bus {self.name or self.bus}"


class Hosting(CapabilityScenario):
    """For each bus, the most that a new unit there can give in every period, at no reactive power."""

    kind: Literal["hosting"] = Field(description="`hosting`.")
    buses: OneOrMore[Label] | None = Field(None, description="Each is a run; by default every bus.")

    def sites(self, network: Network) -> list[AtBus]:
        if self.buses is None:
            return [AtBus(bus.id) for bus in network.buses if bus.numbers]
        positions = [bus_position(network, bus, self, "buses") for bus in self.buses]
        return [
            AtBus(bus) if isinstance(bus, int) else AtBus(network.buses[i].id, bus)
            for bus, i in zip(self.buses, positions, strict=True)
        ]

    def labels(self, network: Network) -> list[str]:
        return [site.label for site in self.sites(network)]

    def side_cases(self, network: Network) -> list[tuple[AtBus]]:
        """All but the first bus, which is the study's own task."""
        return [(site,) for site in self.sites(network)[1:]]

    def check_against(self, network: Network) -> None:
        super().check_against(network)
        buses = [site.bus for site in self.sites(network)]
        if len(set(buses)) < len(buses):
            raise self.error("buses", "names a bus twice")


if TYPE_CHECKING:
    _WithFrom = CapabilityScenario
else:  # `from` is one of Python's own words
    _WithFrom = create_model(
        "From", __base__=CapabilityScenario, **{"from": (Text, Field(description="The area that sends."))}
    )


class Transfer(_WithFrom):
    """The most that one area can send to another in every period. Any other area serves its own load."""

    kind: Literal["transfer"] = Field(description="`transfer`.")
    to: Text = Field(description="The area that receives.")

    @property
    def source(self) -> str:
        return getattr(self, "from")

    def labels(self, network: Network) -> list[str]:
        return [f"{self.source} to {self.to}"]

    def firm_capacity(self, network: Network) -> FirmCapacity:
        source, sink = find_area(self.source, network, self, "from"), find_area(self.to, network, self, "to")
        if source.buses & sink.buses:
            raise self.error("to", f"'{self.source}' and '{self.to}' have buses in common")
        ends = source.buses | sink.buses
        areas = network.areas if {source, sink} <= {*network.areas} else network.own_areas
        others = (replace(area, buses=area.buses - ends) for area in areas if area.within is None)
        return FirmCapacity(exporter=source, bystanders=tuple(area for area in others if area.buses))

    def check_against(self, network: Network) -> None:
        super().check_against(network)
        self.firm_capacity(network)
