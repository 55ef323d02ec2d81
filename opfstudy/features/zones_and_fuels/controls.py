"""`fuel[UNIT]` in a control vector, and the segment that each unit is on."""

from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.grid.control_variables import ControlGroup
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import outside
from opfstudy.grid.totals import segments_in_use

FUEL = "fuel"


def control_groups(feature: ZonesAndFuels, network: Network) -> list[ControlGroup]:
    """Fuels count from 1. Unless they overlap, the output says which is burnt everywhere but on their boundary."""
    groups = []
    for g, own in feature.at(network).items():
        if len(own.fuels) > 1:
            group = ControlGroup(FUEL, "Fuel, unit {}", FUEL, [g], [network.generators[g].id], has_default=True)
            overlap = any(a.p.high > b.p.low and b.p.high > a.p.low for a, b in combinations(own.fuels, 2))
            limits, read = np.array([[1.0], [len(own.fuels)]]), partial(_burnt, feature, network, g)
            groups.append(group._replace(limits=limits, read=read, is_implied=not overlap))
    return groups


def _burnt(feature: ZonesAndFuels, network: Network, g: int, point: Point) -> Array:
    return _fuels(network, g)[segments_in_use(network, point, g)][:, None]


def _fuels(network: Network, g: int) -> Array:
    return np.array([getattr(segment, FUEL) for segment in network.unit_curves[g].segments], dtype=float)


def with_states(feature: ZonesAndFuels, network: Network, point: Point, tolerance: float) -> Point:
    """Each unit is on the cheapest segment of its fuel that holds its output within the tolerance, or the nearest."""
    variables, segments = dict(point.feature_variables), np.zeros(point.p.shape, dtype=np.intp)
    given = variables.pop(FUEL, np.full(point.p.shape, np.nan))
    for g in feature.at(network):
        curves, p = network.unit_curves[g], point.p[:, g]
        of_another_fuel = abs(_fuels(network, g)[:, None] - given[:, g]) > 0.5
        distances = outside(p, curves.ranges[:, :, None]).clip(tolerance) + 1e9 * of_another_fuel
        costs = np.array([segment.rate("cost", p) for segment in curves.segments])
        segments[:, g] = np.where(distances <= distances.min(axis=0), costs, np.inf).argmin(axis=0)
    return replace(point, feature_variables=variables, segments=segments)
