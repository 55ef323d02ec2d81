"""The cap on each region's hourly emission."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf
from typing import Self

import numpy as np

from opfstudy.features.by_region import RegionalFeature, RegionalLimit, amounts
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import Need, Requirement
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.totals import rates


@dataclass(frozen=True)
class EmissionLimit(RegionalLimit):
    quantity: str = "emission"  # a pollutant, or `emission` for their sum

    def emitters(self, network: Network) -> list[int]:
        return [g for g in network.units_in(self.buses) if network.unit_curves[g].has(self.quantity)]


@dataclass(frozen=True)
class EmissionLimits(RegionalFeature[EmissionLimit]):
    title = "emission limits"
    may_need = frozenset({Need.NONLINEAR, Need.SEVERAL_AREAS})

    def most(self, network: Network) -> Array:
        """By period and limit."""
        return amounts(self.limits, network.periods)

    def emitted(self, network: Network, point: Point) -> Array:
        """The hourly emission, by period and limit."""
        by_unit = {name: rates(network, point, name) for name in {limit.quantity for limit in self.limits}}
        return np.array([by_unit[each.quantity][:, network.units_in(each.buses)].sum(axis=1) for each in self.limits]).T

    def requirements(self, network: Network) -> Iterator[Requirement]:
        yield from super().requirements(network)
        for limit in self.limits:
            for g in limit.emitters(network):
                if not network.unit_curves[g].is_polynomial(limit.quantity, degree=1):
                    reason = f"it needs a linear {limit.quantity} curve here, and {network.generators[g]} has none"
                    yield Requirement(Need.NONLINEAR, reason)

    def rebased(self, factor: float) -> Self:
        """An emission has no per-unit base."""
        return self

    def not_aggregatable(self, network: Network) -> set[int]:
        return {g for limit in self.limits for g in limit.emitters(network)}

    def quantity_limits(self, network: Network) -> list[tuple[Self, dict[str, float | Array]]]:
        units = np.arange(len(network.generators))
        return [
            (
                replace(self, limits=(limit,)),
                {limit.quantity: np.isin(units, network.units_in(limit.buses)).astype(float)},
            )
            for limit in self.limits
        ]

    def limited_quantities(self) -> set[str]:
        return {limit.quantity for limit in self.limits if min(limit.amounts) < inf}

    def shape(self, network: Network) -> object:
        return [(limit.name, limit.buses, limit.quantity) for limit in self.limits]
