"""How far the amount shed lies outside the period's own load."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Excess, outside
from opfstudy.model.terms.shedding.data import Shedding


def excesses(shedding: Shedding, network: Network, point: Point) -> Iterator[Excess]:
    yield Excess("load", network.buses, outside(point["shed"], shedding.parts(network)["shed"].limits))
