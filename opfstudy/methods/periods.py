"""A schedule whose periods nothing links, solved period by period.

It is cut into stretches, which workers can solve side by side. Within a stretch each period starts from the one before.
The cuts do not depend on the number of workers, so neither does the answer.
"""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from opfstudy.grid.check import check
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import objective_value
from opfstudy.grid.solution import Point, Prices, Solution
from opfstudy.grid.transform import windowed_problem
from opfstudy.methods.base import Interrupted, Settings, progress
from opfstudy.methods.branching.search import Branching
from opfstudy.methods.direct import Direct
from opfstudy.methods.statements import is_linear

USUAL_STRETCH = 24  # periods
LINEAR_STRETCH = 400_000  # periods times elements; a linear program takes a period in a fraction of a millisecond


def are_apart(network: Network, settings: Settings) -> bool:
    """An external solver gets the whole schedule, since starting it costs more than a period does."""
    is_built_in = settings.solver in ("ipopt", "bonmin", "highs")
    return is_built_in and network.periods > 1 and not network.needs & {Need.LINKED_PERIODS, Need.SWITCHING}


def stretches(network: Network, settings: Settings) -> list[slice]:
    length = network.periods
    if are_apart(network, settings):
        length = max(LINEAR_STRETCH // network.size, USUAL_STRETCH) if settings.solver == "highs" else USUAL_STRETCH
    return [slice(first, min(first + length, network.periods)) for first in range(0, network.periods, length)]


class PeriodByPeriod:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._solver = _StretchSolver(replace(settings, spread=map))

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1) -> Solution:
        """The whole schedule is checked once more, so that no fault in cutting or joining it can pass."""
        began, network = time.perf_counter(), problem.network
        parts = (
            (windowed_problem(problem, periods), start.rows(np.arange(network.periods)[periods]) if start else None)
            for periods in stretches(network, self.settings)
        )
        deadline = time.time() + self.settings.time_limit
        solve = partial(self._solver.solve, starts=starts, deadline=deadline, all_periods=network.periods)
        solutions = []
        for solution in self.settings.spread(solve, parts):
            solutions.append(solution)
            if solution.point is None:
                break
        solution = _joined(problem, solutions)
        if solution.point:
            solution = _checked(solution, solution.point)
        solving = max(time.perf_counter() - began - solution.build_seconds, solution.solve_seconds)
        return replace(solution, solve_seconds=solving)


class _StretchSolver:
    """It keeps what it has compiled from stretch to stretch, unless it is sent to a worker."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._direct, self._branching = Direct(settings.continuous()), Branching(settings)

    def __reduce__(self) -> tuple[Callable[[Settings], "_StretchSolver"], tuple[Settings]]:
        return _StretchSolver, (self._settings,)

    def solve(self, part: tuple[Problem, Point | None], *, starts: int, deadline: float, all_periods: int) -> Solution:
        problem, start = part
        first = problem.network.window_start or 0
        progress.info("period %d of %d", first + 1, all_periods)
        if self._settings.solver == "highs" and is_linear(problem):  # its own solver goes from period to period
            solution = self._limited(self._direct, deadline - time.time()).solve(problem)
            return solution if solution.point else _failed_at(solution, first + 1, solution.message)
        solutions: list[Solution] = []
        for n in range(problem.network.periods):
            period = windowed_problem(problem, slice(n, n + 1))
            given, last = start.rows([n]) if start else None, solutions[-1].point if solutions else None
            left = deadline - time.time()
            if period.network.discrete:
                solution = self._searched(period, given, starts, seconds=left / (all_periods - first - n))
            else:
                direct = self._limited(self._direct, left)
                solution = direct.solve(period, given or last, starts, warm=given is None and last is not None)
            if solution.point is None:
                solutions.append(_failed_at(solution, first + n + 1, f"In period {first + n + 1}: {solution.message}"))
                break
            solutions.append(solution)
        return _joined(problem, solutions)

    def _searched(self, period: Problem, start: Point | None, starts: int, seconds: float) -> Solution:
        """A search would use up all the time that it is given, so each period gets only its share."""
        try:
            return self._limited(self._branching, seconds).solve(period, start, starts)
        except Interrupted:
            raise KeyboardInterrupt from None  # the best point of one period is no answer

    @staticmethod
    def _limited(method: Any, seconds: float) -> Any:
        method.settings = replace(method.settings, time_limit=seconds)
        return method


def _failed_at(solution: Solution, period: int, message: str) -> Solution:
    return replace(solution, message=message, effort=solution.effort | {"first_unsolved_period": period})


def _joined(problem: Problem, solutions: Sequence[Solution]) -> Solution:
    """The solutions of consecutive stretches as one. It takes its status and its message from the weakest."""
    effort: Counter[str] = Counter()
    for solution in solutions:
        effort.update({name: count for name, count in solution.effort.items() if name not in ("bound", "gap")})
    weakest = max(solutions, key=lambda each: (each.point is None, each.status != "optimal", each.effort.get("gap", 0)))
    joined = replace(
        weakest,
        problem=problem,
        build_seconds=sum(each.build_seconds for each in solutions),
        solve_seconds=sum(each.solve_seconds for each in solutions),
        effort=dict(effort),
    )
    points = [each.point for each in solutions if each.point]
    if len(points) < len(solutions):
        return joined
    point, prices = Point.stacked(points), [each.prices for each in solutions if each.prices]
    if all("bound" in each.effort for each in solutions):
        bound = sum(each.effort["bound"] for each in solutions)
        objective = objective_value(problem, point) * problem.network.period_hours
        gap = (objective - bound) / abs(objective) if objective else 0.0
        joined.effort.update(bound=bound, gap=max(gap, 0.0))
    return replace(joined, point=point, prices=Prices.stacked(prices) if len(prices) == len(points) else None)


def _checked(solution: Solution, point: Point) -> Solution:
    violation = check(solution.problem, point)
    if violation.passes:
        apart = f"Nothing links the {solution.problem.network.periods:,} periods, so each was solved by itself."
        return replace(solution, violation=violation.size, message=f"{solution.message} {apart}")
    message = (
        f"The periods were solved one by one, and together they miss {violation.where} by {violation.size:.3g} pu."
    )
    return replace(solution, status="failed", message=message, point=None, prices=None, violation=violation.size)
