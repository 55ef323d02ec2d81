"""Cost, emission, losses and reactive output at a point, from the true curves."""

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.flows import branch_flows
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Point


def rates(network: Network, point: Point, quantity: str) -> Array:
    """The hourly rate of a quantity by period and unit. Losses have a single column."""
    if quantity == "losses":
        power, _ = branch_flows(network, point)
        return power.real.sum(axis=(0, 2))[:, None] * network.base_mva
    if quantity == "reactive":
        return point.q * network.base_mva
    values = np.zeros_like(point.p)
    for g, unit in enumerate(network.generators):
        for curve in unit.curves(quantity):
            values[:, g] += curve(point.p[:, g])
        if quantity == "cost" and unit.reactive_cost:
            values[:, g] += unit.reactive_cost(point.q[:, g])
    return values


def objective_value(problem: Problem, point: Point) -> float:
    parts = (weight * rates(problem.network, point, name) for name, weight in problem.objective.items())
    return float(sum(part.sum() for part in parts))
