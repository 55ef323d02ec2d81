"""Each unit's range of output by period. A tuple has one value for all periods, or one for each, or none."""

from dataclasses import dataclass, replace
from math import inf
from typing import Self

import numpy as np

from opfstudy.features.by_unit import UnitFeature
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Generator
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network, Window
from opfstudy.grid.unit_schedule import UnitSchedule


@dataclass(frozen=True)
class Available:
    shares: tuple[float, ...] = ()  # of the unit's maximum
    most: tuple[float, ...] = ()  # in place of shares
    least: tuple[float, ...] = ()
    is_out: tuple[bool, ...] = ()  # by an outage, or since it has a minimum and nothing available; empty if never
    derated: tuple[float, ...] = ()  # a lower maximum, of which nothing counts as curtailed
    set_points: tuple[float, ...] = ()  # for a power flow

    @property
    def can_be_curtailed(self) -> bool:
        return bool(self.shares or self.most)

    def over(self, unit: Generator, periods: int) -> Array:
        """By end and period."""
        high = unit.p.high * np.array(self.shares) if self.shares else np.minimum(self.most or inf, unit.p.high)
        high = np.where(self.is_out or False, 0.0, np.minimum(high, self.derated or inf))
        return np.array([np.broadcast_to(self.least or unit.p.low, periods), np.broadcast_to(high, periods)])

    def rebased(self, factor: float) -> Self:
        powers = ("most", "least", "derated", "set_points")
        return replace(self, **{name: tuple(factor * each for each in getattr(self, name)) for name in powers})

    def windowed(self, window: Window) -> Self:
        return replace(self, **{name: window.cut(values) for name, values in vars(self).items()})


@dataclass(frozen=True)
class Availability(UnitFeature[Available]):
    title = "availability"
    always_needs = frozenset({Need.UNIT_SERIES})

    def ranges(self, network: Network) -> dict[int, Array]:
        return {g: own.over(network.generators[g], network.periods) for g, own in self.at(network).items()}

    def scheduled(self, schedule: UnitSchedule, network: Network) -> UnitSchedule:
        out = {g: np.broadcast_to(own.is_out, network.periods) for g, own in self.at(network).items() if own.is_out}
        return replace(schedule.within(self.ranges(network)), absences=out)

    def windowed(self, window: Window) -> Self:
        return replace(self, by_unit={unit: own.windowed(window) for unit, own in self.by_unit.items()})

    def shape(self, network: Network) -> object:
        return list(self.at(network)), list(network.absences)
