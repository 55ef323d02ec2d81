"""A Pyomo model compiled once into the functions that CasADi's `nlpsol` takes."""

from math import inf
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import NDArray
from pyomo.common.gc_manager import PauseGC
from pyomo.core import ConcreteModel, Constraint, Objective, value

from opfstudy.solvers.base import forget_duals
from opfstudy.solvers.derivatives import Derivatives, assemble
from opfstudy.solvers.shapes import Numbering, Rows


class Compiled:
    """The model's structure, frozen; its numbers are read afresh for each solve.

    Mutable parameters and bounds may change, variables may be fixed or freed, and constraints that were
    active may be switched off and on. The last entry of the parameter vector scales the objective.
    """

    def __init__(self, model: ConcreteModel) -> None:
        self.model = model
        (objective,) = model.component_data_objects(Objective, active=True)
        self._sense = int(objective.sense)
        self.constraints = list(model.component_data_objects(Constraint, active=True))
        variables, parameters = Numbering(), Numbering()
        with PauseGC():
            sides = [constraint.to_bounded_expression() for constraint in self.constraints]
            objective_row = Rows([objective.expr], variables, parameters)
            bodies = Rows([body for _, body, _ in sides], variables, parameters)
        self._limits = [(low, high) for low, _, high in sides]
        self.variables, self._parameters = variables.items, parameters.items

        # The names are CasADi's: minimise f(x, p) within limits on g(x, p). `lam` is a Lagrange multiplier.
        x = ca.MX.sym("x", len(self.variables))
        p = ca.MX.sym("p", len(self._parameters) + 1)
        lam_f, lam_g = ca.MX.sym("lam_f"), ca.MX.sym("lam_g", bodies.size)
        f = Derivatives(objective_row, x, p, multipliers=lam_f * p[-1])
        g = Derivatives(bodies, x, p, multipliers=lam_g)
        hessian = assemble(f.hessian_entries + g.hessian_entries, height=x.numel(), width=x.numel())
        self.nlp = {"x": x, "p": p, "f": p[-1] * f.value, "g": g.value}
        self.derivatives = {
            "grad_f": ca.Function("grad_f", [x, p], [self.nlp["f"], p[-1] * ca.densify(f.jacobian.T)]),
            "jac_g": ca.Function("jac_g", [x, p], [g.value, g.jacobian]),
            "hess_lag": ca.Function("hess_lag", [x, p, lam_f, lam_g], [hessian]),
        }

    def arguments(self) -> dict[str, NDArray[np.float64]]:
        """The starting point, parameters and bounds as they stand in the model now."""
        lbx, ubx = _limits([(v.value, v.value) if v.fixed else v.bounds for v in self.variables])
        lbg, ubg = _limits(
            [
                (value(low), value(high)) if constraint.active else (None, None)
                for constraint, (low, high) in zip(self.constraints, self._limits, strict=True)
            ]
        )
        x0 = np.clip([v.value or 0.0 for v in self.variables], lbx, ubx)
        p = np.array([*(parameter.value for parameter in self._parameters), self._sense], dtype=float)
        # Ipopt scales a steep objective down but never a flat one up, and would stop early on tons or M$.
        steepest = float(ca.norm_inf(self.derivatives["grad_f"](x0, p)[1]))
        if 0 < steepest < 1:
            p[-1] /= max(steepest, 1e-12)
        return {"x0": x0, "p": p, "lbx": lbx, "ubx": ubx, "lbg": lbg, "ubg": ubg}

    def store(self, answer: dict[str, ca.DM], arguments: dict[str, NDArray[np.float64]], duals: bool) -> float:
        """Put an answer into the model, and give its objective. A dual is the objective's rise with a bound."""
        for variable, number in zip(self.variables, answer["x"].nonzeros(), strict=True):
            variable.set_value(number, skip_validation=True)
        forget_duals(self.model)
        if duals and hasattr(self.model, "dual"):
            dual_values = np.array(answer["lam_g"].nonzeros()) / -arguments["p"][-1]
            self.model.dual.update(zip(self.constraints, dual_values.tolist(), strict=True))
        return float(answer["f"] / arguments["p"][-1])


def with_no_objective(arguments: dict[str, NDArray[np.float64]]) -> dict[str, NDArray[np.float64]]:
    """The arguments of a solve that asks only for a feasible point."""
    return arguments | {"p": np.append(arguments["p"][:-1], 0.0)}


def _limits(pairs: list[tuple[Any, Any]]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    low, high = np.array(pairs, dtype=float).reshape(-1, 2).T
    return np.where(np.isnan(low), -inf, low), np.where(np.isnan(high), inf, high)
