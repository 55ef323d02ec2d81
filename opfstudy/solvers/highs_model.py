"""HiGHS on a Pyomo model: a linear program (LP), one with integers (MILP), or a convex quadratic program (QP)."""

import time
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, value
from scipy.sparse import csc_array

from opfstudy.solvers.base import Options, SolverResult, forget_duals
from opfstudy.solvers.compiler.degrees import kind_of, objective_of, refusal
from opfstudy.solvers.compiler.linear import Array, LinearProgram
from opfstudy.solvers.highs import TIGHT, Highs
from opfstudy.solvers.ipopt import Ipopt
from opfstudy.solvers.options import shorter
from opfstudy.solvers.unbounded import UNBOUNDED
from opfstudy.solvers.written_milp import HEURISTICS, WrittenMilp

EXACT = 1e-8  # a point that violates no row by more needs no refinement
REFINEMENT_RADIUS = 1e-6  # how far a refinement may move a variable, as a share of its value or of 1


class HighsModel:
    """HiGHS bound to a Pyomo model.

    Each solve reads the model afresh, since a kept basis would let earlier solves choose among equal optima.
    """

    def __init__(self, model: ConcreteModel, options: Options, gap: float = 1e-7) -> None:
        self._model, self._options, self._gap = model, options, gap

    def solve(self, seconds: float = inf, warm_start: Any = None) -> SolverResult:
        model, deadline = self._model, time.monotonic() + shorter(seconds, self._options.get("time_limit"))
        forget_duals(model)
        try:
            written = WrittenMilp(model)
        except (ValueError, TypeError):
            return SolverResult("error", refusal(kind_of(model)))
        program, seconds = written.milp.arrays(), deadline - time.monotonic()
        if written.products:
            return self._solve_quadratic(written, program, deadline)
        if len(program.integers):
            found = written.milp.solve(seconds=seconds, gap=self._gap, options={**HEURISTICS, **self._options})
            return found.result if found.x is None else self._with_point(found.result, written, found.x)
        highs = Highs({**TIGHT, **self._options}, seconds).load(program)
        return self._stored(highs.run(), highs, written)

    def _solve_quadratic(self, written: WrittenMilp, program: LinearProgram, deadline: float) -> SolverResult:
        """Solve a QP, with Ipopt as the fallback.

        The active-set method can cycle or fail, and only its optimum is taken on trust.
        """
        if len(program.integers) or any(i == j and factor < 0 for i, j, factor in written.products):
            kind = "beside integers" if len(program.integers) else "that is not convex (the solver 'ipopt' does)"
            return SolverResult("error", f"takes no quadratic objective {kind}")
        options = {**TIGHT, "qp_iteration_limit": 1000 + sum(program.matrix.shape), **self._options}
        highs = Highs(options, deadline - time.monotonic()).load(program)
        entries = [(max(i, j), min(i, j), factor * (1 + (i == j))) for i, j, factor in written.products]
        rows, columns, factors = (np.array(each) for each in zip(*entries, strict=True))
        highs.set_hessian(csc_array((factors, (rows, columns)), shape=(len(program.costs),) * 2))
        result = highs.run()
        if result.termination == "limit" and ("qp_iteration_limit" in self._options or time.monotonic() >= deadline):
            return self._stored(result, highs, written)
        linear = Highs({**TIGHT, **self._options}, deadline - time.monotonic())
        linear.load(program._replace(costs=0 * program.costs))
        if result.termination != "optimal" and (feasibility := linear.run()).termination != "optimal":
            return replace(feasibility, objective=None)
        x = highs.x if result.termination == "optimal" else linear.x
        if _is_unbounded(linear, program, x, squared=[*rows, *columns]):
            return UNBOUNDED
        if result.termination == "optimal":
            return self._stored(result, highs, written)
        written.load(x)
        by_ipopt = Ipopt(self._model, {}).solve(deadline - time.monotonic())
        trouble = "did not finish" if result.termination == "limit" else "failed"
        opening = f"{trouble} with its quadratic method, so Ipopt took over and"
        if by_ipopt.termination in ("infeasible", "unbounded"):  # the linear programs have ruled out both
            return SolverResult("stalled", f"{opening} stalled")
        return replace(by_ipopt, detail=f"{opening} {by_ipopt.detail}", warm_start=None)

    def _stored(self, result: SolverResult, highs: Highs, written: WrittenMilp) -> SolverResult:
        if result.termination == "optimal" and hasattr(self._model, "dual"):
            duals = int(objective_of(self._model).sense) * highs.duals
            self._model.dual.update(zip(written.constraints, duals.tolist(), strict=False))
        return result if result.objective is None else self._with_point(result, written, highs.x)

    def _with_point(self, result: SolverResult, written: WrittenMilp, x: Array) -> SolverResult:
        written.load(x)
        return replace(result, objective=value(objective_of(self._model)))


def _is_unbounded(linear: Highs, program: LinearProgram, feasible: Array, squared: list[int]) -> bool:
    """Whether a convex QP is unbounded.

    HiGHS adds a little curvature to every variable, and so finds an optimum of an unbounded QP too. A convex objective
    can fall without end only through variables that are not squared. So the others are fixed.
    """
    bounds = program.bounds.copy()
    bounds[:, squared] = feasible[squared]
    if np.isfinite(np.where(program.costs > 0, *bounds)[program.costs != 0]).all():
        return False
    linear.set_bounds(bounds)
    linear.set_costs(program.costs)
    return linear.run().termination == "unbounded"


def refine(model: ConcreteModel, seconds: float) -> None:
    """Restore the digits that another solver's output file has dropped, by solving its LP in a tiny box around them.

    CBC writes only eight. A point that is wrong by more than rounding stays as it is, and so do the duals.
    """
    written = WrittenMilp(model)
    program, x = written.milp.arrays(), written.values()
    if abs((activity := program.matrix @ x) - activity.clip(*program.limits)).max(initial=0.0) <= EXACT:
        return
    box = (x + np.outer([-REFINEMENT_RADIUS, REFINEMENT_RADIUS], abs(x).clip(min=1.0))).clip(*program.bounds)
    highs = Highs({**TIGHT, "presolve": "off"}, seconds).load(program._replace(bounds=box))
    if highs.run().termination == "optimal":
        written.load(highs.x)
