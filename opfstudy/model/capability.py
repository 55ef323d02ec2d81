"""The capability curves of one period."""

from pyomo.core import Block, ConstraintList

from opfstudy.grid.network import Network


def limit_capability(block: Block, network: Network) -> None:
    """Three smooth constraints that hold at once, for the pieces of Pourakbari-Kasmaei (2015), 113.

    Armature: P² + Q² ≤ S². Field: P² + (Q + c)² ≤ P"² + (Q" + c)² with c = v²/Xs, multiplied out.
    Under-excitation: P ≤ slope (Q - Qmin). A case file's straight lines and power factors are as they stand.
    """
    block.capability = ConstraintList()
    for g, unit in enumerate(network.generators):
        for a, b, c in unit.pq_lines:
            block.capability.add(a * block.p[g] + b * block.q[g] <= c)
        if unit.q_per_p is not None:
            block.capability.add(block.q[g] - unit.q_per_p * block.p[g] == 0)
        if curve := unit.capability:
            p, q, v, s = block.p[g], block.q[g], block.vm[network.position[unit.bus]], curve.rating
            block.capability.add((p**2 + q**2) / s <= s)
            block.capability.add((p**2 + q**2 + 2 / curve.reactance * v**2 * (q - curve.rated[1])) / s <= s)
            if slope := curve.underexcited_slope(unit.q.low):
                block.capability.add(p - slope * q <= -slope * unit.q.low)
