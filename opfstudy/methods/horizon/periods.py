"""A schedule whose periods nothing links, solved period by period.

It is cut into stretches, which workers can solve side by side. Within a stretch each period starts from the one before.
The cuts do not depend on the number of workers, so neither does the answer.
"""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.grid.transform import windowed_problem
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Settings, as_subproblem, progress, with_time_limit
from opfstudy.methods.continuous.compiled_model import is_linear
from opfstudy.methods.continuous.direct import Direct
from opfstudy.methods.discrete.segments import DiscreteSearch
from opfstudy.methods.horizon.independence import stretches
from opfstudy.methods.horizon.stretches import checked, joined
from opfstudy.methods.search.incumbent import Bound, Incumbent, bound_of


class PeriodByPeriod:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._solver = _StretchSolver(replace(settings, spread=map))

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1) -> Solution:
        began, network = time.perf_counter(), problem.network
        subproblems = (
            (windowed_problem(problem, periods), start.rows(np.arange(network.periods)[periods]) if start else None)
            for periods in stretches(network, self.settings)
        )
        deadline = time.time() + self.settings.time_limit
        solve = partial(self._solver.solve, starts=starts, deadline=deadline, all_periods=network.periods)
        solutions = []
        for solution in self.settings.spread(solve, subproblems):
            solutions.append(solution)
            if solution.point is None:
                break
        solution = checked(_joined(problem, solutions), "The periods were solved one by one, and together they")
        if solution.point:
            apart = f" Nothing links the {network.periods:,} periods, so each was solved by itself."
            if "nodes" in solution.stats:
                apart += " The search that is described is the one that left the largest gap."
            solution = replace(solution, message=solution.message + apart)
        solving = max(time.perf_counter() - began - solution.build_seconds, solution.solve_seconds)
        return replace(solution, solve_seconds=solving)


class _StretchSolver:
    """Solves a stretch of periods. It keeps what it has compiled for the next, unless it is sent to a worker."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._direct, self._discrete = Direct(settings.continuous()), DiscreteSearch(settings)

    def __reduce__(self) -> tuple[Callable[[Settings], "_StretchSolver"], tuple[Settings]]:
        return _StretchSolver, (self._settings,)

    def solve(
        self, subproblem: tuple[Problem, Point | None], *, starts: int, deadline: float, all_periods: int
    ) -> Solution:
        problem, start = subproblem
        first = problem.network.window_start or 0
        progress.info("period %d of %d", first + 1, all_periods)
        if self._settings.program is ProgramClass.LP and is_linear(
            problem
        ):  # its own solver goes from period to period
            solution = with_time_limit(self._direct, deadline - time.time()).solve(problem)
            return solution if solution.point else _failed_at(solution, first + 1, solution.message)
        periods = (windowed_problem(problem, slice(n, n + 1)) for n in range(problem.network.periods))
        given = [start.rows([n]) if start else None for n in range(problem.network.periods)]
        if problem.network.discrete:
            solutions = self._searched(
                list(periods), given, starts=starts, deadline=deadline, periods_left=all_periods - first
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
        """Solve each period warm from the one before, up to the first that has no solution."""
        solutions, last = [], None
        for period, start in zip(periods, given, strict=True):
            direct = with_time_limit(self._direct, deadline - time.time())
            solutions.append(direct.solve(period, start or last, starts, warm=start is None and last is not None))
            if (last := solutions[-1].point) is None:
                break
        return solutions

    def _searched(
        self, periods: list[Problem], given: list[Point | None], *, starts: int, deadline: float, periods_left: int
    ) -> list[Solution]:
        """Search each period. A search could use up all the time, so each first gets an equal share of what is left.

        One that finds no point in it may take what it needs. One that does not finish gets what the others have saved.
        """

        @as_subproblem()
        def search(n: int, seconds: float) -> Solution:
            return with_time_limit(self._discrete, seconds).solve(periods[n], given[n], starts)

        own_deadline = time.time() + (deadline - time.time()) * len(periods) / periods_left
        solutions, cut_short = [], []
        for n in range(len(periods)):
            share = (deadline - time.time()) / (periods_left - n)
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
    return replace(solution, message=message, stats=solution.stats | {"first_unsolved_period": period})


def _joined(problem: Problem, solutions: Sequence[Solution]) -> Solution:
    """The stretches' solutions as one. Nothing links them, so their bounds add up."""
    full_horizon = joined(problem, solutions)
    if full_horizon.point and all("bound" in each.stats for each in solutions):
        values, are_proven = zip(*map(bound_of, solutions), strict=True)
        full_horizon.stats.update(
            Incumbent.at(problem, full_horizon.point, Bound(sum(values), all(are_proven))).bound_fields
        )
    return full_horizon
