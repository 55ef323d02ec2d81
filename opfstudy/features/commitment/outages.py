"""The rules that are relaxed where a committed unit's outages make them impossible to follow."""

from dataclasses import replace

import numpy as np

from opfstudy.features.commitment.rules import Rules, periods_in
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.elements import Mask
from opfstudy.grid.network import Network


def beside_outages(rules: Rules, network: Network, g: int) -> Rules:
    """The unit's rules, adapted to its outages. The network comes without its commitment, which is not final yet."""
    available = network.unit_schedule.is_available(g, network.generators[g].p.high)
    if available.all():
        return rules
    first_outage = int(available.argmin())
    if rules.was_on and _comes_too_soon(rules, first_outage, network.period_hours):
        rules = replace(rules, trips_in=first_outage)
    must_run = _must_run(rules, available, network.period_hours)
    is_changed = (must_run != np.array(rules.must_run))[available].any()
    return replace(rules, must_run=tuple(must_run.tolist())) if is_changed else rules


def _comes_too_soon(rules: Rules, outage: int, period_hours: float) -> bool:
    """Whether the outage cuts short the initial minimum up time, or the ramp down from the initial output."""
    if outage < rules.initial_periods_left(period_hours):
        return True
    if rules.ramp.initial is None:
        return False
    ramped_down = -rules.ramp.per_hour.low * period_hours * outage if outage else 0.0
    return rules.ramp.initial - ramped_down > rules.max_output_before_stop + TOLERANCE


def _must_run(rules: Rules, available: Mask, period_hours: float) -> Mask:
    """An outage begins a minimum down time, and no start may come so late that the next cuts its minimum up time."""
    up, down = (periods_in(hours, period_hours) for hours in (rules.min_up_hours, rules.min_down_hours))
    must_run = np.array(rules.must_run) & available
    may_start = 0 if rules.was_on else rules.initial_periods_left(period_hours)
    edges = np.flatnonzero(np.diff(available, prepend=False, append=False)).reshape(-1, 2)
    if rules.was_on and not available[0]:
        may_start = down
    for first, end in edges.tolist():
        if first == 0 and rules.was_on:
            must_stay = np.flatnonzero(must_run[:end])
            may_start = max(rules.initial_periods_left(period_hours), must_stay.max(initial=-1) + 1) + down
            continue
        start = max(first, may_start)
        is_too_short = end < len(available) and end - start < up
        must_run[first : end if is_too_short else min(start, end)] = False
        if must_run[first:end].any():
            may_start = max(start + up, first + np.flatnonzero(must_run[first:end]).max() + 1) + down
    return must_run
