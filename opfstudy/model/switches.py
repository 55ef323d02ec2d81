"""Branches that may be closed or open."""

import numpy as np
from pyomo.core import Binary, ConcreteModel, ConstraintList, Var, quicksum

from opfstudy.grid.problem import Choice, Plan, Problem
from opfstudy.model.ac import angle_limits
from opfstudy.model.tuning import parameter


def add_switches(model: ConcreteModel, problem: Problem) -> None:
    """A binary for each branch that may open, within the limits on counts (Pourakbari-Kasmaei 2015, 197-199).

    For outages it is a parameter instead, on every branch.
    """
    if problem.opened is not None:
        every = range(len(problem.network.branches))
        model.closed = parameter(model, every, lambda problem: [float(k not in (problem.opened or ())) for k in every])
        return
    choice = problem.choice or Choice({})
    model.closed = Var(list(choice.costs), domain=Binary, initialize=1)
    model.counts = ConstraintList()
    for members, (least, most) in choice.counts:
        model.counts.add((least, quicksum(model.closed[k] for k in members), most))
    for k, twin in choice.follows.items():
        model.counts.add(model.closed[k] <= model.closed[twin])


def fix_plan(model: ConcreteModel, problem: Problem, plan: Plan) -> None:
    """Fix every switch. Each island that the open ones leave gets an angle reference of its own."""
    model.counts.deactivate()
    for k, closed in model.closed.items():
        closed.fix(int(k in plan))
    low, high = angle_limits(problem.decided(plan).network).tolist()
    for block in model.period.values():
        for i, angle in block.va.items():
            angle.bounds = low[i], high[i]


def read_plan(model: ConcreteModel) -> Plan:
    return frozenset(k for k, closed in model.closed.items() if np.rint(closed.value) == 1)
