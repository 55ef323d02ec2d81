"""A model handed to an external solver, with the safeguards that Pyomo's interfaces need."""

import time
from dataclasses import replace
from math import inf
from typing import Any, ClassVar

from pyomo.core import ConcreteModel, Constraint, Objective, Var, exp, value

from opfstudy.solvers.base import Options, SolverResult, forget_duals
from opfstudy.solvers.compiler.degrees import Kind, kind_of, objective_of, refusal
from opfstudy.solvers.external.once import FOUND_INFEASIBLE, solve_once
from opfstudy.solvers.highs_model import HighsModel, refine
from opfstudy.solvers.unbounded import unbounded_or_infeasible, without_objective


class External:
    _refusals: ClassVar[dict[tuple[str, Kind], bool]] = {}  # by solver and kind of model, once tried

    def __init__(self, name: str, model: ConcreteModel, options: Options) -> None:
        self._name, self._model, self._options = name, model, options

    def solve(self, seconds: float = inf, warm_start: Any = None) -> SolverResult:
        deadline, model = time.monotonic() + seconds, self._model
        kind = kind_of(model)
        if kind != "linear" and self._refuses(kind, deadline):
            return SolverResult("error", refusal(kind))
        result = solve_once(self._name, model, self._options, deadline)
        if result.termination == "optimal" and kind == "linear":
            refine(model, deadline - time.monotonic())
            return replace(result, objective=value(objective_of(model)))
        if result.termination in ("infeasible", "unbounded", "stalled") and kind == "linear":
            return self._ask_highs(result, deadline)
        if result.termination == "unbounded":
            with without_objective(model):
                feasibility = solve_once(self._name, model, self._options, deadline)
            return unbounded_or_infeasible(FOUND_INFEASIBLE if feasibility.termination == "unbounded" else feasibility)
        return result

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

    def _ask_highs(self, result: SolverResult, deadline: float) -> SolverResult:
        """Settle a linear program that has no optimum. GLPK's and CBC's interfaces mix up the reasons for that."""
        second = HighsModel(self._model, {}).solve(deadline - time.monotonic())
        forget_duals(self._model)
        if second.termination in ("infeasible", "unbounded"):
            return SolverResult(second.termination, f"found no optimum, and HiGHS {second.detail}")
        if second.termination == "optimal":
            return SolverResult("stalled", "found no optimum, although HiGHS finds one")
        return SolverResult(second.termination, f"found no optimum, and HiGHS {second.detail} before it could tell why")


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
    result = solve_once(name, toy, options={}, deadline=deadline)
    return result.termination == "optimal" and abs(x.value - 1) < 1e-3
