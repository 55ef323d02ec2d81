"""-down ≤ P(t) - P(t-1) ≤ up (Pourakbari-Kasmaei 2015, equations 100-101)."""

from pyomo.core import Block

from opfstudy.features.ramps.data import Ramps
from opfstudy.grid.network import Network
from opfstudy.model.limits import RULE, limit_rows


def state_start(ramps: Ramps, block: Block, network: Network) -> None:
    rows = limit_rows(block, "ramps", RULE)
    for g, ramp in ramps.at(network).items():
        if ramp.initial is not None:
            fall, rise = ramp.per_hour.times(network.period_hours)
            rows.add((fall, block.p[g] - ramp.initial, rise))


def state_link(ramps: Ramps, before: Block, block: Block, network: Network) -> None:
    rows = limit_rows(block, "ramps", RULE)
    for g, ramp in ramps.at(network).items():
        fall, rise = ramp.per_hour.times(network.period_hours)
        rows.add((fall, block.p[g] - before.p[g], rise))
