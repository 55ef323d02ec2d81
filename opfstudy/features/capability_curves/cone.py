"""Capability curves in the cone relaxation."""

import numpy as np

from opfstudy.features.capability_curves.data import Capability, CapabilityCurves
from opfstudy.grid.network import Network
from opfstudy.model.cone.affine import Affine
from opfstudy.model.cone.period import Period, Periods


def relax(curves: CapabilityCurves, periods: Periods, network: Network) -> list[str]:
    by_unit = curves.at(network)
    for period in periods:
        for g, own in by_unit.items():
            if network.absent[period.row, g]:
                continue
            for line in own.lines:
                period.program.at_most(line.per_p * period.p[[g]] + line.per_q * period.q[[g]], line.most)
            if own.curve:
                _limit_machine(period, g, own.curve)
    return ["the field limits of capability curves"] if any(own.curve for own in by_unit.values()) else []


def _limit_machine(period: Period, g: int, curve: Capability) -> None:
    """The armature, field and under-excitation limits.

    The field limit is taken at the lowest voltage, where it is loosest within the armature's circle.
    """
    network, program, p, q = period.network, period.program, period.p[[g]], period.q[[g]]
    program.norm_at_most([p, q], most=Affine.constant(curve.rating))
    lowest_voltage = max(network.voltage_limits[0, period.row, network.unit_buses[g]], 0.0)
    centre, (rated_p, rated_q) = -(lowest_voltage**2) / curve.reactance, curve.rated
    program.norm_at_most([p, q - centre], most=Affine.constant(np.hypot(rated_p, rated_q - centre)))
    q_min = network.generators[g].q.low
    if slope := curve.underexcited_slope(q_min):
        program.at_most(p, slope * (q - q_min))
