"""The voltage deviation: each load bus has a variable that is at least V - 1, and at least 1 - V."""

import numpy as np
from pyomo.core import ConstraintList, Var, quicksum

from opfstudy.grid.network import Network
from opfstudy.grid.voltage_indices import load_buses
from opfstudy.model.block import PeriodBlock, Value
from opfstudy.model.cone.affine import Affine
from opfstudy.model.cone.period import Period

LARGEST = 2.0  # per unit. Without a bound, a deviation with no weight would drift away.


def rates(block: PeriodBlock, network: Network) -> list[Value]:
    buses = np.flatnonzero(load_buses(network)).tolist()
    block.deviation = deviation = Var(buses, bounds=(None, LARGEST))
    block.deviation_rows = rows = ConstraintList()
    block.helpers.append(deviation)
    for i in buses:
        rows.add(deviation[i] - block.vm[i] >= -1)
        rows.add(deviation[i] + block.vm[i] >= 1)
    return [quicksum(deviation.values())]


def relaxed_rates(period: Period) -> Affine:
    """In w = V², 1 - V is convex, and stays as it is. V - 1 lies above its chord from 1 pu to the upper limit."""
    buses, program = np.flatnonzero(load_buses(period.network)), period.program
    w, (_, highest) = period.products.at_buses[buses], period.network.voltage_limits[:, period.row, buses]
    deviation = program.variables(np.zeros(len(buses)), np.full(len(buses), LARGEST))
    program.squares_at_most([deviation - 1.0], w, Affine.constant(np.ones(len(buses))))
    program.at_least(deviation, (w - 1.0) * (1 / (np.maximum(highest, 1.0) + 1)))
    return deviation.total()
