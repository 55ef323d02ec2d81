"""Limits that may be broken at a price."""

from typing import Any

from pyomo.core import Block, ConcreteModel, ConstraintList, NonNegativeReals, Param, VarList, quicksum

SHORTAGE, VOLTAGE, REACTIVE, ANGLE = 100.0, 5.0, 1.5, 5.0
"""What one per unit or radian weighs against one per unit on a branch. Cheaper limits are blamed first."""


def soften(model: ConcreteModel) -> None:
    """Add the weighted sum of all violations to the objective.

    Ramps, reserves, emission limits and budgets are the user's own rules, and weigh `model.soft.rules`.
    """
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

    families = [
        (rows, soft.rules) for rows in (model.ramps, model.reserves.limit, model.caps.limit, model.budgets.limit)
    ]
    for block in model.period.values():
        weights = {"flow_limits": 1.0, "capability": REACTIVE, "angle_limits": ANGLE}
        families += [(block.component(name), weight) for name, weight in weights.items()]
        if block.component("vm") is not None:
            for variables, weight, hard in ((block.vm, VOLTAGE, (0.0, 2.0)), (block.q, REACTIVE, (None, None))):
                for each in (each for each in variables.values() if each.lb != each.ub):
                    loosen(each.lb, each, each.ub, weight)
                    each.bounds = hard
    for rows, weight in families:
        for row in rows.values() if rows is not None else ():
            low, body, high = row.to_bounded_expression()
            loosen(low, body, high, weight)
            row.deactivate()
    model.objective.expr += quicksum(terms)
