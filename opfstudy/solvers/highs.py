"""HiGHS, through Pyomo's own interface, for linear and convex quadratic programs."""

import sys
import time
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

from pyomo.contrib.solver.common.util import NoDualsError
from pyomo.contrib.solver.solvers import highs
from pyomo.core import ConcreteModel, value
from pyomo.repn import generate_standard_repn

from opfstudy.solvers.base import OUT_OF_TIME, Options, Outcome, failure, forget_duals, verbose
from opfstudy.solvers.console import cancel_highs, ctrl_c_stops, kept_off_stdout
from opfstudy.solvers.degrees import kind_of, objective_of, refusal
from opfstudy.solvers.highs_options import DEFAULTS, allow_thread_count, in_highs_spelling
from opfstudy.solvers.ipopt import Ipopt
from opfstudy.solvers.options import shorter
from opfstudy.solvers.unbounded import UNBOUNDED, settled, without_objective

_ENDINGS = {
    "convergenceCriteriaSatisfied": Outcome("optimal", "found the optimum"),
    "provenInfeasible": Outcome("infeasible", "proved the problem infeasible"),
    "infeasibleOrUnbounded": Outcome("stalled", "could not tell whether the problem is unbounded or infeasible"),
    "unbounded": UNBOUNDED,
    "maxTimeLimit": OUT_OF_TIME,
    "iterationLimit": Outcome("limit", "reached its iteration limit"),
    "objectiveLimit": Outcome("limit", "reached the objective that its options ask for"),
    "unknown": Outcome("stalled", "stalled without a finding"),
    "error": Outcome("error", "broke off with an error"),
}


