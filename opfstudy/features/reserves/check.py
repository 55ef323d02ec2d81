"""The shortfall of each reserve, unless that has a price."""

from collections.abc import Iterator
from math import inf

from opfstudy.features.reserves.data import Reserves
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, short


def residuals(reserves: Reserves, network: Network, point: Point) -> Iterator[Residuals]:
    if reserves.short_price < inf:
        return
    names = list(map(str, reserves.in_order(network)))

    def words(period: int, column: int, size: float) -> Violation:
        mw = size * network.base_mva
        return Violation(mw, "MW", f"the reserve '{names[column]}' is short by {short(mw)} MW")

    yield Residuals("reserve", names, reserves.least(network) - reserves.held(network, point), words, can_bind=True)
