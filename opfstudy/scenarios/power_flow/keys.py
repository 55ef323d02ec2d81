"""`scenario: power-flow`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from pydantic import Field

from opfstudy.case.controls import with_free_shunt, with_free_tap
from opfstudy.errors import enumerated
from opfstudy.grid.adjustments import band_controls
from opfstudy.grid.network import Network
from opfstudy.grid.response import Cover
from opfstudy.scenarios.base import Scenario
from opfstudy.scenarios.flows import require_flow
from opfstudy.schema.section import OneOrMore

_VARIABLES = {"taps": "ratio", "shunts": "susceptance"}


class AtSetPoints(Scenario):
    """The flow at the case's own set points, with the limits that it breaks. It needs no costs."""

    kind: Literal["power-flow"] = Field(description="`power-flow`.")
    cover: Cover = Field(
        "slack", description="Who covers what the set points lack: the `slack`, or all by `capacity` or `headroom`."
    )
    reactive_limits: bool = Field(False, description="A unit at its reactive limit lets its voltage go.")
    adjust: OneOrMore[Literal["taps", "shunts"]] = Field(
        [], description="These move until their voltages are within the bands that the case gives them."
    )

    @property
    def adjusted_variables(self) -> tuple[str, ...]:
        return tuple(_VARIABLES[kind] for kind in self.adjust)

    @property
    def quantities(self) -> list[str]:
        return ["losses"]

    @property
    def optimises(self) -> bool:
        return False

    def labels(self, network: Network) -> list[str]:
        return [self.kind]

    def extended(self, network: Network, emergency_scale: float | None) -> Network:
        """What is adjusted becomes a control, so that the results show where it stands."""
        if "taps" in self.adjust:
            branches = (
                with_free_tap(each) if each.tap_changer and each.tap_changer.band and not each.ratio_range else each
                for each in network.branches
            )
            network = replace(network, branches=tuple(branches))
        if "shunts" in self.adjust:
            buses = (
                with_free_shunt(bus) if bus.switched_shunt and bus.switched_shunt.band else bus for bus in network.buses
            )
            network = replace(network, buses=tuple(buses))
        return network

    def warnings(self, network: Network) -> Iterator[str]:
        for kind in self.adjust:
            moving = {control.place for control in band_controls(network, (_VARIABLES[kind],))}
            if kind == "taps":
                automatic = {k: str(each) for k, each in enumerate(network.branches) if each.tap_changer}
            else:
                automatic = {i: str(bus) for i, bus in enumerate(network.buses) if bus.switched_shunt}
            if not automatic:
                yield f"'adjust' moves no {kind}: the case has none under automatic control."
            elif held := [name for place, name in automatic.items() if place not in moving]:
                cause = "they keep the voltage of no bus in service, or 'controls' gives them another range"
                yield f"These {kind} are not adjusted, since {cause}: {enumerated(held)}."

    def check_against(self, network: Network) -> None:
        require_flow(network, self, "kind", self.reactive_limits)
        if self.adjust and network.formulation != "ac":
            raise self.error("adjust", "the formulation 'dc' has no voltages to keep")
