"""A Pyomo model compiled once, and read afresh for each solve."""

from math import inf
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import NDArray
from pyomo.core import ConcreteModel, Constraint, Objective, value

from opfstudy.solvers.base import forget_duals
from opfstudy.solvers.compiler.functions import Functions, Nlp

Arguments = dict[str, NDArray[np.float64]]
"""The starting point, the parameters and the bounds, by CasADi's names."""


class Compiled:
    """A Pyomo model as an NLP in CasADi. Its structure is frozen, and its numbers are not.

    Mutable parameters and bounds may change, variables may be fixed or freed, and constraints that were
    active may be switched off and on.
    """

    def __init__(self, model: ConcreteModel) -> None:
        self.model = model
        (objective,) = model.component_data_objects(Objective, active=True)
        self._sense = int(objective.sense)
        self.constraints = list(model.component_data_objects(Constraint, active=True))
        sides = [constraint.to_bounded_expression() for constraint in self.constraints]
        self._limits = [(low, high) for low, _, high in sides]
        functions = Functions(objective.expr, [body for _, body, _ in sides])
        self.variables, self._parameters = functions.variables.items, functions.parameters.items
        self.nlp, self.derivatives = functions.nlp

    def arguments(self) -> Arguments:
        """The starting point, the parameters and the bounds, as they stand in the model now."""
        lbx, ubx = _limits([(v.value, v.value) if v.fixed else v.bounds for v in self.variables])
        lbg, ubg = _limits(
            [
                (value(low), value(high)) if constraint.active else (None, None)
                for constraint, (low, high) in zip(self.constraints, self._limits, strict=True)
            ]
        )
        x0 = np.clip([v.value or 0.0 for v in self.variables], lbx, ubx)
        p = np.array([*(parameter.value for parameter in self._parameters), self._sense], dtype=float)
        arguments = {"x0": x0, "p": p, "lbx": lbx, "ubx": ubx, "lbg": lbg, "ubg": ubg}
        return with_scaled_objective(arguments, Nlp(self.nlp, self.derivatives))

    def store(self, answer: dict[str, ca.DM], arguments: Arguments, duals: bool) -> float:
        """Put an answer into the model, and give its objective. A dual is the objective's rise with a bound."""
        for variable, number in zip(self.variables, answer["x"].nonzeros(), strict=True):
            variable.set_value(number, skip_validation=True)
        self.forget_duals()
        if duals and hasattr(self.model, "dual"):
            dual_values = np.array(answer["lam_g"].nonzeros()) / -arguments["p"][-1]
            self.model.dual.update(zip(self.constraints, dual_values.tolist(), strict=True))
        return float(answer["f"] / arguments["p"][-1])

    def forget_duals(self) -> None:
        forget_duals(self.model)


def rhs_scale(arguments: Arguments) -> float:
    """The scale of the right-hand sides.

    It is a power of ten below one if all are tiny, as the loads of a microgrid are on 100 MVA.
    """
    low, high = (np.ravel(arguments[name]) for name in ("lbg", "ubg"))
    largest = abs(low[low == high]).max(initial=0.0)
    return 10.0 ** max(np.floor(np.log10(largest)), -4) if 0 < largest < 0.01 else 1.0


def with_scaled_objective(arguments: Arguments, nlp: Nlp) -> Arguments:
    """The arguments with a flat objective scaled up.

    Ipopt scales a steep objective down but never a flat one up, and would stop early on tons or M$.
    """
    p = arguments["p"].copy()
    steepest = float(ca.norm_inf(nlp.derivatives["grad_f"](arguments["x0"], p)[1]))
    if 0 < steepest < 1:
        p[-1] /= max(steepest, 1e-12)
    return arguments | {"p": p}


def with_no_objective(arguments: Arguments) -> Arguments:
    """The arguments of a solve that asks only for a feasible point."""
    return arguments | {"p": np.append(arguments["p"][:-1], 0.0)}


def _limits(pairs: list[tuple[Any, Any]]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    low, high = np.array(pairs, dtype=float).reshape(-1, 2).T
    return np.where(np.isnan(low), -inf, low), np.where(np.isnan(high), inf, high)
