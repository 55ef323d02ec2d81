"""A quantity's total over all periods is at most its budget: the epsilon constraint."""

import numpy as np
from pyomo.core import quicksum

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock
from opfstudy.model.limits import total_at_most
from opfstudy.model.rates import rates
from opfstudy.model.terms.budgets.data import Budgets


def add_constraints(budgets: Budgets, block: PeriodBlock, network: Network) -> None:
    amounts = {
        name: network.period_hours * quicksum([*rates(block, network, name), *block.penalties * (name == "cost")])
        for name in budgets.by_quantity
    }
    total_at_most(block, "budgets", amounts, most=_most, size=_sizes)


def _most(problem: Problem) -> Array:
    return np.array([budget.most for budget in Budgets.of(problem.network).by_quantity.values()])


def _sizes(problem: Problem) -> Array:
    return np.array([budget.size for budget in Budgets.of(problem.network).by_quantity.values()])
