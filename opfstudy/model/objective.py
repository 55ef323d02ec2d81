"""What is minimised."""

from typing import Any

import numpy as np
from pyomo.core import Block, ConcreteModel, Objective, quicksum

from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.rates import rates
from opfstudy.model.tuning import parameter


def minimise(model: ConcreteModel, problem: Problem) -> None:
    """The sum of weight times rate over quantities, periods and units. The weights can be tuned."""
    model.goal = Block(list(problem.objective))
    parts = (_weighted(model, problem.network, quantity) for quantity in problem.objective)
    model.objective = Objective(expr=quicksum(parts))


def _weighted(model: ConcreteModel, network: Network, quantity: str) -> Any:
    by_period = [rates(block, network, quantity) for block in model.period.values()]
    shape = len(by_period), len(by_period[0])
    terms = [rate for row in by_period for rate in row]
    goal = model.goal[quantity]
    goal.weight = parameter(
        goal, range(len(terms)), lambda problem: np.broadcast_to(problem.objective[quantity], shape).ravel()
    )
    return quicksum(goal.weight[k] * term for k, term in enumerate(terms))
