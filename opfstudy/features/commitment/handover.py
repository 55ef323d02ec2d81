"""The state in which a stretch of a schedule finds its committed units."""

from dataclasses import replace

import numpy as np

from opfstudy.features.commitment.rules import Rules
from opfstudy.features.reserves.data import Reserves
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.feature import ON, Window
from opfstudy.grid.solution import Point
from opfstudy.grid.transform import windowed


def handed_over(by_position: dict[int, Rules], window: Window) -> dict[int, Rules]:
    first, hours = window.periods.start or 0, window.whole.period_hours
    past = Point.stacked(window.before) if window.before else None
    needed, result = _needed_for_reserve(by_position, window, past) if past else set(), {}
    for column, (g, rules) in enumerate(by_position.items()):
        own = replace(rules, must_run=_cut(rules.must_run, window), decided=rules.decided[window.periods])
        if not window.is_first:
            on = past[ON][:, column] if past else np.array(rules.decided[:first], dtype=float)
            ramp = replace(rules.ramp, initial=float(past.p[-1, g]) if past else None)
            own = replace(own, initial_hours=rules.hours_after(on, hours) if len(on) else None, ramp=ramp)
        if g in needed:
            later = np.broadcast_to(rules.must_run, window.whole.periods)[window.periods][1:]
            own = replace(own, must_run=(True, *later.tolist()))
        result[g] = own
    return result


def _cut(values: tuple[bool, ...], window: Window) -> tuple[bool, ...]:
    return values if len(values) == 1 else values[window.periods]


def _needed_for_reserve(by_position: dict[int, Rules], window: Window, past: Point) -> set[int]:
    """A unit reaches less in the period before it stops. These cannot stop now, as that period counted on them."""
    if not window.whole.feature(Reserves):
        return set()
    network = windowed(window.whole, slice(0, window.periods.start))
    spinning, needed = Reserves.of(network).spinning(network), set()
    spare = (spinning.held(network, past) - spinning.least)[-1]
    reaches = {g: reach[-1] for feature in network.features for g, reach in feature.reaches(network, past).items()}
    for g, rules in by_position.items():
        if past.p[-1, g] <= rules.most_at_stop + TOLERANCE and reaches[g] > rules.most_at_stop:
            lost = np.array([reaches[g] - rules.most_at_stop if g in units else 0.0 for units in spinning.holders])
            if (lost <= spare.clip(min=0)).all():
                spare = spare - lost
            else:
                needed.add(g)
    return needed
