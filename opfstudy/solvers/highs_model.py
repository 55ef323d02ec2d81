"""HiGHS on a Pyomo model: a linear program (LP), one with integers (MILP), or a convex quadratic program (QP)."""

import time
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, value
from scipy.sparse import csc_array

from opfstudy.solvers.base import Options, Outcome, forget_duals
from opfstudy.solvers.compiler.degrees import kind_of, objective_of, refusal
from opfstudy.solvers.compiler.linear import Array, LinearProgram
from opfstudy.solvers.highs import TIGHT, Highs
from opfstudy.solvers.ipopt import Ipopt
from opfstudy.solvers.options import shorter
from opfstudy.solvers.unbounded import UNBOUNDED
from opfstudy.solvers.written_milp import HEURISTICS, WrittenMilp

EXACT = 1e-8  # a point that violates no row by more needs no refinement
REACH = 1e-6  # how far a refinement may move a variable, as a share of its value or of 1


class HighsModel:
    """Each solve reads the model afresh, since a kept basis would let earlier solves choose among equal optima."""

    def __init__(self, model: ConcreteModel, options: Options, gap: float = 1e-7) -> None:
        self._model, self._options, self._gap = model, options, gap

    def solve(self, seconds: float = inf, memory: Any = None) -> Outcome:
        model, deadline = self._model, time.monotonic() + shorter(seconds, self._options.get("time_limit"))
        forget_duals(model)
        try:
            written = WrittenMilp(model)
        except (ValueError, TypeError):
            return Outcome("error", refusal(kind_of(model)))
        program, seconds = written.milp.arrays(), deadline - time.monotonic()
        if written.products:
            return self._solve_quadratic(written, program, deadline)
        if len(program.integers):
            found = written.milp.solve(seconds=seconds, gap=self._gap, options={**HEURISTICS, **self._options})
            return found.outcome if found.x is None else self._with_point(found.outcome, written, found.x)
        highs = Highs({**TIGHT, **self._options}, seconds).load(program)
        return self._stored(highs.run(), highs, written)

    def _solve_quadratic(self, written: WrittenMilp, program: LinearProgram, deadline: float) -> Outcome:
        """The active-set method can cycle or fail, and only its optimum is taken on trust."""
        if len(program.integers) or any(i == j and factor < 0 for i, j, factor in written.products):
            kind = "beside integers" if len(program.integers) else "that is not convex (the solver 'ipopt' does)"
            return Outcome("error", f"takes no quadratic objective {kind}")
        options = {**TIGHT, "qp_iteration_limit": 1000 + sum(program.matrix.shape), **self._options}
        highs = Highs(options, deadline - time.monotonic()).load(program)
        entries = [(max(i, j), min(i, j), factor * (1 + (i == j))) for i, j, factor in written.products]
        rows, columns, factors = (np.array(each) for each in zip(*entries, strict=True))
        highs.set_hessian(csc_array((factors, (rows, columns)), shape=(len(program.costs),) * 2))
        outcome = highs.run()
        if outcome.ending == "limit" and ("qp_iteration_limit" in self._options or time.monotonic() >= deadline):
            return self._stored(outcome, highs, written)
        linear = Highs({**TIGHT, **self._options}, deadline - time.monotonic())
        linear.load(program._replace(costs=0 * program.costs))
        if outcome.ending != "optimal" and (feasibility := linear.run()).ending != "optimal":
            return replace(feasibility, objective=None)
        x = highs.x if outcome.ending == "optimal" else linear.x
        if _is_unbounded(linear, program, x, squared=[*rows, *columns]):
            return UNBOUNDED
        if outcome.ending == "optimal":
            return self._stored(outcome, highs, written)
        written.load(x)
        by_ipopt = Ipopt(self._model, {}).solve(deadline - time.monotonic())
        trouble = "did not finish" if outcome.ending == "limit" else "failed"
        opening = f"{trouble} with its quadratic method, so Ipopt took over and"
        if by_ipopt.ending in ("infeasible", "unbounded"):  # the linear programs have ruled out both
            return Outcome("stalled", f"{opening} stalled")
        return replace(by_ipopt, detail=f"{opening} {by_ipopt.detail}", memory=None)

    def _stored(self, outcome: Outcome, highs: Highs, written: WrittenMilp) -> Outcome:
        if outcome.ending == "optimal" and hasattr(self._model, "dual"):
            rises = int(objective_of(self._model).sense) * highs.duals
            self._model.dual.update(zip(written.constraints, rises.tolist(), strict=False))
        return outcome if outcome.objective is None else self._with_point(outcome, written, highs.x)

    def _with_point(self, outcome: Outcome, written: WrittenMilp, x: Array) -> Outcome:
        written.load(x)
        return replace(outcome, objective=value(objective_of(self._model)))


def _is_unbounded(linear: Highs, program: LinearProgram, feasible: Array, squared: list[int]) -> bool:
    """HiGHS adds a little curvature to every variable, and so finds an optimum of an unbounded QP too.

    A convex objective can fall without end only through variables that are not squared. So the others are fixed.
    """
    bounds = program.bounds.copy()
    bounds[:, squared] = feasible[squared]
    if np.isfinite(np.where(program.costs > 0, *bounds)[program.costs != 0]).all():
        return False
    linear.set_bounds(bounds)
    linear.set_costs(program.costs)
    return linear.run().ending == "unbounded"


def refine(model: ConcreteModel, seconds: float) -> None:
    """Restore the digits that another solver's output file has dropped, by solving its LP in a tiny box around them.

    CBC writes only eight. A point that is wrong by more than rounding stays as it is, and so do the duals.
    """
    written = WrittenMilp(model)
    program, x = written.milp.arrays(), written.values()
    if abs((activity := program.matrix @ x) - activity.clip(*program.limits)).max(initial=0.0) <= EXACT:
        return
    box = (x + np.outer([-REACH, REACH], abs(x).clip(min=1.0))).clip(*program.bounds)
    highs = Highs({**TIGHT, "presolve": "off"}, seconds).load(program._replace(bounds=box))
    if highs.run().ending == "optimal":
        written.load(highs.x)
