"""Limits that may be broken at a price."""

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

    def loosen(low: Any, body: Any, high: Any, weight: Any) -> None:
        slack = soft.slacks.add()
        terms.append(weight * slack)
        if low is not None:
            soft.rows.add((low, body + slack, None))
        if high is not None:
            soft.rows.add((None, body - slack, high))

    for block in model.period.values():
        if block.component("vm") is None:
            continue
        for variables, weight, widest in ((block.vm, VOLTAGE, ANY_VOLTAGE), (block.q, REACTIVE, ANY_OUTPUT)):
            for each in variables.values():
                if each.lb != each.ub:
                    loosen(each.lb, each, each.ub, weight)
                    each.bounds = widest
    for rows, weight in model.softenable:
        for row in rows.values():
            low, body, high = row.to_bounded_expression()
            loosen(low, body, high, soft.rules if weight == RULE else weight)
            row.deactivate()
    model.objective.expr += quicksum(terms)
