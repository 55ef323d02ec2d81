"""The keys `ramp_mw` and `initial_mw` of a unit."""

from dataclasses import replace
from typing import Any

from pydantic import Field

from opfstudy.errors import enumerated
from opfstudy.features.ramps.data import Ramp, Ramps
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.schema.document import Keys, Place
from opfstudy.schema.feature_keys import RowKeys
from opfstudy.schema.section import NonNegative, Number, Section, shown


class Rates(Section):
    """In MW per hour. One number stands for both directions."""

    up: NonNegative | None = Field(None, description="The most that the output may rise.")
    down: NonNegative | None = Field(None, description="The most that it may fall.")

    @classmethod
    def spelled_out(cls, value: Any, place: Place) -> Keys:
        if not isinstance(value, int | float):
            raise place.error(f"should be a number, or {{up: ..., down: ...}}, not {shown(value)}")
        keys = Keys(place)
        keys["up"] = keys["down"] = value
        return keys

    def over(self, present: Range, base_mva: float) -> Range:
        fall = present.low if self.down is None else -self.down / base_mva
        rise = present.high if self.up is None else self.up / base_mva
        return Range(fall, rise)


class RampKeys(RowKeys):
    within = "generators"

    ramp_mw: Rates | None = Field(None, description="How fast the output may change between periods.")
    initial_mw: Number | None = Field(None, description="The output before the first period, where ramps start.")

    def applied(self, network: Network, position: int) -> Network:
        if not self.given("ramp_mw", "initial_mw"):
            return network
        ramps, unit = Ramps.of(network), network.generators[position].id
        ramp = ramps.by_unit.get(unit, Ramp())
        if self.ramp_mw:
            ramp = replace(ramp, per_hour=self.ramp_mw.over(ramp.per_hour, network.base_mva))
        if self.initial_mw is not None:
            ramp = replace(ramp, initial=self.initial_mw / network.base_mva)
        return network.with_feature(ramps.with_unit(unit, ramp))


def completed(network: Network, file: Section) -> Network:
    """Keep only the units that have a rate, and say what that leaves out."""
    ramps, unused = Ramps.of(network), []
    for g, ramp in ramps.at(network).items():
        if ramp.per_hour == FREE and ramp.initial is not None:
            raise file.error("generators", f"initial_mw has no effect on {network.generators[g]}, which has no ramp_mw")
        if ramp.per_hour == FREE and ramp.is_listed_in_case:
            unused.append(network.generators[g].id)
    if unused and network.periods > 1:
        warning = f"The case's ramp rates are not limits here; give 'ramp_mw' to unit {enumerated(unused)}."
        network = network.warned(warning)
    limited = {unit: ramp for unit, ramp in ramps.by_unit.items() if ramp.per_hour != FREE}
    return network.replacing(Ramps, ramps.with_only(limited))
