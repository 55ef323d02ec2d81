"""The cap on each region's hourly emission."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf
from typing import Self

import numpy as np

from opfstudy.features.by_region import RegionalFeature, RegionalLimit, amounts
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import Need, Requirement
from opfstudy.grid.network import Network, Window
from opfstudy.grid.point import Point
from opfstudy.grid.totals import rates
from opfstudy.grid.transform import windowed


@dataclass(frozen=True)
class EmissionLimit(RegionalLimit):
    quantity: str = "emission"  # a pollutant, or `emission` for their sum
    most_in_total: float = inf  # over the horizon

    def emitters(self, network: Network) -> list[int]:
        return [g for g in network.units_in(self.buses) if network.unit_curves[g].has(self.quantity)]


@dataclass(frozen=True)
class EmissionLimits(RegionalFeature[EmissionLimit]):
    title = "emission limits"
    may_need = frozenset({Need.NONLINEAR, Need.SEVERAL_AREAS, Need.LINKED_PERIODS})

    @property
    def caps(self) -> dict[int, float]:
        """The limits on totals, by their limits' numbers."""
        return {n: limit.most_in_total for n, limit in enumerate(self.limits) if limit.most_in_total < inf}

    @property
    def has_stated_end(self) -> bool:
        return bool(self.caps)

    def most(self, network: Network) -> Array:
        """By period and limit."""
        return amounts(self.limits, network.periods)

    def emitted(self, network: Network, point: Point) -> Array:
        """The hourly emission, by period and limit."""
        by_unit = {name: rates(network, point, name) for name in {limit.quantity for limit in self.limits}}
        return np.array([by_unit[each.quantity][:, network.units_in(each.buses)].sum(axis=1) for each in self.limits]).T

    def requirements(self, network: Network) -> Iterator[Requirement]:
        yield from super().requirements(network)
        if self.caps and network.periods > 1:
            yield Requirement(Need.LINKED_PERIODS, "a 'max_total' holds for all periods together")
        for limit in self.limits:
            for g in limit.emitters(network):
                if not network.unit_curves[g].is_polynomial(limit.quantity, degree=1):
                    reason = f"it needs a linear {limit.quantity} curve here, and {network.generators[g]} has none"
                    yield Requirement(Need.NONLINEAR, reason)

    def rebased(self, factor: float) -> Self:
        """An emission has no per-unit base."""
        return self

    def windowed(self, window: Window) -> Self:
        """A rolling window gets its share, by demand, of what the windows before it have left of a cap."""
        cut, horizon, first = super().windowed(window), window.full_horizon, window.periods.start or 0
        if not self.caps or window.before is None:
            return cut
        used = np.zeros(len(self.limits))
        if window.before:
            used = self.emitted(windowed(horizon, slice(0, first)), Point.stacked(window.before)).sum(axis=0)
        demand = horizon.demand.real.sum(axis=1).clip(min=1e-9)
        share = float(demand[window.periods].sum() / demand[first:].sum())
        left = (
            share * (limit.most_in_total - horizon.period_hours * own)
            for limit, own in zip(cut.limits, used.tolist(), strict=True)
        )
        return replace(
            cut, limits=tuple(replace(limit, most_in_total=most) for limit, most in zip(cut.limits, left, strict=True))
        )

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
        return {limit.quantity for limit in self.limits if min(*limit.amounts, limit.most_in_total) < inf}

    def shape(self, network: Network) -> object:
        return [(limit.name, limit.buses, limit.quantity) for limit in self.limits], list(self.caps)
