"""A schedule whose periods nothing links, solved period by period.

It is cut into stretches, which workers can solve side by side. Within a stretch each period starts from the one before.
The cuts do not depend on the number of workers, so neither does the answer.
"""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from opfstudy.grid.check import check
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Point, Prices, Solution
from opfstudy.grid.transform import windowed_problem
from opfstudy.methods.base import OF_THE_BOUND, Interrupted, Settings, limited, progress
from opfstudy.methods.direct import Direct
from opfstudy.methods.discrete import DiscreteSearch
from opfstudy.methods.search.incumbent import joined_bound
from opfstudy.methods.statements import is_linear

USUAL_STRETCH = 24  # periods
LINEAR_STRETCH = 400_000  # periods times elements; a linear program takes a period in a fraction of a millisecond


def are_apart(network: Network, settings: Settings) -> bool:
    """An external solver gets the whole schedule, since starting it costs more than a period does."""
    is_built_in = settings.solver in ("ipopt", "bonmin", "highs", "milp")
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
        self._direct, self._discrete = Direct(settings.continuous()), DiscreteSearch(settings)

    def __reduce__(self) -> tuple[Callable[[Settings], "_StretchSolver"], tuple[Settings]]:
        return _StretchSolver, (self._settings,)

    def solve(self, part: tuple[Problem, Point | None], *, starts: int, deadline: float, all_periods: int) -> Solution:
        problem, start = part
        first = problem.network.window_start or 0
        progress.info("period %d of %d", first + 1, all_periods)
        if self._settings.solver == "highs" and is_linear(problem):  # its own solver goes from period to period
            solution = limited(self._direct, deadline - time.time()).solve(problem)
            return solution if solution.point else _failed_at(solution, first + 1, solution.message)
        periods = (windowed_problem(problem, slice(n, n + 1)) for n in range(problem.network.periods))
        given = [start.rows([n]) if start else None for n in range(problem.network.periods)]
        if problem.network.discrete:
            solutions = self._searched(
                list(periods), given, starts=starts, deadline=deadline, to_come=all_periods - first
            )
        else:
            solutions = self._each_from_the_last(periods, given, starts=starts, deadline=deadline)
        if solutions[-1].point is None:
            number = first + len(solutions)
            solutions[-1] = _failed_at(solutions[-1], number, f"In period {number}: {solutions[-1].message}")
        return _joined(problem, solutions)

    def _each_from_the_last(
        self, periods: Iterable[Problem], given: list[Point | None], *, starts: int, deadline: float
    ) -> list[Solution]:
        """Up to the first period that has no solution."""
        solutions, last = [], None
        for period, start in zip(periods, given, strict=True):
            direct = limited(self._direct, deadline - time.time())
            solutions.append(direct.solve(period, start or last, starts, warm=start is None and last is not None))
            if (last := solutions[-1].point) is None:
                break
        return solutions

    def _searched(
        self, periods: list[Problem], given: list[Point | None], *, starts: int, deadline: float, to_come: int
    ) -> list[Solution]:
        """A search could use up all the time, so each period first gets an equal share of what is left.

        One that finds no point in it may take what it needs. One that does not finish gets what the others have saved.
        """

        def search(n: int, seconds: float) -> Solution:
            try:
                return limited(self._discrete, seconds).solve(periods[n], given[n], starts)
            except Interrupted:
                raise KeyboardInterrupt from None  # the best point of one period is no answer

        own_deadline = time.time() + (deadline - time.time()) * len(periods) / to_come
        solutions, cut_short = [], []
        for n in range(len(periods)):
            share = (deadline - time.time()) / (to_come - n)
            solution = search(n, share)
            if solution.status != "optimal" and solution.solve_seconds >= share:
                cut_short.append(n)
                while solution.point is None and solution.solve_seconds >= share and time.time() < deadline:
                    share = min(2 * solution.solve_seconds, deadline - time.time())
                    solution = search(n, share)
            solutions.append(solution)
            if solution.point is None:
                return solutions
        for done, n in enumerate(cut_short):
            share = (own_deadline - time.time()) / (len(cut_short) - done)
            if solutions[n].status != "optimal" and share > solutions[n].solve_seconds:
                longer = search(n, share)
                solutions[n] = longer if longer.point else solutions[n]
        return solutions


def _failed_at(solution: Solution, period: int, message: str) -> Solution:
    return replace(solution, message=message, effort=solution.effort | {"first_unsolved_period": period})


def _joined(problem: Problem, solutions: Sequence[Solution]) -> Solution:
    """The solutions of consecutive stretches as one. It takes its status and its message from the weakest."""
    effort: Counter[str] = Counter()
    for solution in solutions:
        effort.update({name: count for name, count in solution.effort.items() if name not in OF_THE_BOUND})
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
        joined.effort.update(joined_bound(problem, point, list(solutions)))
    return replace(joined, point=point, prices=Prices.stacked(prices) if len(prices) == len(points) else None)


def _checked(solution: Solution, point: Point) -> Solution:
    violation = check(solution.problem, point)
    if violation.passes:
        apart = f"Nothing links the {solution.problem.network.periods:,} periods, so each was solved by itself."
        if "nodes" in solution.effort:
            apart += " The search that is described is the one that left the largest gap."
        return replace(solution, violation=violation.size, message=f"{solution.message} {apart}")
    message = (
        f"The periods were solved one by one, and together they miss {violation.where} by {violation.size:.3g} pu."
    )
    return replace(solution, status="failed", message=message, point=None, prices=None, violation=violation.size)
