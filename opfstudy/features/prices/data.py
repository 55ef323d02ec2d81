"""Each unit's price by period. Its own curve has the mean price, so that the curve still says what it usually costs."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from opfstudy.features.by_unit import UnitFeature
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network, Window
from opfstudy.grid.unit_schedule import UnitSchedule


@dataclass(frozen=True)
class Price:
    above_mean: tuple[float, ...]  # by period, for one per unit of output

    def rebased(self, factor: float) -> Self:
        return replace(self, above_mean=tuple(price / factor for price in self.above_mean))


@dataclass(frozen=True)
class UnitPrices(UnitFeature[Price]):
    title = "prices by period"
    always_needs = frozenset({Need.UNIT_SERIES})

    def scheduled(self, schedule: UnitSchedule, network: Network) -> UnitSchedule:
        return replace(schedule, added_prices={g: np.array(price.above_mean) for g, price in self.at(network).items()})

    def windowed(self, window: Window) -> Self:
        return replace(self, by_unit={unit: Price(window.cut(own.above_mean)) for unit, own in self.by_unit.items()})

    def shape(self, network: Network) -> object:
        return list(self.at(network))
