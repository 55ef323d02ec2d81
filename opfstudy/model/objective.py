"""What is minimised."""

from typing import Any

import numpy as np
from pyomo.core import Block, ConcreteModel, Objective, quicksum

from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.rates import rates
from opfstudy.model.tuning import parameter


def minimise(model: ConcreteModel, problem: Problem) -> None:
    """Weight times rate over quantities, periods and units, and what the problem's further parts cost."""
    model.goal, model.pull = Block(list(problem.objective)), Block(list(problem.pulls))
    terms = [
        *(_weighted(model, problem.network, quantity) for quantity in problem.objective),
        *(_pulled(model, name, pull.elements) for name, pull in problem.pulls.items()),
        *(cost * model.closed[k] for k, cost in (problem.choice.costs if problem.choice else {}).items()),
        *(problem.shortage_price * each for block in model.period.values() for each in block.shortage.values()),
    ]
    model.objective = Objective(expr=quicksum(terms))


def _weighted(model: ConcreteModel, network: Network, quantity: str) -> Any:
    by_period = [rates(block, network, quantity) for block in model.period.values()]
    shape = len(by_period), len(by_period[0])
    terms = [rate for row in by_period for rate in row]
    goal = model.goal[quantity]
    goal.weight = parameter(
        goal, range(len(terms)), lambda problem: np.broadcast_to(problem.objective[quantity], shape).ravel()
    )
    return quicksum(goal.weight[k] * term for k, term in enumerate(terms))


def _pulled(model: ConcreteModel, name: str, elements: tuple[int, ...]) -> Any:
    pulled = [block.component(name)[i] for block in model.period.values() for i in elements]
    pull = model.pull[name]
    pull.weight = parameter(pull, [0], lambda problem: problem.pulls[name].weight)
    pull.target = parameter(pull, range(len(pulled)), lambda problem: problem.pulls[name].targets.ravel())
    return quicksum(pull.weight[0] / 2 * (x - pull.target[n]) ** 2 for n, x in enumerate(pulled))
