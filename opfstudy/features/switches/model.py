"""A binary for each branch that may open, within the limits on counts (Pourakbari-Kasmaei 2015, 197-199)."""

import numpy as np
from pyomo.core import Binary, Block, ConcreteModel, ConstraintList, Var, quicksum

from opfstudy.features.switches.data import Plan, Switches, decided
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.ac import angle_limits


def state_shared(switches: Switches, model: ConcreteModel, network: Network) -> None:
    model.closed = Var(list(switches.costs), domain=Binary, initialize=1)
    model.counts = ConstraintList()
    for members, (least, most) in switches.counts:
        model.counts.add((least, quicksum(model.closed[k] for k in members), most))
    for k, twin in switches.follows.items():
        model.counts.add(model.closed[k] <= model.closed[twin])
    model.costs += [cost * model.closed[k] for k, cost in switches.costs.items()]


def state_variables(switches: Switches, block: Block, network: Network) -> None:
    block.closed.update(block.model().closed.items())


def fix_plan(model: ConcreteModel, problem: Problem, plan: Plan) -> None:
    """Fix every switch. Each island that the open ones leave gets an angle reference of its own."""
    model.counts.deactivate()
    for k, closed in model.closed.items():
        closed.fix(1 if k in plan else 0)
    low, high = angle_limits(decided(problem, plan).network).tolist()
    for block in model.period.values():
        for i, angle in block.va.items():
            angle.bounds = low[i], high[i]


def read_plan(model: ConcreteModel) -> Plan:
    return frozenset(k for k, closed in model.closed.items() if np.rint(closed.value) == 1)
