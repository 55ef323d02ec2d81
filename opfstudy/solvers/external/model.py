"""Any solver that Pyomo finds on the user's machine."""

import subprocess
import time
from dataclasses import replace
from math import inf, isfinite
from typing import Any, ClassVar

from pyomo.common.log import LoggingIntercept
from pyomo.core import ConcreteModel, Constraint, Objective, Var, exp, value
from pyomo.opt import SolverStatus

from opfstudy.solvers.base import OUT_OF_TIME, Options, Outcome, failure, forget_duals
from opfstudy.solvers.compiler.degrees import Kind, kind_of, objective_of, refusal
from opfstudy.solvers.external.interfaces import run
from opfstudy.solvers.highs_model import HighsModel, refine
from opfstudy.solvers.unbounded import HUGE, UNBOUNDED, settled, without_objective

_CONVERGED = Outcome("optimal", "converged")
_UNBOUNDED_OR_INFEASIBLE = replace(UNBOUNDED, detail="found the problem unbounded or infeasible")
_ENDINGS = {
    "optimal": _CONVERGED,
    "locallyOptimal": _CONVERGED,
    "globallyOptimal": _CONVERGED,
    "infeasible": Outcome("infeasible", "found the problem infeasible"),
    "unbounded": _UNBOUNDED_OR_INFEASIBLE,
    "infeasibleOrUnbounded": _UNBOUNDED_OR_INFEASIBLE,
    "feasible": Outcome("limit", "stopped at a feasible point"),
    "maxIterations": Outcome("limit", "reached its iteration or time limit"),
    "maxEvaluations": Outcome("limit", "reached its evaluation limit"),
    "maxTimeLimit": OUT_OF_TIME,
    "minFunctionValue": Outcome("limit", "reached the objective that its options ask for"),
    "intermediateNonInteger": Outcome("limit", "reached a limit before it had a point"),
    "minStepLength": Outcome("stalled", "stalled, as its steps became too small"),
    "other": Outcome("stalled", "stopped without a finding"),
    "unknown": Outcome("stalled", "stopped without a finding"),
}


class External:
    _refusals: ClassVar[dict[tuple[str, Kind], bool]] = {}  # by solver and kind of model, once tried

    def __init__(self, name: str, model: ConcreteModel, options: Options) -> None:
        self._name, self._model, self._options = name, model, options

    def solve(self, seconds: float = inf, memory: Any = None) -> Outcome:
        deadline, model = time.monotonic() + seconds, self._model
        kind = kind_of(model)
        if kind != "linear" and self._refuses(kind, deadline):
            return Outcome("error", refusal(kind))
        outcome = solve_once(self._name, model, self._options, deadline)
        if outcome.ending == "optimal" and kind == "linear":
            refine(model, deadline - time.monotonic())
            return replace(outcome, objective=value(objective_of(model)))
        if outcome.ending in ("infeasible", "unbounded", "stalled") and kind == "linear":
            return self._ask_highs(outcome, deadline)
        if outcome.ending == "unbounded":
            with without_objective(model):
                feasibility = solve_once(self._name, model, self._options, deadline)
            return settled(_ENDINGS["infeasible"] if feasibility.ending == "unbounded" else feasibility)
        return outcome

    def _refuses(self, kind: Kind, deadline: float) -> bool:
        """Whether the solver solves a tiny linear model, but none of this kind.

        Interfaces have no common way to say so: some raise an exception, and others hand the solver a file that it
        misreads.
        """
        name = self._name
        if (name, kind) not in self._refusals:
            refuses = not _solves_toy(name, kind, deadline) and _solves_toy(name, "linear", deadline)
            if time.monotonic() >= deadline:
                return False
            self._refusals[name, kind] = refuses
        return self._refusals[name, kind]

    def _ask_highs(self, outcome: Outcome, deadline: float) -> Outcome:
        """Settle a linear program that has no optimum. GLPK's and CBC's interfaces mix up the reasons for that."""
        second = HighsModel(self._model, {}).solve(deadline - time.monotonic())
        forget_duals(self._model)
        if second.ending in ("infeasible", "unbounded"):
            return Outcome(second.ending, f"found no optimum, and HiGHS {second.detail}")
        if second.ending == "optimal":
            return Outcome("stalled", "found no optimum, although HiGHS finds one")
        return Outcome(second.ending, f"found no optimum, and HiGHS {second.detail} before it could tell why")


