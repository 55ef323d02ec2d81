"""What each unit could give at its reactive output and voltage."""

import numpy as np

from opfstudy.features.capability_curves.data import CapabilityCurves
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point

UNIT_COLUMNS = ("p_limit_mw",)


def unit_columns(curves: CapabilityCurves, network: Network, point: Point) -> dict[str, Array]:
    machines = {g: own.curve for g, own in curves.at(network).items() if own.curve}
    if not machines:
        return {}
    limits = np.tile(network.limits["p"][1], (network.periods, 1))
    for g, curve in machines.items():
        voltage, q_min = point.vm[:, network.unit_buses[g]], network.generators[g].q.low
        limits[:, g] = np.minimum(limits[:, g], curve.active_limit(point.q[:, g], voltage, q_min))
    return {"p_limit_mw": limits * network.base_mva}
