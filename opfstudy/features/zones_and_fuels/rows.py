"""The fuel that each unit burns, and the operating zone that it is in."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.totals import segments_in_use

UNIT_COLUMNS = ("fuel", "zone")


def unit_columns(feature: ZonesAndFuels, network: Network, point: Point) -> dict[str, NDArray[Any]]:
    fuels, zones = np.full((2, *point.p.shape), np.nan)
    names, operations = np.full(point.p.shape, "", dtype=object), feature.at(network)
    for g, segments in feature.segments(network).items():
        in_use = [segments[k] for k in segments_in_use(network, point, g)]
        fuels[:, g] = [segment.fuel for segment in in_use]
        zones[:, g] = [segment.zone for segment in in_use]
        if own_names := operations[g].fuel_names:
            names[:, g] = [own_names[segment.fuel - 1] for segment in in_use]
    columns: dict[str, NDArray[Any]] = {"fuel": fuels, "zone": zones}
    is_named = any(name for operation in operations.values() for name in operation.fuel_names)
    return columns | {"fuel_name": names.astype(str)} if is_named else columns
