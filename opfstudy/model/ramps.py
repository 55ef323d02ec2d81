"""What couples one period to the next."""

from math import inf

from pyomo.core import ConcreteModel, ConstraintList

from opfstudy.grid.network import Network


def limit_ramps(model: ConcreteModel, network: Network) -> None:
    """-down ≤ P(t) - P(t-1) ≤ up, from the starting output if there is one (Pourakbari-Kasmaei 2015, 100-101)."""
    model.ramps = ConstraintList()
    for g, unit in enumerate(network.generators):
        fall, rise = unit.ramp.times(network.period_hours)
        if fall == -inf and rise == inf:
            continue
        before = unit.initial
        for block in model.period.values():
            if before is not None:
                model.ramps.add((fall, block.p[g] - before, rise))
            before = block.p[g]
