"""Costs and emissions as a user writes them."""

from math import inf
from typing import Annotated

from pydantic import Field

from opfstudy.grid.curves import Curve, Piecewise, Smooth
from opfstudy.grid.quantities import OBJECTIVES
from opfstudy.schema.document import Place
from opfstudy.schema.section import Number, Row, Section


class Quadratic(Section):
    quadratic: Number = Field(0.0, description="Per hour and MW².")
    linear: Number = Field(0.0, description="Per MWh.")
    constant: Number = Field(0.0, description="Per hour.")
    points: list[Annotated[list[Number], Field(min_length=2, max_length=2)]] | None = Field(
        None,
        description="In place of the coefficients: `[MW, amount per hour]` points, whose first and last lines run on.",
    )

    def through_points(self, base_mva: float) -> Piecewise:
        if others := [key for key in type(self).model_fields if key != "points" and self.given(key)]:
            raise self.error(others[0], "a curve has either coefficients or points, not both")
        try:
            return Piecewise(tuple((mw, amount) for mw, amount in self.points or ())).stretched(base_mva)
        except ValueError as error:
            raise self.error("points", str(error)) from None

    def drops(self, old: Curve) -> list[str]:
        """The terms of the `old` curve that these keys do not give. Points replace all terms."""
        given = self.model_fields_set
        if "points" in given:
            return []
        if isinstance(old, Piecewise):
            return [] if "linear" in given else ["points"]
        terms = dict(zip(("constant", "linear", "quadratic", "cubic"), old.coefficients, strict=False))
        terms |= {"valve_amplitude": old.valve_amplitude, "exp_scale": old.exp_scale}
        return [f"{name} term" for name, size in terms.items() if size and name not in given]


class Cost(Quadratic):
    cubic: Number = Field(0.0, description="Per hour and MW³.")
    valve_amplitude: Number = Field(0.0, description="Adds the size of `valve_amplitude sin(valve_rate (P - Pmin))`.")
    valve_rate: Number | None = Field(None, description="In radians per MW. Neither sign matters.")

    def curve(self, base_mva: float) -> Curve:
        if self.points is not None:
            return self.through_points(base_mva)
        if len(keys := self.given("valve_amplitude", "valve_rate")) == 1:
            raise self.error(keys[0], "a valve term needs both 'valve_amplitude' and 'valve_rate'")
        polynomial = self.constant, self.linear, self.quadratic, self.cubic
        amplitude = abs(self.valve_amplitude) if self.valve_rate else 0.0
        return Smooth(polynomial, valve_amplitude=amplitude, valve_rate=abs(self.valve_rate or 0.0)).stretched(base_mva)


class Emission(Quadratic):
    exp_scale: Number = Field(0.0, description="Adds `exp_scale * exp(exp_rate * P)` per hour.")
    exp_rate: Number = Field(0.0, description="Per MW.")

    def examine(self) -> None:
        if self.exp_rate and not self.given("exp_scale"):
            raise self.error("exp_rate", "has no effect without 'exp_scale'")

    def curve(self, base_mva: float) -> Curve:
        if self.points is not None:
            return self.through_points(base_mva)
        polynomial, rate = (self.constant, self.linear, self.quadratic), self.exp_rate if self.exp_scale else 0.0
        return Smooth(polynomial, exp_scale=self.exp_scale, exp_rate=rate).stretched(base_mva)

    def require_rate_per_mw(self, base_mva: float, most_output: float) -> None:
        exponent = self.exp_rate * base_mva * (most_output if most_output < inf else 1)
        if self.exp_scale and exponent > 40:
            cause = f"gives exp({exponent:.0f}) within the unit's range. It is per MW"
            advice = f"a rate per unit of {base_mva:g} MVA is {self.exp_rate / base_mva:g} here"
            raise self.error("exp_rate", f"{cause}; {advice}")


def require_pollutant_name(name: str, place: Place) -> None:
    if name in (*OBJECTIVES, "load", "shed") or not name.strip():
        raise place.error(f"'{name}' is taken; call the pollutant nox, co2, total or the like")


class Emitter(Row):
    emissions: dict[str, Emission] = Field({}, description="A curve for each pollutant, under any name.")

    def examine(self) -> None:
        for name, emission in self.emissions.items():
            require_pollutant_name(name, emission.place())

    def curves(self, base_mva: float) -> dict[str, Curve]:
        return {name: each.curve(base_mva) for name, each in self.emissions.items()}

    def require_rates_per_mw(self, base_mva: float, most_output: float) -> None:
        for emission in self.emissions.values():
            emission.require_rate_per_mw(base_mva, most_output)
