"""Multistart: the attempts at one problem, and the status that follows from them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from opfstudy.errors import counted
from opfstudy.grid.check import WorstViolation
from opfstudy.grid.point import Point, Prices
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution, Status
from opfstudy.methods.abilities import ProgramClass, traits_of
from opfstudy.methods.base import unbounded
from opfstudy.solvers.base import SolverResult


@dataclass(frozen=True)
class Attempt:
    """Where one solve ended, and what the check says of it."""

    result: SolverResult
    point: Point
    violation: WorstViolation
    prices: Prices | None

    @property
    def feasible(self) -> bool:
        """Whether the solver itself reached a point that passes. A start that it never left is no result."""
        reached = self.result.objective is not None and self.result.termination not in ("unbounded", "error")
        return reached and self.violation.passes

    @property
    def optimal(self) -> bool:
        return self.result.termination == "optimal" and self.feasible


def optimum_message(solver: str, detail: str) -> str:
    claim = (
        "passes the check"
        if traits_of(solver).program is ProgramClass.LP
        else "is a local optimum and passes the check"
    )
    return f"{solver} {detail}; the point {claim}."


def best_of(attempts: list[Attempt], objective: Callable[[Attempt], float]) -> Attempt | None:
    """The least of the optima or, if there is none, of the points that pass the check."""
    checked = [attempt for attempt in attempts if attempt.optimal]
    checked = checked or [attempt for attempt in attempts if attempt.feasible]
    return min(checked, key=objective) if len(checked) > 1 else next(iter(checked), None)


def judged(problem: Problem, solver: str, attempts: list[Attempt], best: Attempt | None) -> Solution:
    """The solution that these attempts amount to, with its status and message."""
    tried = counted(len(attempts), "start")
    unbounded_attempts = [attempt for attempt in attempts if attempt.result.termination == "unbounded"]
    if unbounded_attempts and not (best and best.optimal):
        return unbounded(problem, f"{solver} {unbounded_attempts[0].result.detail}")
    if best:
        detail = best.result.detail + (f" (best of {tried})" if len(attempts) > 1 else "")
        if best.optimal:
            message = optimum_message(solver, detail)
            return Solution(
                problem, "optimal", message, point=best.point, violation=best.violation.size, prices=best.prices
            )
        message = f"{solver} {detail}; the point passes the check, but may not be optimal."
        return Solution(problem, "feasible", message, point=best.point, violation=best.violation.size)
    infeasible = [attempt for attempt in attempts if attempt.result.termination == "infeasible"]
    nearest = min(infeasible or attempts, key=lambda attempt: attempt.violation.size)
    status: Status = "infeasible" if infeasible else "failed"
    if nearest.result.objective is None or nearest.violation.passes:
        proof = (
            ""
            if traits_of(solver).program is ProgramClass.LP or not infeasible
            else " That may be a local finding and no proof."
        )
        return Solution(problem, status, f"{solver} {nearest.result.detail.rstrip('.')}.{proof}")
    size, where = nearest.violation
    violation_text = f"Its nearest point misses {where} by {size:.3g} pu."
    if infeasible:
        message = f"{solver} found no feasible point from {tried}, a local finding and no proof. {violation_text}"
    else:
        message = f"{solver} {nearest.result.detail}, with no point that passes the check ({tried}). {violation_text}"
    return Solution(problem, status, message, violation=size if size < np.inf else None)
