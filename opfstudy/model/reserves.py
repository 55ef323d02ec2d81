"""Spinning reserve."""

import numpy as np
from pyomo.core import Block, ConcreteModel, Constraint, quicksum

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.model.tuning import parameter


def keep_reserves(model: ConcreteModel, network: Network) -> None:
    """Σ P ≤ Σ Pmax - R over the units of each reserve (Ali 1990, equations 4.24 and 4.27)."""
    model.reserves = reserves = Block()
    groups = [[block.p[g] for g in each.units] for each in network.spinning for block in model.period.values()]
    reserves.most = parameter(
        reserves, range(len(groups)), lambda problem: np.ravel([r.capacity - r.least for r in problem.network.spinning])
    )
    held = [k for k, outputs in enumerate(groups) if outputs]  # a reserve with no unit left is left to the check
    reserves.limit = Constraint(held, rule=lambda _, k: (None, quicksum(groups[k]), reserves.most[k]))


def read_reserve_prices(model: ConcreteModel) -> Array:
    """How far the objective falls when a reserve is eased by one per unit, by period and reserve."""
    limit = model.reserves.limit
    prices = [-model.dual.get(limit[k], np.nan) if k in limit else 0 for k in model.reserves.most]
    return np.reshape(prices, (-1, len(model.period))).T
