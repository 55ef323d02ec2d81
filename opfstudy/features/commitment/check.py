"""The residuals of minimum up and down times and of ramps, from the committed units' states and outputs."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from opfstudy.features.commitment.data import Commitment
from opfstudy.features.commitment.rules import Changes, Rules
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import ON
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, outside, short

_WORDS = {
    "minimum up time": ("h", "would have to stop {} h before its minimum up time is over"),
    "minimum down time": ("h", "would have to start {} h before its minimum down time is over"),
    "ramp limit": ("MW/h", "needs a ramp of {} MW/h more than it has"),
    "start-up limit": ("MW", "needs {} MW more than it can give as it starts"),
    "shut-down limit": ("MW", "would have to stop from {} MW more than it can"),
    "end of the cost curve": ("MW", "needs {} MW more than its cost curve covers"),
}


def residuals(commitment: Commitment, network: Network, point: Point) -> Iterator[Residuals]:
    units = [network.generators[g] for g in network.committable]
    yield Residuals("commitment", units, outside(point[ON], network.variable_groups[ON].limits))
    if commitment.is_relaxed:
        return
    yield Residuals("choice between on and off", units, abs(point[ON] - point[ON].round()))

    def words(limit: str, period: int, column: int, size: float) -> Violation:
        unit, text = _WORDS[limit]
        amount = size * {"h": 1.0, "MW": network.base_mva, "MW/h": network.base_mva / network.period_hours}[unit]
        return Violation(amount, unit, f"{units[column]} {text.format(short(amount))}")

    by_unit = [
        _unit_residuals(rules, on, changes, point.p[:, g], network.period_hours)
        for g, rules, on, changes in commitment.schedules(network, point)
    ]
    for limit in _WORDS:
        yield Residuals(limit, units, np.transpose([sizes[limit] for sizes in by_unit]), partial(words, limit))


def _unit_residuals(rules: Rules, on: Array, changes: Changes, output: Array, period_hours: float) -> dict[str, Array]:
    before = np.append(np.nan if rules.ramp.initial is None else rules.ramp.initial, output[:-1])
    is_known = ~np.isnan(before)
    stays_on = (on > 0.5) & (changes.starts == 0)
    trips = (np.arange(len(on)) == rules.trips_in) & (changes.starts.cumsum() == 0)
    last_output = rules.shutdown_limits(len(on))[1, :-1]
    ramp_residual = outside(output - before, np.array(rules.ramp.per_hour) * period_hours)
    return {
        "minimum up time": np.where((changes.stops > 0) & ~trips, rules.min_up_hours - changes.hours, 0.0),
        "minimum down time": np.where(changes.starts, rules.min_down_hours - changes.hours, 0.0),
        "ramp limit": np.where(stays_on & is_known, ramp_residual, 0.0),
        "start-up limit": np.where(changes.starts, output - rules.startup_limit, 0.0),
        "shut-down limit": np.where((changes.stops > 0) & is_known, before - last_output, 0.0),
        "end of the cost curve": output - rules.most_output,
    }
