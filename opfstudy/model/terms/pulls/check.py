"""A pull only costs, and limits nothing."""

from opfstudy.grid.excess import Excess
from opfstudy.grid.network import Network
from opfstudy.grid.solution import Point
from opfstudy.model.terms.pulls.data import Pulls


def excesses(pulls: Pulls, network: Network, point: Point) -> list[Excess]:
    return []
