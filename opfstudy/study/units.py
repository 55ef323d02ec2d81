"""The key `generators`."""

from dataclasses import replace
from math import inf
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from opfstudy.grid.capability import Capability
from opfstudy.grid.elements import Generator
from opfstudy.grid.network import Network
from opfstudy.grid.pieces import allowed
from opfstudy.grid.ranges import FREE, Range
from opfstudy.schema.curves import Cost, Emitter, FuelRow
from opfstudy.schema.document import Keys, Place, Real
from opfstudy.schema.section import NonNegative, Number, Positive, Rows, Section, Span, shown
from opfstudy.schema.selectors import OfUnit, Taken, bus_position


class Ramp(Section):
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
        return Range(fall, present.high if self.up is None else self.up / base_mva)


class Machine(Section):
    """A key that is left out keeps the value that the case has."""

    s_mva: Positive | None = Field(None, description="The rated apparent power; a new curve needs it.")
    xs_pu: Positive | None = Field(None, description="The synchronous reactance on the system's base; at first 1.")
    power_factor: Annotated[Positive, Field(le=1)] | None = Field(None, description="The rated one; at first 0.9.")

    def over(self, present: Capability | None, base_mva: float) -> Capability:
        if not (present or self.s_mva):
            raise self.error(None, "needs the key 's_mva'")
        present = present or Capability(0.0, 1.0, 0.9)
        rating = self.s_mva / base_mva if self.s_mva else present.rating
        return Capability(rating, self.xs_pu or present.reactance, self.power_factor or present.power_factor)


def _held(value: Any) -> Any:
    if value != "free" and not (type(value) in (int, Real) and 0 < value <= 2):
        raise ValueError(f"should be a voltage in per unit, or 'free', not {shown(value)}")
    return value


class UnitRow(Emitter, OfUnit):
    new: bool = Field(
        False,
        description="Adds the unit, from 0 MW with no other limit. Implied with no `case`.",
    )
    p_mw: Span | None = Field(None, description="The range of active output.")
    q_mvar: Span | None = Field(None, description="The range of reactive output.")
    vm_pu: Annotated[Positive | Literal["free"], BeforeValidator(_held)] | None = Field(
        None, description="The voltage at which the unit holds its bus, or `free` for the bus's own band."
    )
    cost: Cost | None = Field(None, description="Replaces the unit's whole cost of active output.")
    ramp_mw: Ramp | None = Field(None, description="How fast the output may change between periods.")
    initial_mw: Number | None = Field(None, description="The output before the first period, where ramps start.")
    capability: Machine | None = Field(None, description="A capability curve, which holds beside the ranges.")
    prohibited_mw: list[Span] | None = Field(
        None, description="Zones, as `[[from, to], ...]`; their edges are allowed."
    )
    fuels: Rows[FuelRow] = Field([], description="In place of `cost`: fuels that together cover the unit's range.")
    single_points: bool | None = Field(
        None, description="`false` rules out an output that zones and fuels leave as a single point."
    )

    def examine(self) -> None:
        super().examine()
        if self.cost and self.fuels:
            raise self.error("fuels", "each fuel has its own cost, so the unit's 'cost' would have no effect")

    def blank(self, network: Network, taken: Taken) -> Generator:
        if self.bus is None and len(network.buses) > 1:
            raise self.error(None, "a new unit needs 'bus'")
        bus = network.buses[0 if self.bus is None else bus_position(network, self.bus, self, "bus")].id
        name = taken.highest + 1 if self.id is None else self.id
        return Generator(name, bus, Range(0, inf), FREE, slack=False if network.names_slacks else None)

    def applied(self, unit: Generator, network: Network) -> Generator:
        base_mva = network.base_mva
        if self.vm_pu is not None:
            held = None if self.vm_pu == "free" else self.vm_pu
            unit = replace(unit, held_voltage=held, regulating=unit.regulating or held is not None)
        if self.ramp_mw:
            unit = replace(unit, ramp=self.ramp_mw.over(unit.ramp, base_mva))
        if self.initial_mw is not None:
            unit = replace(unit, initial=self.initial_mw / base_mva)
        unit = replace(
            unit,
            p=self.p_mw.over(unit.p, base_mva) if self.p_mw else unit.p,
            q=self.q_mvar.over(unit.q, base_mva) if self.q_mvar else unit.q,
            cost=self.cost.curve(base_mva) if self.cost else unit.cost,
            capability=self.capability.over(unit.capability, base_mva) if self.capability else unit.capability,
        )
        unit = replace(unit, emissions=unit.emissions | self.curves(base_mva, unit.most_output))
        return self._in_pieces(unit, base_mva)

    def _in_pieces(self, unit: Generator, base_mva: float) -> Generator:
        def mw(limits: Range) -> str:
            return f"{limits.low * base_mva:g} to {limits.high * base_mva:g} MW"

        if self.prohibited_mw is not None:
            unit = replace(unit, zones=tuple(span.over(unit=base_mva) for span in self.prohibited_mw))
            for span, zone in zip(self.prohibited_mw, unit.zones, strict=True):
                if zone.low == zone.high:
                    raise span.error(None, "a zone needs two different ends; write zones as [[from, to], ...]")
        if self.cost or self.given("fuels"):
            unit = replace(unit, fuels=tuple(row.fuel(base_mva) for row in self.fuels))
            for row, fuel in zip(self.fuels, unit.fuels, strict=True):
                if fuel.p.low < unit.p.low or fuel.p.high > unit.p.high:
                    raise row.error("p_mw", f"reaches outside the unit's range of {mw(unit.p)}")
        if self.single_points is not None:
            unit = replace(unit, single_points=self.single_points)
        if unit.fuels:
            unit = replace(unit, cost=None)
            for gap in allowed(Range(unit.p.low, unit.most_output), [*unit.zones, *(fuel.p for fuel in unit.fuels)]):
                if gap.high > gap.low:
                    raise self.error("fuels", f"no fuel covers {mw(gap)}; extend one, or prohibit that range")
        try:
            if not unit.pieces:
                raise self.error("prohibited_mw", f"the zones leave nothing of the unit's range of {mw(unit.p)}")
        except ValueError as error:
            raise self.error("cost", str(error)) from None
        return unit
