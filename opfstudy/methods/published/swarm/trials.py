"""Repeated trials of a swarm, their statistics, and the exact result beside them."""

import time
from dataclasses import replace
from enum import StrEnum
from functools import partial
from statistics import fmean, stdev
from typing import Any, NamedTuple

import numpy as np

from opfstudy.grid.check import check
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import objective_value
from opfstudy.methods.base import Interrupted, Method, Settings, SwarmSettings, progress
from opfstudy.methods.continuous.direct import Direct
from opfstudy.methods.discrete.branching.search import Branching
from opfstudy.methods.published.swarm.flight import Flight
from opfstudy.methods.published.swarm.space import Space
from opfstudy.model.terms.budgets.data import Budgets


class Stop(StrEnum):
    """Why a swarm ended before its last iteration."""

    LATE = "reached the time limit"
    INTERRUPTED = "was interrupted"


class Trial(NamedTuple):
    point: Point
    objective: float | None  # none unless the point passes the check
    history: list[float]
    seconds: float
    stopped: Stop | None


class Swarm:
    def __init__(self, settings: Settings, exact: Method) -> None:
        self.settings, self._exact = settings, exact
        self._direct, self._branching = Direct(settings.continuous()), Branching(settings.continuous())
        self._found: list[Point] = []

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1) -> Solution:
        """The swarm never sees the exact result, and starts at random whatever `start` is."""
        began = time.perf_counter()
        trials, stopped = self._fly(problem)
        solution = replace(_judged(problem, trials, stopped), solve_seconds=time.perf_counter() - began)
        if stopped is Stop.INTERRUPTED:
            raise Interrupted(solution)
        try:
            return self._polished(self._compared(solution))
        except KeyboardInterrupt:
            raise Interrupted(solution) from None

    def _fly(self, problem: Problem) -> tuple[list[Trial], Stop | None]:
        """The trials, and why they were cut short if they were."""
        # A budget at the end of a front leaves almost no feasible space, so there it gets its own earlier points.
        tight = Budgets.of(problem.network).limited_quantities()
        known = sorted(self._found, key=lambda point: check(problem, point).size)[:2] if tight else []
        settings, trials = self.settings, []
        fly = partial(_trial, problem, settings.swarm, known=known, deadline=time.time() + settings.time_limit)
        try:
            for trial in settings.spread(fly, ((settings.seed, n) for n in range(settings.swarm.trials))):
                trials.append(trial)
                if trial.stopped:
                    return trials, trial.stopped
        except KeyboardInterrupt:
            if not trials:
                raise
            return trials, Stop.INTERRUPTED
        return trials, None

    def _compared(self, solution: Solution) -> Solution:
        self._found += [solution.point] if solution.point else []
        if not self.settings.swarm.compare:
            return solution
        progress.info("the exact solver")
        exact = self._exact.solve(solution.problem)
        summary_fields: dict[str, Any] = {"exact_status": exact.status}
        said = f"The exact solver has no point to compare: {exact.message}"
        if exact.point:
            value = summary_fields["exact_objective"] = objective_value(exact.problem, exact.point)
            said = f"The exact solver finds {value:.8g}"
            summary_fields["exact_proven"] = exact.status == "optimal" and bool(exact.stats.get("bound_proven"))
            if summary_fields["exact_proven"]:
                said = f"The proven optimum is {value:.8g}"
            elif exact.status != "optimal":
                said += " before it has to stop"
            if solution.point:
                summary_fields["gap"] = (solution.stats["best"] - value) / max(abs(value), 1e-9)
                said += f", a gap of {100 * summary_fields['gap']:z.4f} %"
            said += "."
        status = "infeasible" if exact.status == "infeasible" and not solution.point else solution.status
        message = f"{solution.message} {said}"
        return replace(solution, status=status, message=message, stats=solution.stats | summary_fields, exact=exact)

    def _polished(self, solution: Solution) -> Solution:
        if not (self.settings.swarm.polish and solution.point):
            return solution
        progress.info("polishing")
        problem = solution.problem
        polished = (self._branching if problem.network.discrete else self._direct).polish(problem, solution.point)
        if not polished.point:
            return replace(solution, message=f"{solution.message} The polish gave no checked point.")
        summary_fields = {"polished_objective": objective_value(problem, polished.point)}
        return replace(solution, polished=polished, stats=solution.stats | summary_fields)


def _trial(
    problem: Problem, swarm: SwarmSettings, seed: tuple[int, int], *, known: list[Point], deadline: float
) -> Trial:
    began, stopped = time.perf_counter(), None
    flight = Flight(Space(problem), swarm, seed, known)
    try:
        while len(flight.history) <= swarm.iterations and not stopped:
            flight.step()
            progress.info("trial %d, iteration %d, best %.8g", seed[1] + 1, len(flight.history) - 1, flight.history[-1])
            if time.time() >= deadline:
                stopped = Stop.LATE
    except KeyboardInterrupt:
        stopped = Stop.INTERRUPTED
    value = objective_value(problem, flight.point) if check(problem, flight.point).passes else None
    return Trial(flight.point, value, flight.history, seconds=time.perf_counter() - began, stopped=stopped)


def _judged(problem: Problem, trials: list[Trial], stopped: Stop | None) -> Solution:
    values = [trial.objective for trial in trials if trial.objective is not None]
    iterations = sum(len(trial.history) - 1 for trial in trials)
    stats: dict[str, Any] = {"trials": len(trials), "feasible_trials": len(values), "iterations": iterations}
    rows = [
        {"trial": n, "objective": trial.objective, "iterations": len(trial.history) - 1, "seconds": trial.seconds}
        for n, trial in enumerate(trials, start=1)
    ]
    who = f"The swarm {stopped} and" if stopped else "The swarm"
    if not values:
        size, where = min(check(problem, trial.point) for trial in trials)
        violation_text = f"its nearest misses {where} by {size:.3g} pu" if size < np.inf else "no power flow converged"
        message = f"{who} found no feasible point in {iterations} iterations; {violation_text}."
        return Solution(problem, "failed", message, violation=size if size < np.inf else None, stats=stats, trials=rows)
    best = next(trial.point for trial in trials if trial.objective == min(values))
    stats |= {"best": min(values), "mean": fmean(values), "worst": max(values)}
    stats["standard_deviation"] = stdev(values) if len(values) > 1 else None
    among = f", the best of {len(values)} feasible trials in {len(trials)}" if len(trials) > 1 else ""
    message = f"{who} found {min(values):.8g}{among}; the point passes the check, with no proof that it is optimal."
    return Solution(
        problem,
        "feasible",
        message,
        point=best,
        violation=check(problem, best).size,
        stats=stats,
        history=_history(trials),
        trials=rows,
    )


def _history(trials: list[Trial]) -> list[dict[str, Any]]:
    """By iteration, over the trials that have a feasible point by then."""
    rows = []
    for n in range(len(trials[0].history)):
        reached = [trial.history[min(n, len(trial.history) - 1)] for trial in trials]
        if values := [value for value in reached if not np.isnan(value)]:
            rows.append(
                {
                    "iteration": n,
                    "best": min(values),
                    "mean": fmean(values),
                    "worst": max(values),
                    "feasible_trials": len(values),
                }
            )
    return rows
