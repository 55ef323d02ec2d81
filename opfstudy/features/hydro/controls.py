"""`discharge[PLANT]` and `spill[PLANT]` in a control vector. The volume and the output follow from them."""

from dataclasses import replace

import numpy as np

from opfstudy.features.hydro.data import DISCHARGE, SPILL, VOLUME, Hydro
from opfstudy.grid.control_variables import ControlGroup
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point


def control_groups(hydro: Hydro, network: Network) -> list[ControlGroup]:
    return [
        ControlGroup(name, f"{name.capitalize()}, plant {{}}", variable, [n], [plant.id], plant.size)
        for name, variable in (("discharge", DISCHARGE), ("spill", SPILL))
        for n, plant in enumerate(hydro.plants)
    ]


def dependent_outputs(hydro: Hydro, network: Network) -> list[int]:
    return list(hydro.units(network).values())


def with_decisions(hydro: Hydro, network: Network, point: Point) -> Point:
    releases = point[DISCHARGE] + point[SPILL]
    gained = hydro.from_outside(network)[0] + network.period_hours * (hydro.arrivals(network, releases) - releases)
    point = replace(point, feature_variables={**point.feature_variables, VOLUME: np.cumsum(gained, axis=0)})
    p, units = point.p.copy(), hydro.units(network)
    p[:, list(units.values())] = hydro.outputs(network, point)[:, list(units)]
    return replace(point, p=p)
