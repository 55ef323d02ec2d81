"""The key `capability` of a unit."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field

from opfstudy.features.capability_curves.data import Capability, CapabilityCurves, UnitCapability
from opfstudy.grid.network import Network
from opfstudy.schema.feature_keys import RowKeys
from opfstudy.schema.section import Positive, Section


class Machine(Section):
    """A key that is left out keeps the value that the case has."""

    s_mva: Positive | None = Field(None, description="The rated apparent power; a new curve needs it.")
    xs_pu: Positive | None = Field(None, description="The synchronous reactance on the system's base; at first 1.")
    power_factor: Annotated[Positive, Field(le=1)] | None = Field(None, description="The rated one; at first 0.9.")

    def over(self, present: Capability | None, base_mva: float) -> Capability:
        if not (present or self.s_mva):
            raise self.error(None, "needs the key 's_mva'")
        present = present or Capability(rating=0.0, reactance=1.0, power_factor=0.9)
        return Capability(
            rating=self.s_mva / base_mva if self.s_mva else present.rating,
            reactance=self.xs_pu or present.reactance,
            power_factor=self.power_factor or present.power_factor,
        )


class CapabilityKeys(RowKeys):
    within = "generators"

    capability: Machine | None = Field(None, description="A capability curve, which holds beside the ranges.")

    def applied(self, network: Network, position: int) -> Network:
        if not self.capability:
            return network
        curves, unit = CapabilityCurves.of(network), network.generators[position].id
        own = curves.by_unit.get(unit, UnitCapability())
        own = replace(own, curve=self.capability.over(own.curve, network.base_mva))
        return network.with_feature(curves.with_unit(unit, own))
