"""Σ P ≤ Σ Pmax - R over the units of each reserve (Ali 1990, equations 4.24 and 4.27).

For a committable unit, its maximum available output stands in place of Pmax.
"""

from pyomo.core import quicksum

from opfstudy.features.reserves.data import Reserves
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock
from opfstudy.model.limits import at_most


def add_constraints(reserves: Reserves, block: PeriodBlock, network: Network) -> None:
    spinning = reserves.spinning(network)
    outputs = [
        quicksum(block.p[g] - block.max_available_output.get(g, 0.0) for g in units) for units in spinning.holders
    ]
    at_most(block, "reserves", dict(zip(spinning.names, outputs, strict=True)), most=_max_total_outputs)


def _max_total_outputs(problem: Problem) -> Array:
    spinning = Reserves.of(problem.network).spinning(problem.network)
    return spinning.capacity - spinning.least
