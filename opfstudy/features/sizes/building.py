"""The keys under `build`, which the rows of units, stores, branches and DC lines share."""

from dataclasses import replace
from math import inf

from pydantic import Field

from opfstudy.features.sizes.data import Size, Sized, Sizes
from opfstudy.grid.elements import Id
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.schema.section import NonNegative, Positive, Section

ABOUT = "What `scenario: expansion` may add to it."


class Build(Section):
    """It adds to what exists."""

    investment_per_mw: NonNegative = Field(description="For the `hours` of the scenario, by default a year.")
    min_mw: NonNegative = Field(0.0, description="The least that is built.")
    max_mw: NonNegative | None = Field(None, description="The most that is built.")
    step_mw: Positive | None = Field(None, description="It is built in whole units of this size.")

    def examine(self) -> None:
        if self.max_mw is not None and self.min_mw > self.max_mw:
            raise self.error("min_mw", f"the minimum {self.min_mw:g} is above the maximum {self.max_mw:g}")
        if self.step_mw and self.max_mw:
            size = self.size("unit", "", base_mva=1.0)
            low, high = replace(size, added=inf).bounds
            if low > high or not high:
                raise self.error("step_mw", f"no whole number of steps lies from {self.min_mw:g} to {self.max_mw:g} MW")

    def size(self, of: Sized, element: Id, base_mva: float, is_two_way: bool = False) -> Size:
        limits = Range(self.min_mw, inf if self.max_mw is None else self.max_mw).times(1 / base_mva)
        step = (self.step_mw or 0.0) / base_mva
        return Size(of, element, self.investment_per_mw * base_mva, limits, step, low_share=-1.0 * is_two_way)


class UnitBuild(Build):
    """It adds to what exists. A unit with no maximum has nothing yet, and no reactive range but its `q_mvar`."""

    mvar_per_mw: NonNegative = Field(0.0, description="In AC: the reactive range that each MW adds, both ways.")

    def size(self, of: Sized, element: Id, base_mva: float, is_two_way: bool = False) -> Size:
        return replace(super().size(of, element, base_mva, is_two_way), mvar_share=self.mvar_per_mw)


class StoreBuild(UnitBuild):
    """It adds to what exists. Without `hours`, power and energy are sized apart, each if it has an investment."""

    investment_per_mw: NonNegative = Field(0.0, description="For the `hours` of the scenario, by default a year.")
    investment_per_mwh: NonNegative = Field(0.0, description="The same for its energy.")
    hours: Positive | None = Field(None, description="The MWh that come with each MW.")
    max_mwh: NonNegative | None = Field(None, description="Without `hours`: the most energy that is built.")

    def examine(self) -> None:
        super().examine()
        if not self.given("investment_per_mw", "investment_per_mwh"):
            raise self.error(None, "needs 'investment_per_mw' or 'investment_per_mwh'")
        if self.given("max_mwh") and (self.hours or not self.sizes_energy):
            raise self.error(
                "max_mwh", "is for an energy that is sized apart, with 'investment_per_mwh' and no 'hours'"
            )
        if not self.sizes_power and (keys := self.given("min_mw", "max_mw", "step_mw", "mvar_per_mw")):
            raise self.error(keys[0], "needs 'investment_per_mw' or 'hours', or else the power stays as it is")

    @property
    def sizes_power(self) -> bool:
        return bool(self.given("hours", "investment_per_mw"))

    @property
    def sizes_energy(self) -> bool:
        return bool(self.given("hours", "investment_per_mwh"))

    def added_to(self, network: Network, store: Id, is_two_way: bool, lacking_energy: float) -> Network:
        """At least that energy is built, which the store needs for its start and its end."""
        base, sizes = network.base_mva, Sizes.of(network).without("unit", store).without("energy of", store)
        power = self.size("unit", store, base, is_two_way)
        if self.hours:
            investment = power.investment + self.hours * self.investment_per_mwh * base
            limits = Range(max(power.limits.low, lacking_energy / self.hours), power.limits.high)
            own = [replace(power, investment=investment, limits=limits, hours=self.hours)]
        else:
            limits = Range(lacking_energy, inf if self.max_mwh is None else self.max_mwh / base)
            energy = Size("energy of", store, self.investment_per_mwh * base, limits)
            own = [power] * self.sizes_power + [energy] * self.sizes_energy
        if any(size.limits.low > size.limits.high for size in own):
            raise self.error(None, "even its largest size could not hold the store's initial or final energy")
        return network.with_feature(replace(sizes, sizes=(*sizes.sizes, *own)))


def with_size(network: Network, size: Size) -> Network:
    return network.with_feature(Sizes.of(network).with_size(size))
