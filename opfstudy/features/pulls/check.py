"""A pull only costs, and limits nothing."""

from opfstudy.features.pulls.data import Pulls
from opfstudy.grid.excess import Excess
from opfstudy.grid.network import Network
from opfstudy.grid.solution import Point


def excesses(pulls: Pulls, network: Network, point: Point) -> list[Excess]:
    return []
