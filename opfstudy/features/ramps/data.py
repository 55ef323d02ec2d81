"""Each unit's ramp rates, and the output that it starts from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import ceil, inf
from typing import Self

import numpy as np

from opfstudy.features.by_unit import UnitFeature
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Generator
from opfstudy.grid.feature import Need, Requirement
from opfstudy.grid.network import Network, Window
from opfstudy.grid.ranges import FREE, Range, ends
from opfstudy.grid.unit_schedule import UnitSchedule


@dataclass(frozen=True)
class Ramp:
    per_hour: Range = FREE  # the change of output in an hour
    initial: float | None = None  # the output before the first period
    is_listed_in_case: bool = False  # the case file has a rate, which is not taken as a limit
    final: Range = FREE  # in a rolling window: the last outputs from which it can follow its later limits

    def periods_across(self, unit: Generator, network: Network) -> int:
        """How many periods the unit needs at most from one end of its range to the other."""
        slowest = min(-self.per_hour.low, self.per_hour.high) * network.period_hours
        width = unit.p.high - unit.p.low
        return ceil(width / slowest) if 0 <= width < slowest * network.periods else network.periods

    def rebased(self, factor: float) -> Self:
        initial = None if self.initial is None else factor * self.initial
        return replace(self, per_hour=self.per_hour.times(factor), initial=initial, final=self.final.times(factor))


@dataclass(frozen=True)
class Ramps(UnitFeature[Ramp]):
    title = "ramps"
    may_need = frozenset({Need.LINKED_PERIODS})
    holds_after_outage = False

    def requirements(self, network: Network) -> Iterator[Requirement]:
        if network.periods > 1:
            yield Requirement(Need.LINKED_PERIODS)

    def changes(self, network: Network) -> Array:
        """The ramp limits by end, period and unit. None holds into a period out of service, or out of one."""
        by_position = self.at(network)
        absent = network.absent[:, list(by_position)]
        is_free = absent | np.vstack([absent[:1], absent[:-1]])
        allowed = ends(ramp.per_hour for ramp in by_position.values()) * network.period_hours
        return np.where(is_free, np.reshape(FREE, (2, 1, 1)), allowed[:, None])

    def windowed(self, window: Window) -> Self:
        """A later window starts from the outputs before it, or freely if those are not known."""
        horizon, by_unit = window.full_horizon, dict(self.by_unit)
        finals = self._feasible_final_outputs(window) if window.is_rolling else {}
        for g, ramp in self.at(horizon).items():
            if not window.is_first:
                is_known = window.before and not horizon.absent[window.periods.start - 1, g]
                ramp = replace(ramp, initial=float(window.before[-1].p[-1, g]) if window.before and is_known else None)
            by_unit[horizon.generators[g].id] = replace(ramp, final=finals.get(g, FREE))
        return replace(self, by_unit=by_unit)

    def _feasible_final_outputs(self, window: Window) -> dict[int, Range]:
        """The outputs in the window's last period from which each unit can stay within all its later ranges."""
        horizon, finals = window.full_horizon, {}
        for g, ramp in self.at(horizon).items():
            (p_min, p_max), is_out = horizon.output_limits[:, :, g], horizon.absent[:, g]
            fall, rise = ramp.per_hour.times(horizon.period_hours)
            low, high = -inf, inf
            for t in reversed(window.periods_after[: ramp.periods_across(horizon.generators[g], horizon)]):
                is_free = is_out[t] or is_out[t - 1]
                low, high = FREE if is_free else (max(low, p_min[t]) - rise, min(high, p_max[t]) - fall)
            if low <= high and (low > p_min[window.periods][-1] or high < p_max[window.periods][-1]):
                finals[g] = Range(float(low), float(high))
        return finals

    def scheduled(self, schedule: UnitSchedule, network: Network) -> UnitSchedule:
        firsts, finals = {}, dict(schedule.last_outputs)
        for g, ramp in self.at(network).items():
            if ramp.initial is not None and not schedule.absent[0, g]:
                fall, rise = ramp.per_hour.times(network.period_hours)
                firsts[g] = Range(ramp.initial + fall, ramp.initial + rise)
            if ramp.final != FREE:
                finals[g] = ramp.final
        return replace(schedule, first_outputs=firsts, last_outputs=finals)

    def shape(self, network: Network) -> object:
        return {unit: replace(ramp, final=FREE) for unit, ramp in self.by_unit.items()}
