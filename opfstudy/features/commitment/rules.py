"""The rules by which one unit is turned on and off, and what follows from them for one schedule."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import ceil, inf
from typing import NamedTuple, Self

import numpy as np

from opfstudy.features.ramps.data import Ramp
from opfstudy.grid.curves import Array
from opfstudy.grid.ranges import FREE

ROUNDING = 1e-9  # of an hour


class StartCost(NamedTuple):
    after_hours: float  # it holds once the unit has been off for so long
    cost: float


class Changes(NamedTuple):
    """A unit's starts and stops, by period."""

    starts: Array  # 1 in the first period in which the unit is on
    stops: Array  # 1 in the first period in which it is off
    hours: Array  # how long it had been on, or off, by the end of the period before


class EndState(NamedTuple):
    """For how many periods a unit must have been on, or off, when a rolling window ends. Infinite if it may not be."""

    periods_on: float = 1
    periods_off: float = 1


@dataclass(frozen=True)
class Rules:
    is_committed: bool = False  # a case's data waits until a study asks for it
    min_up_hours: float = 0.0
    min_down_hours: float = 0.0
    initial_hours: float | None = inf  # on before the first period, or negative for off; None if that is not known
    start_costs: tuple[StartCost, ...] = ()  # in rising order
    stop_cost: float = 0.0
    start_fuel: float = 0.0  # `fuel_types` adds its price to the start-up costs
    startup_limit: float = inf  # the start-up limit, in the first period in which it is on
    shutdown_limit: float = inf  # the shut-down limit, in the last
    output_at_stop: float = inf  # a tighter limit on that last output alone, which leaves its reserve free
    most_output: float = inf  # likewise in every period
    pglib_lags: bool = False  # its start costs are categories, which `cost_after_stop` explains
    trips_in: int | None = None  # the period of an outage that comes too soon for it to stop by its rules
    end_state: EndState = field(default_factory=EndState)
    ramp: Ramp = field(default_factory=Ramp)  # between two periods in which it is on
    must_run: tuple[bool, ...] = (False,)  # one for all periods, or one for each
    is_fast_start: bool = False  # it is turned on and off when the outcome is known
    given: tuple[bool | None, ...] = ()  # by period, where an earlier decision has it on or off
    decided: tuple[bool, ...] = ()  # whether it is on in each period, once that is settled

    @property
    def max_output_before_stop(self) -> float:
        """The maximum output just before a stop, without its reserve."""
        return min(self.shutdown_limit, self.output_at_stop)

    @property
    def has_ramps(self) -> bool:
        return self.ramp.per_hour != FREE or min(self.startup_limit, self.max_output_before_stop) < inf

    @property
    def links_periods(self) -> bool:
        """Whether anything that it does bears on a later period."""
        costs = self.stop_cost, *(each.cost for each in self.start_costs)
        return self.has_ramps or any((self.min_up_hours, self.min_down_hours, *costs))

    @property
    def was_on(self) -> bool | None:
        return None if self.initial_hours is None else self.initial_hours > 0

    def rebased(self, factor: float) -> Self:
        powers = ("startup_limit", "shutdown_limit", "output_at_stop", "most_output")
        return replace(self, ramp=self.ramp.rebased(factor), **{name: factor * getattr(self, name) for name in powers})

    def without_ramps(self) -> Self:
        return replace(self, startup_limit=inf, shutdown_limit=inf, output_at_stop=inf, ramp=Ramp())

    def shutdown_limits(self, periods: int) -> Array:
        """By period of the stop: the maximum output with reserve just before it, and the maximum output alone."""
        limits = np.tile([[self.shutdown_limit], [self.max_output_before_stop]], periods + 1)
        if self.trips_in is not None and self.trips_in <= periods:
            limits[:, self.trips_in] = inf
        return limits

    def start_cost(self, hours_off: float) -> float:
        """The start-up cost after so many hours off. The first cost also holds for any shorter time."""
        reached = [each.cost for each in self.start_costs if each.after_hours <= hours_off + ROUNDING]
        return reached[-1] if reached else self.start_costs[0].cost if self.start_costs else 0.0

    @property
    def max_saving(self) -> float:
        """The most that a hot start saves against a cold one."""
        return self.start_cost(inf) - min((each.cost for each in self.start_costs), default=0.0)

    def cost_after_stop(self, period: int, stop: int, period_hours: float) -> float:
        """The cost of a start in this period, after this stop. The stop before the first period has the number -1.

        PGLib-UC's model takes the cheapest category that is open (Knueven, Ostrowski and Watson 2020). The last one
        always is. Another needs a stop between its lag and the next, but while the horizon is younger than that next
        lag, only the time off before the horizon decides.
        """
        off_before = 0.0 if self.was_on or self.initial_hours is None else -self.initial_hours
        hours_off = period * period_hours + off_before if stop < 0 else (period - stop) * period_hours
        if not self.pglib_lags:
            return self.start_cost(hours_off)
        costs = [self.start_cost(inf)]
        for category, following in pairwise(self.start_costs):
            lag, next_lag = category.after_hours - ROUNDING, following.after_hours - ROUNDING
            if (period + 1) * period_hours < next_lag:
                is_open = period * period_hours + off_before < next_lag
            else:
                is_open = stop >= 0 and lag <= hours_off < next_lag
            costs += [category.cost] if is_open else []
        return min(costs)

    @property
    def takes_earlier_stops(self) -> bool:
        """Whether a stop before the latest may make a start cheaper."""
        costs = [each.cost for each in self.start_costs]
        is_early = len(costs) > 1 and self.start_costs[0].after_hours > max(self.min_down_hours, 1)
        return self.pglib_lags and (is_early or costs != sorted(costs))

    def initial_periods_left(self, period_hours: float) -> int:
        """The periods left of the minimum up or down time that began before the horizon. An outage ends them."""
        owed = periods_in(self.initial_hours_left(), period_hours)
        return owed if self.trips_in is None else min(owed, self.trips_in)

    def initial_hours_left(self) -> float:
        """The hours left of the minimum up or down time that began before the horizon."""
        if self.initial_hours is None:
            return 0.0
        least = self.min_up_hours if self.was_on else self.min_down_hours
        return max(least - abs(self.initial_hours), 0.0)

    def changes(self, on: Array, period_hours: float) -> Changes:
        """The starts and stops of a schedule. A unit with an unknown past has always been in its first state."""
        is_on = on > 0.5
        before = np.append(is_on[0] if self.was_on is None else self.was_on, is_on[:-1])
        periods = np.arange(len(on))
        last_change = np.maximum.accumulate(np.where(is_on != before, periods, -1))
        change_before = np.append(-1, last_change[:-1])
        since_ever = abs(self.initial_hours or inf) + periods * period_hours
        hours = np.where(change_before < 0, since_ever, (periods - change_before) * period_hours)
        return Changes(1.0 * (is_on & ~before), 1.0 * (before & ~is_on), hours)

    def paid_to_start(self, changes: Changes, period_hours: float) -> Array:
        paid = np.zeros_like(changes.starts)
        for period in np.flatnonzero(changes.starts).tolist():
            stops = [-1, *np.flatnonzero(changes.stops[:period]).tolist()]
            counted = stops if self.takes_earlier_stops else stops[-1:]
            paid[period] = min(self.cost_after_stop(period, stop, period_hours) for stop in counted)
        return paid

    def hours_after(self, on: Array, period_hours: float) -> float:
        """The `initial_hours` of the periods that follow these."""
        hours = float(self.changes(np.append(on, on[-1]), period_hours).hours[-1])
        return hours if on[-1] > 0.5 else -hours


def periods_in(hours: float, period_hours: float) -> int:
    """The number of periods that cover so many hours, rounded up."""
    return ceil(hours / period_hours - ROUNDING)
