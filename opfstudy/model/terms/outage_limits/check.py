"""How far each post-contingency limit is violated beyond its outage's slack variable."""

from collections.abc import Iterator

import numpy as np

from opfstudy.grid.flows import branch_flows
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, outside
from opfstudy.grid.running import running
from opfstudy.model.terms.outage_limits.data import INSECURITY, OutageLimits


def residuals(feature: OutageLimits, network: Network, point: Point) -> Iterator[Residuals]:
    flows, outages = branch_flows(network, point)[0][0].real, feature.outages
    values = np.transpose([row.value(flows, point.p) for row in feature.rows])
    slack = point[INSECURITY][:, np.searchsorted(outages, [row.outage for row in feature.rows])]
    names = [f"outage {row.outage + 1}" for row in feature.rows]
    limits, on = feature.limits, running(network, point)
    for n, row in enumerate(feature.rows):
        if row.committable is not None:
            limits[:, :, n] *= on[:, row.committable]
    yield Residuals("limit", names, np.maximum(outside(values, limits) - slack, -slack))
