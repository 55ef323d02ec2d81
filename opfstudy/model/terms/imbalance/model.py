"""Four penalised slack variables at each bus: more and less active power, and more and less reactive power."""

import numpy as np
from pyomo.core import ConcreteModel, NonNegativeReals, Var

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.model.block import Injection, PeriodBlock
from opfstudy.model.terms.imbalance.data import Imbalance

SLACKS = range(4)


def add_variables(imbalance: Imbalance, block: PeriodBlock, network: Network) -> None:
    buses = range(len(network.buses))
    block.imbalance = Var(buses, SLACKS, domain=NonNegativeReals)
    for i in buses:
        more_p, less_p, more_q, less_q = (block.imbalance[i, slack] for slack in SLACKS)
        block.injections.append(Injection(i, more_p - less_p, more_q - less_q))
    block.costs += [imbalance.price * each for each in block.imbalance.values()]
    block.helpers.append(block.imbalance)


def read_imbalance(model: ConcreteModel) -> Array:
    """The largest imbalance at each bus."""
    values = [[each.value for each in block.imbalance.values()] for block in model.period.values()]
    return np.reshape(values, (len(values), -1, len(SLACKS))).max(axis=(0, 2))
