"""A price limits nothing. `grid.totals` counts it in the cost of a point."""

from opfstudy.features.prices.data import UnitPrices
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals


def residuals(prices: UnitPrices, network: Network, point: Point) -> list[Residuals]:
    return []
