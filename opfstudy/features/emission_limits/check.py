"""How far each region's emission exceeds its limit, as a share of that limit."""

from collections.abc import Iterator

import numpy as np

from opfstudy.features.emission_limits.data import EmissionLimits
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, short
from opfstudy.grid.totals import magnitude


def residuals(feature: EmissionLimits, network: Network, point: Point) -> Iterator[Residuals]:
    most = feature.most(network)
    emitted = feature.emitted(network, point)
    over = emitted - most
    unit = f"{network.emission_unit}/h" if network.emission_unit else "per hour"

    def words(period: int, column: int, size: float) -> Violation:
        limit, amount = feature.limits[column], float(over[period, column])
        text = f"the {limit.quantity} limit '{limit}' is exceeded by {short(amount)} {unit}"
        return Violation(amount, unit, text)

    yield Residuals("emission limit", feature.limits, over / magnitude(most), words, can_bind=True)
    if not feature.caps:
        return
    capped, caps = [feature.limits[n] for n in feature.caps], np.array(list(feature.caps.values()))
    totals = emitted.sum(axis=0, keepdims=True) if network.periods > 1 else emitted
    beyond = network.period_hours * totals[:, list(feature.caps)] - caps

    def total_words(row: int, column: int, size: float) -> Violation:
        amount, own = float(beyond[row, column]), network.emission_unit
        text = f"the total of {capped[column].quantity} '{capped[column]}' is exceeded by {short(amount)} {own}"
        return Violation(amount, own, text.strip())

    yield Residuals("emission cap", capped, beyond / magnitude(caps), total_words, can_bind=True)
