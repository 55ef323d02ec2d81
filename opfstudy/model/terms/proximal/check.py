"""A pull only costs, and limits nothing."""

from opfstudy.grid.network import Network
from opfstudy.grid.residuals import Excess
from opfstudy.grid.solution import Point
from opfstudy.model.terms.proximal.data import Pulls


def excesses(pulls: Pulls, network: Network, point: Point) -> list[Excess]:
    return []
