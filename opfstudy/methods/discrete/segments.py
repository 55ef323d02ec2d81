"""Which search chooses a problem's segments and steps."""

from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Settings, with_time_limit
from opfstudy.methods.discrete.branching.search import Branching
from opfstudy.methods.search.support import has_master


class DiscreteSearch:
    """Outer approximation where the problem has a MILP master, and otherwise interval branching, which takes any."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._branching = Branching(settings)

    def proves(self, problem: Problem) -> bool:
        if problem.formulation == "ac" or not (self.settings.program is ProgramClass.MILP or self.settings.milp_solver):
            return False
        return has_master(problem)

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1) -> Solution:
        if not self.proves(problem):
            return with_time_limit(self._branching, self.settings.time_limit).solve(problem, start, starts)
        from opfstudy.methods.discrete.subproblems import by_outer_approximation

        return by_outer_approximation(problem, start, self.settings)
