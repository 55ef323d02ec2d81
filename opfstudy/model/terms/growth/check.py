"""How far each grown load violates its bounds and its power factor limit."""

from collections.abc import Iterator

import numpy as np

from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, outside
from opfstudy.model.terms.growth.data import Growth


def residuals(growth: Growth, network: Network, point: Point) -> Iterator[Residuals]:
    for name, group in growth.variable_groups(network).items():
        yield Residuals("load", network.buses, outside(point[name], group.limits))
    load = network.demand + growth.added_load(network, point)
    too_reactive = abs(load.imag) - growth.max_q_per_p(network) * load.real
    yield Residuals("power factor limit", network.buses, np.where(load.real > 0, too_reactive, 0.0))