def solve_once(name: str, model: ConcreteModel, options: Options, deadline: float) -> Outcome:
    """One run. Its `unbounded` is only a suspicion."""
    forget_duals(model)
    seconds = deadline - time.monotonic()
    if seconds <= 0:
        return OUT_OF_TIME
    with LoggingIntercept(module="pyomo") as log:
        try:
            results = run(name, model, options, seconds)
            outcome = _with_point(_ending(results), results, model)
        except subprocess.TimeoutExpired:
            return OUT_OF_TIME
        except Exception as error:  # each interface has exceptions of its own
            outcome = failure(error, log.getvalue())
    if outcome.ending != "optimal":
        forget_duals(model)
    if outcome.ending not in ("optimal", "unbounded") and time.monotonic() >= deadline:
        return replace(OUT_OF_TIME, objective=outcome.objective)  # GLPK calls an unfinished run infeasible
    return outcome


def _ending(results: Any) -> Outcome:
    condition, status = str(results.solver.termination_condition), results.solver.status
    message = " ".join(str(getattr(results.solver, "message", "")).replace("\\x3a", ":").split())
    if condition not in _ENDINGS:
        return Outcome("error", f"stopped with an error: {message[:300] if results.solver.message else condition}")
    if _ENDINGS[condition].ending == "optimal" and status != SolverStatus.ok:
        # AMPL's codes 100 to 199, "solved, but error likely", arrive as `optimal` with a warning.
        return Outcome("stalled", "stopped at a point that it could not confirm as an optimum")
    return _ENDINGS[condition]


def _with_point(outcome: Outcome, results: Any, model: ConcreteModel) -> Outcome:
    """Load the solver's point, if it gave one."""
    objective = None
    start = [(x, x.value) for x in model.component_data_objects(Var)]
    if len(results.solution) and results.solver.status != SolverStatus.error and outcome.ending != "unbounded":
        model.solutions.load_from(results)
        objective = value(objective_of(model), exception=False)
    if objective is None or not isfinite(objective):
        return Outcome("error", "reported an optimum, but gave no point") if outcome.ending == "optimal" else outcome
    if outcome.ending in ("limit", "stalled") and _diverged(model, objective):
        for x, number in start:  # the next solve must not start out there
            x.set_value(number, skip_validation=True)
        return _UNBOUNDED_OR_INFEASIBLE
    bound = getattr(results.problem, "lower_bound", None)
    return replace(
        outcome, objective=objective, bound=bound if isinstance(bound, float) and _has_integers(model) else None
    )


def _has_integers(model: ConcreteModel) -> bool:
    return any(x.is_integer() and not x.fixed for x in model.component_data_objects(Var))


def _diverged(model: ConcreteModel, objective: float) -> bool:
    is_falling = int(objective_of(model).sense) * objective < 0
    return is_falling and any(_is_huge(x) for x in model.component_data_objects(Var))


def _is_huge(x: Any) -> bool:
    number = x.value or 0.0
    return (number > HUGE and not x.has_ub()) or (number < -HUGE and not x.has_lb())


def _solves_toy(name: str, kind: Kind, deadline: float) -> bool:
    """Each of these models has its optimum at x = 1."""
    toy = ConcreteModel()
    toy.x = Var(bounds=(0, 3), initialize=2)
    toy.y = Var(bounds=(0, 3), initialize=2)
    x, y = toy.x, toy.y
    rows = {"linear": x + y, "quadratic objective": x + y - 2, "quadratic": x**2 + y, "nonlinear": exp(x - 1) + y}
    toy.row = Constraint(expr=rows[kind] <= 1)
    objective = y + (x - 1) ** 2 if kind == "quadratic objective" else y - x
    toy.objective = Objective(expr=objective)
    outcome = solve_once(name, toy, options={}, deadline=deadline)
    return outcome.ending == "optimal" and abs(x.value - 1) < 1e-3
