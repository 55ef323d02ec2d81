"""No more can be unserved than a bus's load."""

from collections.abc import Iterator

from opfstudy.features.shortage.data import Shortage
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, outside


def residuals(shortage: Shortage, network: Network, point: Point) -> Iterator[Residuals]:
    for name, group in shortage.variable_groups(network).items():
        yield Residuals("range of unserved load", network.buses, outside(point[name], group.limits))
