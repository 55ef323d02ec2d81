"""How far each region's emission exceeds its limit, as a share of that limit."""

from collections.abc import Iterator

from opfstudy.features.emission_limits.data import EmissionLimits
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, short
from opfstudy.grid.totals import magnitude


def residuals(feature: EmissionLimits, network: Network, point: Point) -> Iterator[Residuals]:
    most = feature.most(network)
    over = feature.emitted(network, point) - most
    unit = f"{network.emission_unit}/h" if network.emission_unit else "per hour"

    def words(period: int, column: int, size: float) -> Violation:
        limit, amount = feature.limits[column], float(over[period, column])
        text = f"the {limit.quantity} limit '{limit}' is exceeded by {short(amount)} {unit}"
        return Violation(amount, unit, text)

    yield Residuals("emission limit", feature.limits, over / magnitude(most), words, can_bind=True)
