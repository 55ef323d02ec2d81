"""Limits on quantities: by region in each period, and on totals over the whole schedule."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyomo.core import Block, ConcreteModel, Constraint, is_potentially_variable, quicksum

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import cap_limits, magnitude
from opfstudy.grid.ranges import ends
from opfstudy.model.rates import rates
from opfstudy.model.tuning import parameter


def cap_emissions(model: ConcreteModel, network: Network) -> None:
    """In each period, the units of a region emit at most its limit (Pourakbari-Kasmaei 2015, 102-105)."""
    model.caps = Block()
    sums = [
        quicksum(rates(block, network, cap.quantity)[g] for g in network.units_in(cap.buses))
        for block in model.period.values()
        for cap in network.caps
    ]
    _at_most(model.caps, sums, lambda problem: [cap_limits(problem.network).ravel()] * 2)


def keep_budgets(model: ConcreteModel, problem: Problem) -> None:
    """A quantity's total over all periods is at most its budget: the epsilon constraint."""
    model.budgets = Block()
    network, names = problem.network, list(problem.budgets)
    totals = [
        network.period_hours * quicksum(rate for block in model.period.values() for rate in rates(block, network, name))
        for name in names
    ]
    _at_most(model.budgets, totals, lambda problem: ends(problem.budgets[name] for name in names))


def _at_most(block: Block, sums: list[Any], limits: Callable[[Problem], Any]) -> None:
    """`limits` gives the limits and their sizes. Each row is divided by its size, so tons and kilograms solve alike."""
    rows = range(len(sums))
    block.scale = parameter(block, rows, lambda problem: 1 / magnitude(limits(problem)[1]))
    block.most = parameter(block, rows, lambda problem: limits(problem)[0] / magnitude(limits(problem)[1]))
    # A sum with no variable in it is left to the check.
    movable = [k for k in rows if is_potentially_variable(sums[k])]
    block.limit = Constraint(movable, rule=lambda _, k: (None, block.scale[k] * sums[k], block.most[k]))


def read_cap_prices(model: ConcreteModel) -> Array:
    """How far the objective falls when a cap is eased by one, by period and cap."""
    caps = model.caps
    prices = np.zeros(len(caps.scale))
    for k, limit in caps.limit.items():
        prices[k] = -model.dual.get(limit, np.nan) * caps.scale[k].value
    return prices.reshape(len(model.period), -1)
