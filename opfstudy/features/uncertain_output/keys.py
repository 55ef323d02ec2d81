"""The key `uncertain_output` of a unit."""

from dataclasses import replace
from math import inf
from typing import Annotated

from pydantic import Field

from opfstudy.errors import enumerated
from opfstudy.features.uncertain_output.data import ExpectedCost, UncertainOutput
from opfstudy.features.uncertain_output.distributions import Solar, Wind
from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.grid.curves import Piecewise, Smooth
from opfstudy.grid.elements import Generator
from opfstudy.grid.network import Network
from opfstudy.schema.feature_keys import RowKeys
from opfstudy.schema.section import NonNegative, Number, Positive, Section


class WindKeys(Section):
    scale: Annotated[Number, Field(ge=0.01, le=1000)] = Field(description="Of the Weibull distribution of the speed.")
    shape: Annotated[Number, Field(ge=0.2, le=50)] = Field(description="Of that distribution; 2 is Rayleigh's.")
    speeds: Annotated[list[NonNegative], Field(min_length=3, max_length=3)] = Field(
        description="The cut-in, the rated and the cut-out speed, in the unit of `scale`."
    )

    def examine(self) -> None:
        cut_in, rated, cut_out = self.speeds
        if not cut_in < rated <= cut_out <= 1000:
            raise self.error("speeds", "should be the cut-in, the rated and the cut-out speed, rising up to 1000")

    def distribution(self) -> Wind:
        return Wind(self.scale, self.shape, *self.speeds)


class SolarKeys(Section):
    mu: Annotated[Number, Field(ge=-10, le=15)] = Field(description="The mean of the logarithm of the irradiance.")
    sigma: Annotated[Number, Field(ge=0.001, le=5)] = Field(description="Its standard deviation.")
    standard_w_m2: Positive = Field(description="The irradiance at which the unit gives its maximum.")
    knee_w_m2: Positive = Field(description="Below this, the output is quadratic in the irradiance.")

    def examine(self) -> None:
        if self.knee_w_m2 > self.standard_w_m2:
            raise self.error("knee_w_m2", "lies above 'standard_w_m2'")

    def distribution(self) -> Solar:
        return Solar(self.mu, self.sigma, self.standard_w_m2, self.knee_w_m2)


class UncertainKeys(Section):
    wind: WindKeys | None = Field(None, description="For a wind farm.")
    solar: SolarKeys | None = Field(None, description="For a solar plant.")
    shortfall_price: NonNegative = Field(0.0, description="Per MWh that is scheduled and not available.")
    surplus_price: NonNegative = Field(0.0, description="Per MWh that is available and not scheduled.")

    def examine(self) -> None:
        if len(self.given("wind", "solar")) != 1:
            raise self.error(None, "needs either 'wind' or 'solar'")
        if not self.given("shortfall_price", "surplus_price"):
            raise self.error(None, "has no effect without 'shortfall_price' or 'surplus_price'")

    def expected_cost(self, base_mva: float) -> ExpectedCost:
        (source,) = (each for each in (self.wind, self.solar) if each)
        return ExpectedCost(source.distribution(), base_mva * self.shortfall_price, base_mva * self.surplus_price)


class UnitKeys(RowKeys):
    within = "generators"

    uncertain_output: UncertainKeys | None = Field(
        None, description="Adds the expected cost of shortfall and surplus to its cost. It is rated at its maximum."
    )

    def applied(self, network: Network, position: int) -> Network:
        if not self.uncertain_output:
            return network
        cost = self.uncertain_output.expected_cost(network.base_mva)
        return network.with_feature(UncertainOutput.of(network).with_unit(network.generators[position].id, cost))


def completed(network: Network, file: Section) -> Network:
    """Only now are each unit's maximum and its own cost final."""
    if not (uncertain := network.feature(UncertainOutput)):
        return network
    units = list(network.generators)
    for g, expected in uncertain.at(network).items():
        unit, own = units[g], _smooth_cost(units[g])
        if cause := _why_not(unit, own, network):
            raise file.error("generators", f"{unit} cannot have an 'uncertain_output': {cause}")
        expected = replace(expected, rating=unit.p.high)
        units[g] = replace(unit, cost=replace(own or Smooth((0.0,)), convex_term=expected))
        uncertain = uncertain.with_unit(unit.id, expected)
    if capped := [units[g].id for g in uncertain.at(network) if g in network.unit_schedule.with_own_range]:
        warning = "An availability limits the schedule, and leaves the distribution of 'uncertain_output' as it is"
        network = network.warned(f"{warning}: unit {enumerated(capped)}.")
    return replace(network, generators=tuple(units)).with_feature(uncertain)


def _smooth_cost(unit: Generator) -> Smooth | None:
    """Its cost as a polynomial, if it is one. An offer with a single price is."""
    if not isinstance(unit.cost, Piecewise):
        return unit.cost or Smooth((0.0,))
    return unit.cost.line_at(0.0) if len({round(slope, 9) for slope, _ in unit.cost.lines}) == 1 else None


def _why_not(unit: Generator, cost: Smooth | None, network: Network) -> str:
    if unit.p.low < 0 or not 0 < unit.p.high < inf:
        return "it needs a 'p_mw' from zero or more up to its rating"
    operation = ZonesAndFuels.of(network).by_unit.get(unit.id)
    if cost is None or cost.kinked or cost.bends_down(*unit.p) or (operation and operation.fuels):
        return "its own cost must be one convex polynomial, with no fuels, valve points or steps in its price"
    return ""
