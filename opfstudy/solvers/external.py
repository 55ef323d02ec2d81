"""Any solver that Pyomo finds on the user's machine."""

import subprocess
from importlib import import_module
from importlib.util import find_spec
from math import ceil, inf
from typing import Any

from pyomo.common.errors import ApplicationError, PyomoException
from pyomo.common.log import LoggingIntercept
from pyomo.core import ConcreteModel, Objective, value
from pyomo.opt import SolverFactory, SolverStatus

from opfstudy.solvers.base import Ending, Options, Outcome, SolverUnavailable, verbose

_ENDINGS: dict[str, tuple[Ending, str]] = {
    "optimal": ("optimal", "converged"),
    "locallyOptimal": ("optimal", "converged"),
    "globallyOptimal": ("optimal", "converged"),
    "infeasible": ("infeasible", "found the problem infeasible"),
    "feasible": ("limit", "stopped at a feasible point"),
    "maxIterations": ("limit", "reached its iteration or time limit"),
    "maxEvaluations": ("limit", "reached its evaluation limit"),
    "maxTimeLimit": ("limit", "reached the time limit"),
}


class External:
    def __init__(self, name: str, model: ConcreteModel, options: Options) -> None:
        self._solver, self._model, self._options = find(name), model, dict(options)

    def solve(self, seconds: float = inf, memory: Any = None) -> Outcome:
        limit = {"timelimit": max(1, ceil(seconds))} if seconds < inf else {}
        with LoggingIntercept(module="pyomo") as log:
            try:
                results = self._solver.solve(
                    self._model, options=self._options, load_solutions=False, tee=verbose(), **limit
                )
            except subprocess.TimeoutExpired:
                return Outcome("limit", "reached the time limit")
            except (ApplicationError, PyomoException, RuntimeError, ValueError) as error:
                # Linear solvers refuse a nonlinear model in many ways, each with its own exception.
                said = " ".join(f"{error} {log.getvalue()}".split())
                return Outcome("error", f"failed: {said[:300]}")
            objective = None
            if len(results.solution) and results.solver.status != SolverStatus.error:
                self._model.solutions.load_from(results)
                objective = value(next(self._model.component_data_objects(Objective, active=True)), exception=False)
        condition = str(results.solver.termination_condition)
        return Outcome(*_ENDINGS.get(condition, ("error", f"stopped with '{condition}'")), objective=objective)


def find(name: str) -> Any:
    """Pyomo's solver of that name. A package `pyomo_NAME` gets the chance to register it."""
    import_module("pyomo.environ")
    if name not in SolverFactory and name.isidentifier() and find_spec(f"pyomo_{name}"):
        import_module(f"pyomo_{name}")
    with LoggingIntercept(module="pyomo"):
        solver = SolverFactory(name)
        if not solver.available(exception_flag=False):
            raise SolverUnavailable(
                f"Pyomo finds no solver '{name}' on this machine; install it, or use the built-in 'ipopt'"
            )
    return solver
