"""Telling an unbounded problem from an infeasible one."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from pyomo.core import ConcreteModel

from opfstudy.solvers.base import SolverResult, forget_duals
from opfstudy.solvers.compiler.degrees import objective_of

HUGE = 1e10
"""A variable that has no bound and gets this large has diverged."""

UNBOUNDED = SolverResult("unbounded", "found the objective unbounded")


def fell_far(before: float, after: float) -> bool:
    """Whether an objective that is minimised fell by more than its own size."""
    return after < before - max(abs(before), 1.0)


def unbounded_or_infeasible(feasibility: SolverResult) -> SolverResult:
    """A problem whose objective falls without end is unbounded only if it is feasible.

    `feasibility` is the result of solving it with no objective.
    """
    if feasibility.termination == "optimal":
        return UNBOUNDED
    if feasibility.termination == "infeasible":
        return replace(feasibility, objective=None, warm_start=None)
    doubt = "before it could tell whether the problem is unbounded or infeasible"
    return SolverResult(feasibility.termination, f"{feasibility.detail} {doubt}")


@contextmanager
def without_objective(model: ConcreteModel) -> Iterator[None]:
    objective = objective_of(model)
    original = objective.expr
    objective.expr = 0.0
    try:
        yield
    finally:
        objective.expr = original
        forget_duals(model)  # they are the duals of another problem
