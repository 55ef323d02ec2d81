"""How far the amount shed lies outside the period's own load."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, outside
from opfstudy.model.terms.shedding.data import Shedding


def residuals(shedding: Shedding, network: Network, point: Point) -> Iterator[Residuals]:
    yield Residuals("load", network.buses, outside(point["shed"], shedding.variable_groups(network)["shed"].limits))
