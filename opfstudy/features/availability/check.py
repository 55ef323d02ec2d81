"""How far each output lies outside the range of its period."""

from collections.abc import Iterator

import numpy as np

from opfstudy.features.availability.data import Availability
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, outside, short
from opfstudy.grid.running import running


def residuals(availability: Availability, network: Network, point: Point) -> Iterator[Residuals]:
    ranges = availability.ranges(network)
    units, outputs = [network.generators[g] for g in ranges], point.p[:, list(ranges)]
    limits = np.stack(list(ranges.values()), axis=2)
    if network.committable or network.absences:
        limits = limits * running(network, point)[:, list(ranges)]

    def words(period: int, column: int, size: float) -> Violation:
        low, high = limits[:, period % network.periods, column] * network.base_mva
        is_below = outputs[period, column] * network.base_mva < low
        side = f"less than its least of {low:g}" if is_below else f"more than the {high:g} that are available"
        mw = size * network.base_mva
        return Violation(mw, "MW", f"{units[column]} needs {short(mw)} MW {side}")

    yield Residuals("availability", units, outside(outputs, limits), words)
