"""The solvers for a problem whose choices have been made."""

from collections.abc import Callable
from dataclasses import replace

from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.base import Method, Settings
from opfstudy.methods.statements import is_linear


class Dispatch:
    def __init__(self, settings: Settings, method_for: Callable[[Settings], Method]) -> None:
        self._settings, self._method_for = settings, method_for

    def by_own_solver(self, problem: Problem, start: Point | None, seconds: float) -> Solution:
        """The solver that the study names, unless that is the one which makes the choices."""
        if self._settings.solver in ("milp", "highs"):
            return self.by_built_in_solver(problem, start, seconds)
        own = replace(self._settings.continuous(), time_limit=seconds, windows=None)
        return self._method_for(own).solve(problem, start)

    def by_built_in_solver(self, problem: Problem, start: Point | None, seconds: float) -> Solution:
        solver = "highs" if is_linear(problem) else "ipopt"
        return self._method_for(Settings(solver, time_limit=seconds, gap=self._settings.gap)).solve(problem, start)
