"""A quantity's total over all periods is at most its budget: the epsilon constraint."""

import numpy as np
from pyomo.core import ConcreteModel, quicksum

from opfstudy.features.budgets.data import Budgets
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.limits import at_most
from opfstudy.model.rates import rates


def state_horizon(budgets: Budgets, model: ConcreteModel, network: Network) -> None:
    totals = {}
    for name in budgets.by_quantity:
        hourly = (rate for block in model.period.values() for rate in rates(block, network, name))
        totals[name] = network.period_hours * quicksum(hourly)
    at_most(model, "budgets", totals, most=_most, size=_sizes)


def _most(problem: Problem) -> Array:
    return np.array([budget.most for budget in Budgets.of(problem.network).by_quantity.values()])


def _sizes(problem: Problem) -> Array:
    return np.array([budget.size for budget in Budgets.of(problem.network).by_quantity.values()])
