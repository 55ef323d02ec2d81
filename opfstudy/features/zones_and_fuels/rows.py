"""The fuel that each unit burns, and the operating zone that it is in."""

import numpy as np

from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.quantities import segments_in_use
from opfstudy.grid.solution import Point

UNIT_COLUMNS = ("fuel", "zone")


def unit_columns(feature: ZonesAndFuels, network: Network, point: Point) -> dict[str, Array]:
    fuels, zones = np.full((2, *point.p.shape), np.nan)
    for g, segments in feature.segments(network).items():
        in_use = [segments[k] for k in segments_in_use(network, point, g)]
        fuels[:, g] = [segment.fuel for segment in in_use]
        zones[:, g] = [segment.zone for segment in in_use]
    return {"fuel": fuels, "zone": zones}
