"""A pull only costs, and limits nothing."""

from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Excess
from opfstudy.model.terms.proximal.data import Pulls


def excesses(pulls: Pulls, network: Network, point: Point) -> list[Excess]:
    return []
