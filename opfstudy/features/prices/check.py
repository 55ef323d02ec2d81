"""A price limits nothing. `grid.quantities` counts it in the cost of a point."""

from opfstudy.features.prices.data import UnitPrices
from opfstudy.grid.network import Network
from opfstudy.grid.residuals import Excess
from opfstudy.grid.solution import Point


def excesses(prices: UnitPrices, network: Network, point: Point) -> list[Excess]:
    return []
