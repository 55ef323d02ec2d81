"""Restores the digits that a solver's output file has dropped. CBC writes only eight."""

from typing import Any

from pyomo.core import ConcreteModel, Constraint, Var, value

from opfstudy.solvers.base import forget_duals
from opfstudy.solvers.highs import Highs

EXACT = 1e-8  # a point that violates no row by more is left alone
REACH = 1e-6  # how far a variable may move, as a share of its value or of 1


def refine(model: ConcreteModel, seconds: float) -> None:
    """Move the optimum of a linear program onto its rows, by solving it again in a tiny box around the point.

    A point that is wrong by more than rounding stays as it is. The duals stay the solver's own.
    """
    if all(_violation(row) <= EXACT for row in model.component_data_objects(Constraint, active=True)):
        return
    variables = [x for x in model.component_data_objects(Var) if not x.fixed and x.value is not None]
    saved = [(x.lower, x.upper, x.value) for x in variables]
    duals = list(model.dual.items()) if hasattr(model, "dual") else []
    refined = False
    try:
        for x in variables:
            reach = REACH * max(abs(x.value), 1.0)
            low, high = x.value - reach, x.value + reach
            if x.has_lb():
                low = max(low, x.lb)
            if x.has_ub():
                high = min(high, x.ub)
            x.bounds = low, high
        refined = Highs(model, {"presolve": "off"}).solve(seconds).ending == "optimal"
    finally:
        for x, (lower, upper, number) in zip(variables, saved, strict=True):
            x.bounds = lower, upper
            if not refined:
                x.set_value(number, skip_validation=True)
        forget_duals(model)
        if duals:
            model.dual.update(duals)


def _violation(row: Any) -> float:
    body = value(row.body)
    below = 0.0 if row.lb is None else row.lb - body
    above = 0.0 if row.ub is None else body - row.ub
    return max(below, above)
