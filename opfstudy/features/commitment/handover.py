"""The initial and final conditions of committed units in one window of a rolling horizon."""

from dataclasses import replace
from math import inf

import numpy as np

from opfstudy.features.commitment.rules import EndState, Rules, periods_in
from opfstudy.features.reserves.data import Reserves
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.feature import MAX_AVAILABLE_OUTPUT, ON
from opfstudy.grid.network import Window
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import Range
from opfstudy.grid.totals import rates
from opfstudy.grid.transform import windowed

CYCLES_AHEAD = 4  # of a start and a stop: how far beyond a window its rules are followed


def handed_over(by_position: dict[int, Rules], window: Window) -> dict[int, Rules]:
    first, hours = window.periods.start or 0, window.full_horizon.period_hours
    past = Point.stacked(window.before) if window.before else None
    needed, result = _needed_for_reserve(by_position, window, past) if past else set(), {}
    for column, (g, rules) in enumerate(by_position.items()):
        own = replace(rules, must_run=window.cut(rules.must_run), decided=rules.decided[window.periods])
        if rules.trips_in is not None:
            own = replace(own, trips_in=rules.trips_in - first if rules.trips_in >= first else None)
        if not window.is_first:
            on = past[ON][:, column] if past else np.array(rules.decided[:first], dtype=float)
            ramp = replace(rules.ramp, initial=float(past.p[-1, g]) if past else None)
            own = replace(own, initial_hours=rules.hours_after(on, hours) if len(on) else None, ramp=ramp)
            own = replace(own, pglib_lags=False)  # they count from the first period of the full horizon
        if window.is_rolling and not rules.decided:
            final = Range(-inf, _max_final_output(rules, g, window))
            own = replace(own, end_state=_end_state(rules, g, window), ramp=replace(own.ramp, final=final))
        if g in needed:
            later = np.broadcast_to(rules.must_run, window.full_horizon.periods)[window.periods][1:]
            own = replace(own, must_run=(True, *later.tolist()))
        result[g] = own
    return result


def _end_state(rules: Rules, g: int, window: Window) -> EndState:
    """Work back from the outages and the `must_run` beyond the window, by the unit's minimum times."""
    hours = window.full_horizon.period_hours
    up, down = (max(periods_in(minimum, hours), 1) for minimum in (rules.min_up_hours, rules.min_down_hours))
    must_run, may_run = window.full_horizon.committable[g]
    on, off = EndState()
    for t in reversed(window.periods_after[: CYCLES_AHEAD * (up + down)]):
        on, off = on if may_run[t] else inf, inf if must_run[t] else off
        on, off = min(max(on - 1, 1), up if off == 1 else inf), min(max(off - 1, 1), down if on == 1 else inf)
    return EndState(on, off) if min(on, off) < inf else EndState()


def _max_final_output(rules: Rules, g: int, window: Window) -> float:
    """The highest final output from which the unit can still ramp down to its later availability, or to a stop."""
    horizon = window.full_horizon
    (must_run, may_run), available = horizon.committable[g], horizon.ranges_when_on[1, :, g]
    limit, fall = inf, -rules.ramp.per_hour.low * horizon.period_hours
    for t in reversed(window.periods_after[: rules.ramp.periods_across(horizon.generators[g], horizon) + 1]):
        to_stop = inf if t == rules.trips_in else rules.max_output_before_stop
        limit = max(min(limit, available[t]) + fall if may_run[t] else 0.0, 0.0 if must_run[t] else to_stop)
    return float(limit) if limit < horizon.generators[g].p.high else inf


def _needed_for_reserve(by_position: dict[int, Rules], window: Window, past: Point) -> set[int]:
    """The units that cannot stop now. Their shut-down limit would cut the reserve that the last period counted on."""
    if not window.full_horizon.feature(Reserves):
        return set()
    network = windowed(window.full_horizon, slice(0, window.periods.start))
    reserves, needed = Reserves.of(network), set()
    spare = (reserves.held(network, past) - reserves.least(network))[-1]
    holders = [each.holders(network) if each.direction == "up" else [] for each in reserves.in_order(network)]
    available = dict(zip(network.committable, rates(network, past, MAX_AVAILABLE_OUTPUT)[-1], strict=True))
    for g, rules in by_position.items():
        if past.p[-1, g] <= rules.shutdown_limit + TOLERANCE and available[g] > rules.shutdown_limit:
            lost = np.array([available[g] - rules.shutdown_limit if g in units else 0.0 for units in holders])
            if (lost <= spare.clip(min=0)).all():
                spare = spare - lost
            else:
                needed.add(g)
    return needed
