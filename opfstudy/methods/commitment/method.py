"""The commitment, and the solver of its dispatch."""

from collections.abc import Callable
from dataclasses import replace

from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.base import Method, Settings
from opfstudy.methods.commitment.search import committed
from opfstudy.methods.commitment.with_losses import committed_with_losses, has_losses
from opfstudy.methods.statements import is_linear


def commit(problem: Problem, settings: Settings, method_for: Callable[[Settings], Method]) -> Solution:
    """HiGHS always chooses who is on. The study's own solver dispatches them in the study's own formulation."""

    def by_own_solver(decided: Problem, start: Point | None, seconds: float) -> Solution:
        if settings.solver in ("milp", "highs"):
            return by_built_in_solver(decided, start, seconds)
        return method_for(replace(settings.continuous(), time_limit=seconds, windows=None)).solve(decided, start)

    def by_built_in_solver(decided: Problem, start: Point | None, seconds: float) -> Solution:
        solver = "highs" if is_linear(decided) else "ipopt"
        return method_for(Settings(solver, time_limit=seconds, gap=settings.gap)).solve(decided, start)

    if has_losses(problem.network):
        return committed_with_losses(problem, settings, dispatch=by_own_solver, lossless_dispatch=by_built_in_solver)
    return committed(problem, settings, dispatch=by_own_solver)
