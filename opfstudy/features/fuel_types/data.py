"""What each unit burns. Once a study is complete, the unit's own curves hold the cost and the emission of its fuel.

They hold the fuel's least price, so that what a dearer period adds is convex where the fuel curve is.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from opfstudy.features.by_unit import UnitFeature
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id
from opfstudy.grid.feature import STARTS, Need, Requirement
from opfstudy.grid.network import Network, Window
from opfstudy.grid.point import Point
from opfstudy.grid.segments import FUEL_USE
from opfstudy.grid.totals import rates


@dataclass(frozen=True)
class FuelType:
    prices: tuple[float, ...] = (0.0,)  # one for all periods, or one for each
    emissions: Mapping[str, float] = field(default_factory=dict)  # per unit of fuel


class HeatRate(NamedTuple):
    """Fuel per MWh: on average at the first share of the unit's maximum, and then from each share to the next."""

    average: float
    increments: tuple[float, ...]
    shares: tuple[float, ...]


@dataclass(frozen=True)
class Burner:
    fuel: str = ""
    heat_rate: HeatRate | None = None  # until it has become the unit's `fuel_use`
    emission_prices: Mapping[str, float] = field(default_factory=dict)
    start_fuel: float = 0.0
    surcharges: tuple[float, ...] = ()  # by period, the fuel's price above its least

    def rebased(self, factor: float) -> Self:
        return self


@dataclass(frozen=True)
class FuelTypes(UnitFeature[Burner]):
    types: Mapping[str, FuelType] = field(default_factory=dict)
    emission_prices: Mapping[str, float] = field(default_factory=dict)  # of the units that have none of their own

    title = "fuel types and prices on emission"
    may_need = frozenset({Need.UNIT_SERIES, Need.NONLINEAR})

    def requirements(self, network: Network) -> Iterator[Requirement]:
        for g in self.with_surcharges(network):
            yield Requirement(Need.UNIT_SERIES, "a series sets the price of a fuel")
            if not network.unit_curves[g].is_polynomial(FUEL_USE, degree=1):
                yield Requirement(Need.NONLINEAR, f"the fuel curve of {network.generators[g]} is not linear")

    def with_surcharges(self, network: Network) -> dict[int, Array]:
        return {g: np.array(own.surcharges) for g, own in self.at(network).items() if own.surcharges}

    def per_start(self, quantity: str, network: Network) -> dict[int, float]:
        """What one start adds to the fuel use or to an emission, by committed unit. Its cost is a start-up cost."""
        amounts: dict[int, float] = {}
        for g, own in self.at(network).items() if network.committable else ():
            if own.start_fuel and g in network.committable:
                factors = self.types[own.fuel].emissions
                factor = {FUEL_USE: 1.0, "emission": sum(factors.values()), **factors}.get(quantity)
                amounts |= {g: factor * own.start_fuel} if factor else {}
        return amounts

    def added_rates(self, quantity: str, network: Network, point: Point) -> Array | float:
        added = np.zeros_like(point.p)
        if quantity == "cost" and (surcharges := self.with_surcharges(network)):
            burnt = rates(network, point, FUEL_USE)
            for g, by_period in surcharges.items():
                added[:, g] = by_period * burnt[:, g]
        elif amounts := self.per_start(quantity, network):
            starts = dict(zip(network.committable, rates(network, point, STARTS).T, strict=True))
            for g, amount in amounts.items():
                added[:, g] = amount * starts[g]
        return added

    def restricted(self, network: Network) -> Self:
        return super().restricted(network) or replace(self, by_unit={})

    def as_area(self, name: str, buses: frozenset[Id]) -> Self:
        """Each area keeps its own fuels."""
        by_unit = {unit: replace(own, fuel=own.fuel and f"{own.fuel}@{name}") for unit, own in self.by_unit.items()}
        types = {f"{fuel}@{name}": own for fuel, own in self.types.items()}
        return replace(self, by_unit=by_unit, types=types, emission_prices={})

    def joined(self, other: Self) -> Self:
        return replace(super().joined(other), types={**self.types, **other.types})

    def windowed(self, window: Window) -> Self:
        by_unit = {unit: replace(own, surcharges=window.cut(own.surcharges)) for unit, own in self.by_unit.items()}
        types = {name: replace(own, prices=window.cut(own.prices)) for name, own in self.types.items()}
        return replace(self, by_unit=by_unit, types=types)

    def not_aggregatable(self, network: Network) -> set[int]:
        return set(self.with_surcharges(network))

    def shape(self, network: Network) -> object:
        starts = {
            unit: (own.start_fuel, self.types[own.fuel].emissions)
            for unit, own in self.by_unit.items()
            if own.start_fuel
        }
        return list(self.with_surcharges(network)), starts
