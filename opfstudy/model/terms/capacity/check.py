"""Whether the capacity is carried in every period, and whether the other areas serve their own load."""

from collections.abc import Iterator

import numpy as np

from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, short
from opfstudy.model.terms.capacity.data import CAPACITY, FirmCapacity, exports


def residuals(firm: FirmCapacity, network: Network, point: Point) -> Iterator[Residuals]:
    capacity = point[CAPACITY].max()
    if firm.exporter:
        yield Residuals("capacity", ["the transfer"], capacity - exports(firm.exporter, network, point)[:, None])
    else:
        given = point.p[:, firm.positions(network)].sum(axis=1, keepdims=True)
        yield Residuals("capacity", ["the new unit"], abs(given - capacity))
    names = [f"area {area.name}" for area in firm.bystanders]

    def words(period: int, n: int, size: float) -> Violation:
        mw = size * network.base_mva
        return Violation(mw, "MW", f"{names[n]} cannot stand by, as it must exchange {short(mw)} MW")

    if names:
        sizes = np.transpose([abs(exports(area, network, point)) for area in firm.bystanders])
        yield Residuals("exchange", names, sizes, words)
