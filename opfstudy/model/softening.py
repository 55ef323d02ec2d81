"""Soft constraints: each limit gets a slack variable with a penalty."""

from collections.abc import Iterable
from typing import Any

from pyomo.core import Block, ConcreteModel, ConstraintList, NonNegativeReals, Param, VarList, quicksum

from opfstudy.model.limits import REACTIVE, RULE, VOLTAGE

ANY_VOLTAGE, ANY_OUTPUT = (0.0, 2.0), (None, None)


def soften(model: ConcreteModel) -> None:
    """Add the weighted sum of all violations to the objective. The user's own rules weigh `model.soft.rules`."""
    model.soft = soft = Block()
    soft.rules = Param(mutable=True, initialize=0.0)
    soft.slacks, soft.rows = VarList(domain=NonNegativeReals, initialize=0.0), ConstraintList()
    terms = []

    def relax(low: Any, body: Any, high: Any, weight: Any) -> None:
        slack = soft.slacks.add()
        terms.append((soft.rules if weight == RULE else weight) * slack)
        if low is not None:
            soft.rows.add((low, body + slack, None))
        if high is not None:
            soft.rows.add((None, body - slack, high))

    def relax_bounds(variables: Iterable[Any], weight: Any, widest: tuple[Any, Any]) -> None:
        for each in variables:
            relax(each.lb, each, each.ub, weight)
            each.bounds = widest

    for block in model.period.values():
        for variable, weight, floor in block.soft_bounds:
            relax_bounds([variable], weight, (floor, None))
        if block.component("vm") is not None:
            relax_bounds((each for each in block.vm.values() if each.lb != each.ub), VOLTAGE, ANY_VOLTAGE)
            relax_bounds((each for each in block.q.values() if each.lb != each.ub), REACTIVE, ANY_OUTPUT)
    for rows, weight in model.softenable:
        for row in rows.values():
            low, body, high = row.to_bounded_expression()
            relax(low, body, high, weight)
            row.deactivate()
    model.objective.expr += quicksum(terms)
