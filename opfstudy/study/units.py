"""The key `generators`."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from opfstudy.grid.capability import Capability
from opfstudy.grid.curves import Curve, Piecewise, Smooth
from opfstudy.grid.network import Generator, Network, Range
from opfstudy.grid.problem import QUANTITIES
from opfstudy.study.document import Keys, Place
from opfstudy.study.section import NonNegative, Number, Positive, Section, Span, shown
from opfstudy.study.selectors import OfUnit


class Quadratic(Section):
    quadratic: Number = Field(0.0, description="Per hour and MW².")
    linear: Number = Field(0.0, description="Per MWh.")
    constant: Number = Field(0.0, description="Per hour.")


class Cost(Quadratic):
    cubic: Number = Field(0.0, description="Per hour and MW³.")
    points: list[Annotated[list[Number], Field(min_length=2, max_length=2)]] | None = Field(
        None,
        description="In place of the coefficients: `[MW, cost per hour]` points of a piecewise-linear cost.",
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

    def curve(self, base_mva: float) -> Smooth:
        rate = self.exp_rate if self.exp_scale else 0.0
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
    s_mva: Positive = Field(description="The rated apparent power.")
    xs_pu: Positive = Field(1.0, description="The synchronous reactance, on the system's MVA base.")
    power_factor: Annotated[Positive, Field(le=1)] = Field(0.9, description="The rated power factor.")


def _held(value: Any) -> Any:
    if value != "free" and not (type(value) in (int, float) and 0 < value <= 2):
        raise ValueError(f"should be a voltage in per unit, or 'free', not {shown(value)}")
    return value


class UnitRow(OfUnit):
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
            if name in QUANTITIES or not name.strip():
                raise emission.error(None, f"'{name}' is taken; call the pollutant nox, co2, total or the like")

    def applied(self, unit: Generator, network: Network) -> Generator:
        base_mva = network.base_mva
        if self.vm_pu is not None:
            unit = replace(unit, held_voltage=None if self.vm_pu == "free" else self.vm_pu)
        if self.ramp_mw:
            unit = replace(unit, ramp=self.ramp_mw.over(unit.ramp, base_mva))
        if self.initial_mw is not None:
            unit = replace(unit, initial=self.initial_mw / base_mva)
        if machine := self.capability:
            unit = replace(unit, capability=Capability(machine.s_mva / base_mva, machine.xs_pu, machine.power_factor))
        return replace(
            unit,
            p=self.p_mw.over(unit.p, base_mva) if self.p_mw else unit.p,
            q=self.q_mvar.over(unit.q, base_mva) if self.q_mvar else unit.q,
            cost=self.cost.curve(base_mva) if self.cost else unit.cost,
            emissions=unit.emissions | {name: each.curve(base_mva) for name, each in self.emissions.items()},
        )
