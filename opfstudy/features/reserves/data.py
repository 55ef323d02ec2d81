"""The spinning reserve that single units and regions must keep."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from opfstudy.features.by_region import RegionalFeature, RegionalLimit, amounts
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id
from opfstudy.grid.feature import MAX_AVAILABLE_OUTPUT, Need, Renaming
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.totals import rates


@dataclass(frozen=True)
class Reserve(RegionalLimit):
    """A spinning reserve requirement. Its `amounts` are how far the units must together stay below their capacity."""

    unit: Id | None = None  # if it is one unit's own; `buses` then holds that unit's bus

    def __str__(self) -> str:
        return self.name if self.unit is None else f"unit {self.unit}"

    def renamed(self, renaming: Renaming) -> Self:
        return replace(super().renamed(renaming), unit=None if self.unit is None else renaming.unit(self.unit))

    def holders(self, network: Network) -> list[int]:
        """The positions of the units that count. Contracts, stores and loads hold none of a region's reserve."""
        if self.unit is not None:
            return [network.unit_position[self.unit]]
        able = (g for g in network.units_in(self.buses) if network.unit_curves[g].capacity > 0)
        able = (g for g in able if network.generators[g].holds_reserve)
        return [g for g in able if not (network.generators[g].exchange or network.generators[g].stores)]


class Spinning(NamedTuple):
    """All reserves of one network, in the order of the results (Ali 1990, equations 4.21-4.28)."""

    names: list[str]
    holders: list[list[int]]
    capacity: Array  # by period and reserve, of the holders that are always on
    least: Array

    def held(self, network: Network, point: Point) -> Array:
        """The reserve held, by period and requirement. A committable unit counts with its maximum available output."""
        used = point.p.copy()
        if network.committable:
            used[:, list(network.committable)] -= rates(network, point, MAX_AVAILABLE_OUTPUT)
        return self.capacity - np.array([used[:, units].sum(axis=1) for units in self.holders]).T


@dataclass(frozen=True)
class Reserves(RegionalFeature[Reserve]):
    title = "spinning reserves"
    may_need = frozenset({Need.SEVERAL_AREAS})

    def spinning(self, network: Network) -> Spinning:
        def place(reserve: Reserve) -> int:
            return len(network.generators) if reserve.unit is None else network.unit_position[reserve.unit]

        reserves = sorted(self.limits, key=place)
        holders = [reserve.holders(network) for reserve in reserves]
        capacities = network.capacities
        capacities[:, list(network.committable)] = 0.0
        capacity = np.transpose([capacities[:, units].sum(axis=1) for units in holders])
        return Spinning(list(map(str, reserves)), holders, capacity, amounts(reserves, network.periods))

    def restricted(self, network: Network) -> Self | None:
        return self.with_only(each for each in self.limits if each.unit is None or each.unit in network.unit_position)

    def rebased(self, factor: float) -> Self:
        limits = (replace(each, amounts=tuple(factor * amount for amount in each.amounts)) for each in self.limits)
        return replace(self, limits=tuple(limits))

    def not_aggregatable(self, network: Network) -> set[int]:
        return {network.unit_position[each.unit] for each in self.limits if each.unit is not None}

    def shape(self, network: Network) -> object:
        spinning = self.spinning(network)
        return spinning.names, spinning.holders
