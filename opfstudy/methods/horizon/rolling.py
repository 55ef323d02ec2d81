"""A rolling horizon. Each window keeps its first periods, and hands their final state on to the next."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from logging import LogRecord

import numpy as np

from opfstudy.features.storage.keeping import with_reward
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.grid.transform import windowed_problem
from opfstudy.methods.base import Clock, Settings, Solve, Windows, as_subproblem, progress
from opfstudy.methods.horizon.checkpoints import Checkpoints
from opfstudy.methods.horizon.stretches import checked, joined


def rolls(network: Network, settings: Settings) -> bool:
    """Whether a rolling horizon is used. Periods that nothing links need no windows, and keep their optimum."""
    windows = settings.windows
    is_longer = windows is not None and (windows.beyond or network).periods > windows.length
    return is_longer and Need.LINKED_PERIODS in network.needs


def in_windows(problem: Problem, start: Point | None, solve: Solve, settings: Settings) -> Solution:
    """Solve window by window. None sees the full horizon, so the result is at best `feasible`."""
    count, clock = problem.network.periods, Clock(settings.time_limit)
    length, step, beyond = settings.windows or Windows(count, count)
    is_as_loaded = beyond and beyond.size == problem.network.size and not any(map(np.ndim, problem.objective.values()))
    seen = Problem(beyond, problem.objective) if beyond and is_as_loaded else problem
    end, checkpoints = seen.network.periods, Checkpoints(settings.checkpoints, problem)
    firsts, kept, resumed = range(0, min(count, max(end - length + step, 1)), step), list[Solution](), 0
    for first in firsts:
        if resumed == len(kept) and (known := checkpoints.get(first)):
            kept, resumed = [*kept, known], resumed + 1
            continue
        periods = slice(first, min(first + length, end))
        window = windowed_problem(seen, periods, before=[each.point for each in kept if each.point])
        if periods.stop < end:
            window = with_reward(window, period=step - 1)
        own_start = start.rows(np.arange(count)[periods]) if start and periods.stop <= count else None
        with _progress_within(f"window {len(kept) + 1} of {len(firsts)}, from period {first + 1}"):
            solution = _within_its_share(partial(solve, window, own_start), clock, len(firsts) - len(kept))
        if solution.point is None:
            return replace(_stopped(problem, solution, periods), solve_seconds=clock.elapsed)
        rows = np.arange(step if first != firsts[-1] else count - first)
        prices = solution.prices and solution.prices.rows(rows)
        kept.append(replace(solution, problem=problem, point=solution.point.rows(rows), prices=prices))
        checkpoints.put(first, kept[-1])
    full_horizon, windows = joined(problem, kept), f"{len(kept)} windows of {length} periods"
    message = f"Solved in {windows}, and the whole schedule passes the check. It may not be optimal."
    stats = {"windows": len(kept), **full_horizon.stats} | ({"windows_resumed": resumed} if resumed else {})
    message += f" {resumed} were kept from an earlier time." if resumed else ""
    if gaps := [each.stats["gap"] for each in kept if "gap" in each.stats]:
        message += f" The largest gap of a window is {max(gaps):.1e}."
        stats["window_gaps"] = [each.stats.get("gap") for each in kept]
    seconds = max(clock.elapsed - full_horizon.build_seconds, full_horizon.solve_seconds)
    return checked(
        replace(full_horizon, status="feasible", message=message, solve_seconds=seconds, stats=stats),
        f"The {windows} together",
    )


@contextmanager
def _progress_within(window: str) -> Iterator[None]:
    """Each message of a search then says which window it is of."""

    def prefixed(record: LogRecord) -> bool:
        record.msg = f"{window}: {record.msg}"
        return True

    progress.info(window)
    progress.addFilter(prefixed)
    try:
        yield
    finally:
        progress.removeFilter(prefixed)


@as_subproblem()
def _within_its_share(solve: Callable[[float], Solution], clock: Clock, windows_left: int) -> Solution:
    """Solve one window.

    A search could use up all the time, so it gets half of an equal share. A window with no point yet gets more.
    """
    seconds = clock.left / (2 * windows_left)
    while True:
        own = Clock(seconds)
        solution = solve(seconds)
        if solution.point or own.left > 0 or clock.left <= 0:
            return solution
        seconds = min(2 * own.elapsed, clock.left)


def _stopped(problem: Problem, window: Solution, periods: slice) -> Solution:
    """The failure of a window. It may be due only to the state handed over, so it proves nothing of the horizon."""
    where = f"In the window of periods {periods.start + 1} to {periods.stop}: {window.message}"
    advice = "" if window.status == "failed" else " A longer 'horizon.window' sees further ahead."
    stats = {"first_unsolved_period": periods.start + 1}
    return Solution(problem, "failed", where + advice, stats=stats, unbounded=window.unbounded)
