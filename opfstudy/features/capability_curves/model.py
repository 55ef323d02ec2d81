"""The capability curves of one period."""

from opfstudy.features.capability_curves.data import CapabilityCurves
from opfstudy.grid.network import Network
from opfstudy.model.block import PeriodBlock
from opfstudy.model.limits import REACTIVE, limit_rows


def add_constraints(curves: CapabilityCurves, block: PeriodBlock, network: Network) -> None:
    """Three smooth constraints that hold at once, for the three cases of Pourakbari-Kasmaei (2015), equation 113.

    Armature: P² + Q² ≤ S². Field: P² + (Q + c)² ≤ P"² + (Q" + c)² with c = v²/Xs, multiplied out.
    Under-excitation: P ≤ slope (Q - Qmin). A case file's straight lines are as they stand.
    """
    rows = limit_rows(block, "capability_curves", REACTIVE)
    for g, own in curves.at(network).items():
        p, q, unit = block.p[g], block.q[g], network.generators[g]
        on = block.running.get(g, 1.0)
        for line in own.lines:
            rows.add(line.per_p * p + line.per_q * q - line.most * on <= 0)
        if curve := own.curve:
            v, s, (_, rated_q) = block.vm[network.position[unit.bus]], curve.rating, curve.rated
            rows.add((p**2 + q**2) / s <= s)
            rows.add((p**2 + q**2 + 2 / curve.reactance * v**2 * (q - rated_q)) / s <= s)
            if slope := curve.underexcited_slope(unit.q.low):
                rows.add(p - slope * (q - unit.q.low * on) <= 0)
