"""HiGHS, through Pyomo's own interface, for linear and convex quadratic programs."""

import sys
from math import inf
from typing import Any

import highspy
from pyomo.contrib.solver.solvers import highs
from pyomo.core import ConcreteModel

from opfstudy.solvers.base import Ending, Options, Outcome, SolverUnavailable, verbose

DEFAULTS: Options = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}

_ENDINGS: dict[str, tuple[Ending, str]] = {
    "convergenceCriteriaSatisfied": ("optimal", "found the optimum"),
    "provenInfeasible": ("infeasible", "proved the problem infeasible"),
    "infeasibleOrUnbounded": ("infeasible", "found the problem infeasible or unbounded"),
    "unbounded": ("error", "found the objective unbounded"),
    "error": ("error", "failed, as its quadratic method can on large models, where 'ipopt' is the better solver"),
    "maxTimeLimit": ("limit", "reached the time limit"),
    "iterationLimit": ("limit", "reached its iteration limit"),
}


class Highs:
    def __init__(self, model: ConcreteModel, options: Options, same_rows: bool = False) -> None:
        """With `same_rows`, the model only ever changes in its parameters, and each solve starts from the last."""
        self._model, self._solver, self._spent = model, highs.Highs(), 0.0
        self._same_rows = same_rows
        config = self._solver.config
        config.load_solutions = config.raise_exception_on_nonoptimal_result = False
        config.solver_options.set_value({**DEFAULTS, "output_flag": verbose(), **options})
        for name in config.auto_updates if same_rows else ():
            config.auto_updates[name] = name == "update_parameters"

    @staticmethod
    def probe(options: Options) -> None:
        trial = highspy.Highs()
        trial.setOptionValue("output_flag", False)
        for name, setting in options.items():
            if trial.setOptionValue(name, setting) == highspy.HighsStatus.kError:
                raise SolverUnavailable(f"HiGHS refuses '{name}: {setting}': no such option, or no such value")

    def solve(self, seconds: float = inf, memory: Any = None) -> Outcome:
        if not self._same_rows:
            # A kept basis would let earlier solves choose among equal optima. And Pyomo never looks again at a
            # mutable limit that was infinite when it first saw the row.
            self._solver.set_instance(self._model)
            self._spent = 0.0
        # HiGHS holds its limit against all the time that it has spent on this model.
        results = self._solver.solve(self._model, time_limit=self._spent + max(seconds, 0))
        self._spent, condition = results.timing_info.highs_time, results.termination_condition.name
        sys.stderr.write(results.solver_log * verbose())  # Pyomo's own `tee` deadlocks on standard error
        ending, detail = _ENDINGS.get(condition, ("error", f"stopped with '{condition}'"))
        if results.incumbent_objective is not None:
            results.solution_loader.load_vars()
        if ending == "optimal" and hasattr(self._model, "dual"):
            self._model.dual.update(results.solution_loader.get_duals())
        iterations = getattr(results.extra_info, "simplex_iteration_count", 0)
        return Outcome(ending, detail, iterations, results.incumbent_objective)
