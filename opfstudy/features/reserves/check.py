"""The shortfall of each spinning reserve."""

from collections.abc import Iterator

from opfstudy.features.reserves.data import Reserves
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, short


def residuals(reserves: Reserves, network: Network, point: Point) -> Iterator[Residuals]:
    spinning = reserves.spinning(network)

    def words(period: int, column: int, size: float) -> Violation:
        mw = size * network.base_mva
        return Violation(mw, "MW", f"the reserve '{spinning.names[column]}' is short by {short(mw)} MW")

    yield Residuals("reserve", spinning.names, spinning.least - spinning.held(network, point), words, can_bind=True)
