"""Which search chooses a problem's segments and steps."""

from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Settings, limited
from opfstudy.methods.discrete.branching.search import Branching
from opfstudy.methods.search.support import has_master


class DiscreteSearch:
    """A scenario may state a problem that has no master. Interval branching takes any."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._branching = Branching(settings)

    def proves(self, problem: Problem) -> bool:
        if problem.formulation == "ac" or not (self.settings.program is ProgramClass.MILP or self.settings.milp_solver):
            return False
        return has_master(problem)

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1) -> Solution:
        if not self.proves(problem):
            return limited(self._branching, self.settings.time_limit).solve(problem, start, starts)
        from opfstudy.methods.discrete.subproblems import by_outer_approximation

        return by_outer_approximation(problem, start, self.settings)
