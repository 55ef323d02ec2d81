"""The key `generators`."""

from dataclasses import replace
from math import inf
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from opfstudy.grid.capability import Capability
from opfstudy.grid.curves import Curve, Piecewise, Smooth
from opfstudy.grid.network import FREE, Generator, Network, Range
from opfstudy.grid.problem import QUANTITIES
from opfstudy.study.document import Keys, Place
from opfstudy.study.section import NonNegative, Number, Positive, Section, Span, shown
from opfstudy.study.selectors import OfUnit, bus_position


class Quadratic(Section):
    quadratic: Number = Field(0.0, description="Per hour and MW².")
    linear: Number = Field(0.0, description="Per MWh.")
    constant: Number = Field(0.0, description="Per hour.")


class Cost(Quadratic):
    cubic: Number = Field(0.0, description="Per hour and MW³.")
    points: list[Annotated[list[Number], Field(min_length=2, max_length=2)]] | None = Field(
        None,
        description="In place of the coefficients: `[MW, cost per hour]` points, whose end segments run on.",
    )

    def curve(self, base_mva: float) -> Curve:
        if self.points is None:
            return Smooth((self.constant, self.linear, self.quadratic, self.cubic)).stretched(base_mva)
        if others := self.given("constant", "linear", "quadratic", "cubic"):
            raise self.error(others[0], "a cost has either coefficients or points, not both")
        try:
            return Piecewise(tuple((mw, cost) for mw, cost in self.points)).stretched(base_mva)
        except ValueError as error:
            raise self.error("points", str(error)) from None


class Emission(Quadratic):
    exp_scale: Number = Field(0.0, description="Adds `exp_scale * exp(exp_rate * P)` per hour.")
    exp_rate: Number = Field(0.0, description="Per MW.")

    def examine(self) -> None:
        if self.exp_rate and not self.given("exp_scale"):
            raise self.error("exp_rate", "has no effect without 'exp_scale'")

    def curve(self, base_mva: float, most_output: float) -> Smooth:
        rate = self.exp_rate if self.exp_scale else 0.0
        exponent = rate * base_mva * (most_output if most_output < inf else 1)
        if exponent > 40:
            cause = f"gives exp({exponent:.0f}) within the unit's range. It is per MW"
            raise self.error("exp_rate", f"{cause}; a rate per unit of {base_mva:g} MVA is {rate / base_mva:g} here")
        return Smooth((self.constant, self.linear, self.quadratic), self.exp_scale, rate).stretched(base_mva)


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
    if value != "free" and not (type(value) in (int, float) and 0 < value <= 2):
        raise ValueError(f"should be a voltage in per unit, or 'free', not {shown(value)}")
    return value


class UnitRow(OfUnit):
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
    emissions: dict[str, Emission] = Field({}, description="A curve for each pollutant, under any name.")
    ramp_mw: Ramp | None = Field(None, description="How fast the output may change between periods.")
    initial_mw: Number | None = Field(None, description="The output before the first period, where ramps start.")
    capability: Machine | None = Field(None, description="A capability curve, which holds beside the ranges.")

    def examine(self) -> None:
        for name, emission in self.emissions.items():
            if name in (*QUANTITIES, "load") or not name.strip():
                raise emission.error(None, f"'{name}' is taken; call the pollutant nox, co2, total or the like")

    def blank(self, network: Network) -> Generator:
        if self.bus is None:
            raise self.error(None, "a new unit needs 'bus'")
        bus = network.buses[bus_position(network, self.bus, self, "bus")].id
        unused = 1 + max((unit.id for unit in network.generators if isinstance(unit.id, int)), default=0)
        return Generator(unused if self.id is None else self.id, bus, Range(0, inf), FREE)

    def applied(self, unit: Generator, network: Network) -> Generator:
        base_mva = network.base_mva
        if self.vm_pu is not None:
            unit = replace(unit, held_voltage=None if self.vm_pu == "free" else self.vm_pu)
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
        curves = {name: each.curve(base_mva, unit.most_output) for name, each in self.emissions.items()}
        return replace(unit, emissions=unit.emissions | curves)
