"""How far each change of output exceeds the unit's ramp."""

from collections.abc import Iterator

import numpy as np

from opfstudy.features.ramps.data import Ramps
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, outside, short


def residuals(ramps: Ramps, network: Network, point: Point) -> Iterator[Residuals]:
    by_position = ramps.at(network)
    units = [network.generators[g] for g in by_position]
    # With one period, the point's rows may be alternative schedules.
    schedules = point.p[:, list(by_position)].reshape(-1, network.periods, len(units))
    initial = np.array([np.nan if ramp.initial is None else ramp.initial for ramp in by_position.values()])
    before = np.where(np.isnan(initial), schedules[:, :1], initial)
    changes = np.diff(schedules, axis=1, prepend=before).reshape(-1, len(units))

    def words(period: int, column: int, size: float) -> Violation:
        rate = size * network.base_mva / network.period_hours
        return Violation(rate, "MW/h", f"{units[column]} needs a ramp of {short(rate)} MW/h more than it has")

    yield Residuals("ramp limit", units, outside(changes, ramps.changes(network)), words)
