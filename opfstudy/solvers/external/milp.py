"""A MILP handed to any solver of Pyomo's that takes integers, such as Gurobi, CPLEX or SCIP."""

import time
from dataclasses import replace
from functools import cache
from math import inf, isfinite
from typing import Any

import numpy as np
from pyomo.core import Binary, ConcreteModel, Constraint, Integers, Objective, Reals, Var, quicksum
from scipy.sparse import csr_array

from opfstudy.solvers.base import INFEASIBLE, Options, SolverResult
from opfstudy.solvers.compiler.linear import Array, LinearProgram
from opfstudy.solvers.external.interfaces import integrality_retry_options, milp_options
from opfstudy.solvers.external.once import solve_once


@cache
def takes_integers(name: str) -> bool:
    """Whether the solver honours integrality, tested by maximising x with 2 x ≤ 3.

    A local solver ignores integers, or refuses them.
    """
    toy = LinearProgram(
        csr_array([[2.0]]), np.array([[0.0], [5.0]]), np.array([[-inf], [3.0]]), -np.ones(1), 0.0, np.arange(1)
    )
    result, x = solve_by(name, toy, seconds=30.0, gap=0.0, options={})
    return result.termination == "optimal" and x is not None and abs(x[0] - 1) < 1e-6


def solve_by(
    name: str, milp: LinearProgram, *, seconds: float, gap: float, options: Options
) -> tuple[SolverResult, Array | None]:
    """Solve a MILP with an external solver.

    The dual bound is the solver's own. One that reports none is believed to have kept to the gap that it was given.
    """
    if (np.clip(0, *milp.limits[:, np.diff(milp.matrix.indptr) == 0]) != 0).any():  # Pyomo takes no empty row
        return INFEASIBLE, None
    model, settings = _as_model(milp), {**milp_options(name, gap), **options}
    result = solve_once(name, model, settings, deadline := time.monotonic() + seconds)
    if result.termination == "unbounded":  # or infeasible: without costs nothing is unbounded, so the solver can tell
        any_point = solve_once(name, _as_model(milp._replace(costs=0 * milp.costs)), settings, deadline)
        is_infeasible = any_point.termination in ("infeasible", "unbounded")
        result = INFEASIBLE if is_infeasible else result
    if result.objective is None or result.termination in ("infeasible", "unbounded", "error"):
        return SolverResult(result.termination, result.detail), None
    x = np.array([each.value or 0.0 for each in model.x.values()]).clip(*milp.bounds)
    if abs(x - x.round())[milp.integers].max(initial=0.0) > 1e-4:
        if (safer := {**integrality_retry_options(name), **options}) != options:
            return solve_by(name, milp, seconds=deadline - time.monotonic(), gap=gap, options=safer)
        return SolverResult("error", f"got a point from {name} whose integer variables are fractional"), None
    if result.termination == "optimal" and (result.bound is None or not isfinite(result.bound)):
        return replace(result, bound=result.objective - gap * abs(result.objective)), x
    return result, x


def _as_model(milp: LinearProgram) -> ConcreteModel:
    model, matrix, integers = ConcreteModel(), milp.matrix, set(milp.integers.tolist())
    is_binary = (milp.bounds[0] >= 0) & (milp.bounds[1] <= 1)
    model.x = Var(
        range(len(milp.costs)),
        domain=lambda _, n: Reals if n not in integers else Binary if is_binary[n] else Integers,
        bounds=lambda _, n: tuple(milp.bounds[:, n].tolist()),
    )

    def row(_: Any, n: int) -> Any:
        (low, high), entries = milp.limits[:, n].tolist(), slice(matrix.indptr[n], matrix.indptr[n + 1])
        terms = zip(matrix.data[entries].tolist(), matrix.indices[entries].tolist(), strict=True)
        if entries.start == entries.stop:
            return Constraint.Skip
        body = quicksum(weight * model.x[column] for weight, column in terms)
        return Constraint.Skip if (low, high) == (-inf, inf) else body == low if low == high else (low, body, high)

    model.rows = Constraint(range(matrix.shape[0]), rule=row)
    costs = (cost * model.x[n] for n, cost in enumerate(milp.costs.tolist()) if cost or n == 0)
    model.objective = Objective(expr=milp.offset + quicksum(costs))
    return model
