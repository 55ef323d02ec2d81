"""Four penalised slack variables at each bus: more and less active power, and more and less reactive power."""

import numpy as np
from pyomo.core import ConcreteModel, NonNegativeReals, Var

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.model.block import Injection, PeriodBlock
from opfstudy.model.terms.shortage.data import Shortage

SLACKS = range(4)


def add_variables(shortage: Shortage, block: PeriodBlock, network: Network) -> None:
    buses = range(len(network.buses))
    block.shortage = Var(buses, SLACKS, domain=NonNegativeReals)
    for i in buses:
        more_p, less_p, more_q, less_q = (block.shortage[i, slack] for slack in SLACKS)
        block.injections.append(Injection(i, more_p - less_p, more_q - less_q))
    block.costs += [shortage.price * each for each in block.shortage.values()]
    block.helpers.append(block.shortage)


def read_shortage(model: ConcreteModel) -> Array:
    """The largest imbalance at each bus."""
    values = [[each.value for each in block.shortage.values()] for block in model.period.values()]
    return np.reshape(values, (len(values), -1, len(SLACKS))).max(axis=(0, 2))
