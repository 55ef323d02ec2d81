"""One run of an external solver, and how it ended."""

import subprocess
import time
from dataclasses import replace
from math import isfinite
from typing import Any

from pyomo.common.log import LoggingIntercept
from pyomo.core import ConcreteModel, Var, value
from pyomo.opt import SolverStatus

from opfstudy.solvers.base import OUT_OF_TIME, Options, SolverResult, failure, forget_duals
from opfstudy.solvers.compiler.degrees import objective_of
from opfstudy.solvers.external.interfaces import run
from opfstudy.solvers.unbounded import HUGE, UNBOUNDED

FOUND_INFEASIBLE = SolverResult("infeasible", "found the problem infeasible")
_CONVERGED = SolverResult("optimal", "converged")


_UNBOUNDED_OR_INFEASIBLE = replace(UNBOUNDED, detail="found the problem unbounded or infeasible")


_TERMINATIONS = {
    "optimal": _CONVERGED,
    "locallyOptimal": _CONVERGED,
    "globallyOptimal": _CONVERGED,
    "infeasible": FOUND_INFEASIBLE,
    "unbounded": _UNBOUNDED_OR_INFEASIBLE,
    "infeasibleOrUnbounded": _UNBOUNDED_OR_INFEASIBLE,
    "feasible": SolverResult("limit", "stopped at a feasible point"),
    "maxIterations": SolverResult("limit", "reached its iteration or time limit"),
    "maxEvaluations": SolverResult("limit", "reached its evaluation limit"),
    "maxTimeLimit": OUT_OF_TIME,
    "minFunctionValue": SolverResult("limit", "reached the objective that its options ask for"),
    "intermediateNonInteger": SolverResult("limit", "reached a limit before it had a point"),
    "minStepLength": SolverResult("stalled", "stalled, as its steps became too small"),
    "other": SolverResult("stalled", "stopped without a finding"),
    "unknown": SolverResult("stalled", "stopped without a finding"),
}


def solve_once(name: str, model: ConcreteModel, options: Options, deadline: float) -> SolverResult:
    """Run the solver once. A result of `unbounded` may also mean infeasible."""
    forget_duals(model)
    seconds = deadline - time.monotonic()
    if seconds <= 0:
        return OUT_OF_TIME
    with LoggingIntercept(module="pyomo") as log:
        try:
            results = run(name, model, options, seconds)
            result = _with_point(_termination(results), results, model)
        except subprocess.TimeoutExpired:
            return OUT_OF_TIME
        except Exception as error:  # each interface has exceptions of its own
            result = failure(error, log.getvalue())
    if result.termination != "optimal":
        forget_duals(model)
    if result.termination not in ("optimal", "unbounded") and time.monotonic() >= deadline:
        return replace(OUT_OF_TIME, objective=result.objective)  # GLPK calls an unfinished run infeasible
    return result


def _termination(results: Any) -> SolverResult:
    condition, status = str(results.solver.termination_condition), results.solver.status
    message = " ".join(str(getattr(results.solver, "message", "")).replace("\\x3a", ":").split())
    if condition not in _TERMINATIONS:
        return SolverResult("error", f"stopped with an error: {message[:300] if results.solver.message else condition}")
    if _TERMINATIONS[condition].termination == "optimal" and status != SolverStatus.ok:
        # AMPL's codes 100 to 199, "solved, but error likely", arrive as `optimal` with a warning.
        return SolverResult("stalled", "stopped at a point that it could not confirm as an optimum")
    return _TERMINATIONS[condition]


def _with_point(result: SolverResult, results: Any, model: ConcreteModel) -> SolverResult:
    """Load the solver's point, if it gave one."""
    objective = None
    start = [(x, x.value) for x in model.component_data_objects(Var)]
    if len(results.solution) and results.solver.status != SolverStatus.error and result.termination != "unbounded":
        model.solutions.load_from(results)
        objective = value(objective_of(model), exception=False)
    if objective is None or not isfinite(objective):
        return (
            SolverResult("error", "reported an optimum, but gave no point")
            if result.termination == "optimal"
            else result
        )
    if result.termination in ("limit", "stalled") and _diverged(model, objective):
        for x, number in start:  # the next solve must not start out there
            x.set_value(number, skip_validation=True)
        return _UNBOUNDED_OR_INFEASIBLE
    bound = getattr(results.problem, "lower_bound", None)
    return replace(
        result, objective=objective, bound=bound if isinstance(bound, float) and _has_integers(model) else None
    )


def _has_integers(model: ConcreteModel) -> bool:
    return any(x.is_integer() and not x.fixed for x in model.component_data_objects(Var))


def _diverged(model: ConcreteModel, objective: float) -> bool:
    is_falling = int(objective_of(model).sense) * objective < 0
    return is_falling and any(_is_huge(x) for x in model.component_data_objects(Var))


def _is_huge(x: Any) -> bool:
    number = x.value or 0.0
    return (number > HUGE and not x.has_ub()) or (number < -HUGE and not x.has_lb())
