"""Which search chooses a problem's segments and steps."""

from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.base import Settings, limited
from opfstudy.methods.branching.search import Branching


class DiscreteSearch:
    """A scenario may state a problem that has no linear pieces. Interval branching takes any."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._branching = Branching(settings)

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1) -> Solution:
        if self.settings.solver == "milp":
            from opfstudy.methods.knots.search import by_knots, suits  # HiGHS is imported only when it is needed

            if suits(problem):
                return by_knots(problem, self.settings)
        return limited(self._branching, self.settings.time_limit).solve(problem, start, starts)
