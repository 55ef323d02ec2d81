"""A long schedule in rolling windows. Each keeps its first periods, and hands their state on to the next."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from opfstudy.features.storage.keeping import with_reward
from opfstudy.grid.check import check
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Point, Prices, Solution
from opfstudy.grid.transform import windowed_problem
from opfstudy.methods.base import Clock, Interrupted, Settings, Solve, progress


def rolls(network: Network, settings: Settings) -> bool:
    """Periods that nothing links need no windows, and keep their optimum."""
    is_longer = settings.windows is not None and network.periods > settings.windows.length
    return is_longer and Need.LINKED_PERIODS in network.needs


def in_windows(problem: Problem, start: Point | None, solve: Solve, settings: Settings) -> Solution:
    """No window sees the whole schedule, so the result is at best `feasible`."""
    count, clock = problem.network.periods, Clock(settings.time_limit)
    length, step = settings.windows or (count, count)
    points: list[Point] = []
    prices: list[Prices] = []
    effort, build_seconds, gaps = Counter[str](), 0.0, list[float | None]()
    firsts = range(0, count - length + step, step)
    for first in firsts:
        progress.info("period %d of %d", first + 1, count)
        periods = slice(first, min(first + length, count))
        window = windowed_problem(problem, periods, before=points)
        if periods.stop < count:
            window = with_reward(window, period=step - 1)
        own_start = start.rows(np.arange(count)[periods]) if start else None
        solution = _within_its_share(partial(solve, window, own_start), clock, windows_left=len(firsts) - len(points))
        effort.update({"windows": 1} | {name: solution.effort.get(name, 0) for name in ("solves", "iterations")})
        build_seconds += solution.build_seconds
        if solution.point is None:
            return replace(_stopped(problem, solution, periods), solve_seconds=clock.elapsed)
        gaps.append(solution.effort.get("gap"))
        kept = np.arange(step if periods.stop < count else count - first)
        points.append(solution.point.rows(kept))
        if solution.prices:
            prices.append(solution.prices.rows(kept))
    solution = _joined(problem, Point.stacked(points), f"{len(points)} windows of {length} periods")
    searched = {"window_gaps": gaps} if (known := [gap for gap in gaps if gap is not None]) else {}
    return replace(
        solution,
        message=solution.message + (f" The largest gap of a window is {max(known):.1e}." if known else ""),
        prices=Prices.stacked(prices) if len(prices) == len(points) else None,
        build_seconds=build_seconds,
        solve_seconds=clock.elapsed - build_seconds,
        effort={**effort, **searched},
    )


def _within_its_share(solve: Callable[[float], Solution], clock: Clock, windows_left: int) -> Solution:
    """A search could use up all the time, so it gets half of an equal share. A window with no point yet gets more."""
    seconds = clock.left / (2 * windows_left)
    while True:
        own = Clock(seconds)
        try:
            solution = solve(seconds)
        except Interrupted:
            raise KeyboardInterrupt from None  # the best point of one window is no answer
        if solution.point or own.left > 0 or clock.left <= 0:
            return solution
        seconds = min(2 * own.elapsed, clock.left)


def _stopped(problem: Problem, window: Solution, periods: slice) -> Solution:
    """A window may fail only because of the state that it was handed, so this shows nothing of the whole."""
    where = f"In the window of periods {periods.start + 1} to {periods.stop}: {window.message}"
    advice = "" if window.status == "failed" else " A longer 'horizon.window' sees further ahead."
    effort = {"first_unsolved_period": periods.start + 1}
    return Solution(problem, "failed", where + advice, effort=effort, unbounded=window.unbounded)


def _joined(problem: Problem, point: Point, windows: str) -> Solution:
    violation = check(problem, point)
    if not violation.passes:
        message = f"The {windows} together miss {violation.where} by {violation.size:.3g} pu."
        return Solution(problem, "failed", message, violation=violation.size)
    message = f"Solved in {windows}, and the whole schedule passes the check. It may not be optimal."
    return Solution(problem, "feasible", message, point=point, violation=violation.size)
