"""How far each unit lies outside the segment that it is on."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, outside, short
from opfstudy.grid.running import running
from opfstudy.grid.totals import segments_in_use


def residuals(feature: ZonesAndFuels, network: Network, point: Point) -> Iterator[Residuals]:
    on = running(network, point)
    for g in feature.at(network):
        limits = np.where(on[:, g] > 0.5, network.unit_curves[g].ranges[:, segments_in_use(network, point, g)], 0.0)
        p = point.p[:, g].clip(*network.output_limits[:, :, g])  # what lies beyond these is the unit's own violation
        yield Residuals(
            "operating zones", [network.generators[g]], outside(p, limits)[:, None], partial(_words, network, g)
        )


def _words(network: Network, g: int, period: int, column: int, size: float) -> Violation:
    return Violation(
        size, "pu", f"{network.generators[g]} misses its operating zones by {short(size * network.base_mva)} MW"
    )
