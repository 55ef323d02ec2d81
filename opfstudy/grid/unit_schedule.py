"""Each unit's limits, its price and whether it may be off, by period."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Mask
from opfstudy.grid.ranges import Range


@dataclass(frozen=True, eq=False)
class UnitSchedule:
    """The units' own ranges by period, to which each feature adds its data. Units go by their positions."""

    ranges_when_on: Array  # by end, period and unit
    with_own_range: frozenset[int] = frozenset()  # the units whose range is given by period
    absences: Mapping[int, Mask] = field(default_factory=dict)  # of those that are out of service at times
    committable: Mapping[int, Array] = field(default_factory=dict)  # whether each must be on and may be, by period
    added_prices: Mapping[int, Array] = field(default_factory=dict)  # on top of the unit's own curve
    first_outputs: Mapping[int, Range] = field(default_factory=dict)  # that a ramp allows in the first period
    last_outputs: Mapping[int, Range] = field(default_factory=dict)  # that keep the next rolling window feasible

    def within(self, ranges: Mapping[int, Array]) -> "UnitSchedule":
        """With these units held to these outputs as well, by end and period."""
        limits = self.ranges_when_on.copy()
        for g, (low, high) in ranges.items():
            limits[:, :, g] = np.maximum(limits[0, :, g], low), np.minimum(limits[1, :, g], high)
        return replace(self, ranges_when_on=limits, with_own_range=self.with_own_range.union(ranges))

    def is_available(self, g: int, maximum: float) -> Mask:
        """By period: whether the unit, whose own maximum this is, has enough available to run at its minimum."""
        low, high = self.ranges_when_on[:, :, g]
        return np.asarray((low <= high) & ((high > 0) | (maximum == 0)))

    @cached_property
    def absent(self) -> Mask:
        """By period and unit. An absent unit gives no MW and no Mvar, holds no voltage, and costs and emits nothing."""
        absent = np.zeros(self.ranges_when_on.shape[1:], dtype=bool)
        for g, is_out in self.absences.items():
            absent[:, g] = is_out
        return absent

    @cached_property
    def surely_on(self) -> Mask:
        """By period and unit, whether it must be on. Once the commitment is decided, it is off everywhere else."""
        on = ~self.absent
        for g, (must_run, _) in self.committable.items():
            on[:, g] &= must_run == 1
        return on

    @cached_property
    def output_limits(self) -> Array:
        """The limits of output that cover both on and off, by end, period and unit."""
        return self.or_off(self.ranges_when_on)

    def or_off(self, limits: Array) -> Array:
        """These limits of the units, widened to zero where a unit may be off, and held there where it must be."""
        if self.committable or self.absences:
            limits = np.where(self.absent, 0.0, limits)
        for g, (must_run, may_run) in self.committable.items():
            low, high = np.where(may_run, limits[:, :, g], 0.0)
            limits[:, :, g] = np.where(must_run, [low, high], [low.clip(max=0), high.clip(min=0)])
        return limits

    @property
    def firm_limits(self) -> Array:
        """By end and unit: the outputs that it can count on in every period. One that may be off has none."""
        low, high = self.output_limits
        if unsure := [g for g, (must_run, _) in self.committable.items() if not must_run.all()]:
            low, high = (np.where(np.isin(range(low.shape[1]), unsure), 0.0, end) for end in (low, high))
        return np.array([low.max(axis=0), high.min(axis=0)])