class Highs:
    def __init__(self, model: ConcreteModel, options: Options, same_rows: bool = False) -> None:
        """With `same_rows`, the model is linear and only changes in its parameters. A solve starts from the last."""
        self._model, self._same_rows = model, same_rows
        self._solver = highs.Highs()
        self._seconds_spent = 0.0
        self._options = in_highs_spelling(options)
        allow_thread_count(options)
        self._time_limit = self._options.pop("time_limit", None)
        self._condition = ""  # Pyomo's name for the ending of the last run
        config = self._solver.config
        config.load_solutions = config.raise_exception_on_nonoptimal_result = False
        config.solver_options.set_value({**DEFAULTS, "output_flag": verbose(), **self._options})
        if same_rows:
            for name in config.auto_updates:
                config.auto_updates[name] = False
            config.auto_updates["update_parameters"] = True

    def solve(self, seconds: float = inf, memory: Any = None) -> Outcome:
        deadline = time.monotonic() + shorter(seconds, self._time_limit)
        try:
            outcome = self._solve_until(deadline)
        except Exception as error:  # Pyomo refuses a nonlinear model in several ways, each with its own exception
            kind = kind_of(self._model)
            outcome = Outcome("error", refusal(kind)) if kind in ("quadratic", "nonlinear") else failure(error)
        if outcome.ending != "optimal":
            forget_duals(self._model)
        return outcome

    def _solve_until(self, deadline: float) -> Outcome:
        if not self._same_rows:
            objective = objective_of(self._model)
            terms = generate_standard_repn(int(objective.sense) * objective.expr)
            if any(terms.quadratic_coefs):
                return self._solve_quadratic(terms, deadline)
        outcome = self._run(deadline)
        if self._condition == "infeasibleOrUnbounded":
            return settled(self._feasibility(deadline))
        return outcome

    def _solve_quadratic(self, terms: Any, deadline: float) -> Outcome:
        """Minimise these terms. The active-set method can cycle or fail, and only its optimum is taken on trust."""
        pairs = zip(terms.quadratic_vars, terms.quadratic_coefs, strict=True)
        if any(x is y and factor < 0 for (x, y), factor in pairs):
            return Outcome("error", "takes no quadratic objective that is not convex (the solver 'ipopt' does)")
        outcome = self._run(deadline, quadratic=True)
        condition = self._condition
        if outcome.ending == "optimal":
            # HiGHS adds a little curvature to every variable, and so finds an optimum of an unbounded problem too.
            finding = self._check_bounded(terms, deadline)
            return outcome if finding is None else finding
        if condition == "maxTimeLimit" or (condition == "iterationLimit" and "qp_iteration_limit" in self._options):
            return outcome

        feasibility = self._feasibility(deadline)
        if feasibility.ending != "optimal":
            return replace(feasibility, objective=None)
        if finding := self._check_bounded(terms, deadline):
            return finding
        by_ipopt = Ipopt(self._model, {}).solve(deadline - time.monotonic())
        trouble = "did not finish" if condition == "iterationLimit" else "failed"
        opening = f"{trouble} with its quadratic method, so Ipopt took over and"
        if by_ipopt.ending in ("infeasible", "unbounded"):  # the linear programs have ruled out both
            return Outcome("stalled", f"{opening} stalled")
        return replace(by_ipopt, detail=f"{opening} {by_ipopt.detail}", memory=None)

    def _feasibility(self, deadline: float) -> Outcome:
        with without_objective(self._model):
            return Highs(self._model, self._options)._run(deadline)

    def _check_bounded(self, terms: Any, deadline: float) -> Outcome | None:
        """None if the objective is bounded. The variables hold a feasible point, and keep it.

        A convex objective can fall without end only through variables that are not squared. So the others are
        fixed, which leaves a linear program.
        """
        squared = {id(x): x for pair in terms.quadratic_vars for x in pair}
        slopes = zip(terms.linear_vars, terms.linear_coefs, strict=True)
        if all(id(x) in squared or (x.has_lb() if slope > 0 else x.has_ub()) for x, slope in slopes):
            return None
        for x in squared.values():
            x.fix()
        try:
            linear = Highs(self._model, self._options)
            outcome = linear._run(deadline, load=False)
        finally:
            for x in squared.values():
                x.unfix()
        if linear._condition in ("unbounded", "infeasibleOrUnbounded"):
            return UNBOUNDED
        return replace(outcome, objective=value(objective_of(self._model))) if outcome.ending == "limit" else None

    def _run(self, deadline: float, quadratic: bool = False, load: bool = True) -> Outcome:
        if not self._same_rows:
            # A kept basis would let earlier solves choose among equal optima. And Pyomo never looks again at a
            # mutable limit that was infinite when it first saw the row.
            with kept_off_stdout(verbose()):
                self._solver.set_instance(self._model)
            self._seconds_spent = 0.0
        if quadratic and "qp_iteration_limit" not in self._options:
            size = self._model.nconstraints() + self._model.nvariables()
            self._solver.config.solver_options["qp_iteration_limit"] = 1000 + size
        seconds_left = deadline - time.monotonic()
        if seconds_left <= 0:
            self._condition = "maxTimeLimit"
            return OUT_OF_TIME
        # HiGHS holds its limit against all the time that it has spent on this model.
        with kept_off_stdout(verbose()), ctrl_c_stops(partial(cancel_highs, self._solver)):
            results = self._solver.solve(self._model, time_limit=self._seconds_spent + seconds_left)
        self._seconds_spent, self._condition = results.timing_info.highs_time, results.termination_condition.name
        if verbose():
            sys.stderr.write(results.solver_log)  # Pyomo's own `tee` deadlocks on standard error
        outcome = _ENDINGS.get(self._condition, Outcome("error", f"stopped with '{self._condition}'"))
        outcome = replace(outcome, iterations=getattr(results.extra_info, "simplex_iteration_count", 0))
        return self._load_solution(outcome, results) if load else outcome

    def _load_solution(self, outcome: Outcome, results: Any) -> Outcome:
        objective = results.incumbent_objective
        has_incumbent = objective is not None and outcome.ending in ("limit", "stalled")
        if outcome.ending != "optimal" and not has_incumbent:
            return outcome
        results.solution_loader.load_vars()
        forget_duals(self._model)
        if outcome.ending == "optimal" and hasattr(self._model, "dual"):
            with suppress(NoDualsError):  # a model with integers has none
                self._model.dual.update(results.solution_loader.get_duals())
        return replace(outcome, objective=value(objective_of(self._model)) if objective is None else objective)
