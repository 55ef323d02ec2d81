"""How far each unit lies outside its capability curve."""

from collections.abc import Iterator

import numpy as np

from opfstudy.features.capability_curves.data import CapabilityCurves
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, short
from opfstudy.grid.running import running


def residuals(curves: CapabilityCurves, network: Network, point: Point) -> Iterator[Residuals]:
    units, violations, on = [], [], running(network, point)
    for g, own in curves.at(network).items():
        unit, p, q = network.generators[g], point.p[:, g], point.q[:, g]
        distances = [line.per_p * p + line.per_q * q - line.most for line in own.lines]
        if own.curve:
            distances.append(own.curve.violation(p, q, point.vm[:, network.unit_buses[g]], unit.q.low))
        units.append(unit)
        violations.append(np.where(on[:, g] > 0.5, np.max(distances, axis=0), -np.inf))

    def words(period: int, column: int, size: float) -> Violation:
        mva = size * network.base_mva
        return Violation(mva, "MVA", f"{units[column]} needs {short(mva)} MVA beyond its capability curve")

    yield Residuals("capability curve", units, np.array(violations).T, words)
