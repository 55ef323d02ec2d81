"""A continuous problem, handed to one solver with no decomposition, from one or more starting points."""

import time
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from opfstudy.grid.check import check
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import has_concave_curves, objective_value
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Clock, Settings
from opfstudy.methods.continuous.attempts import Attempt, best_of, judged
from opfstudy.methods.continuous.compiled_model import (
    CompiledLp,
    CompiledModel,
    WrittenOut,
    has_many_branches,
    is_linear,
)
from opfstudy.methods.continuous.lazy_limits import CompiledNlp
from opfstudy.methods.continuous.starts import perturbed, starting_points
from opfstudy.model.parameters import same_shape


def compiled_model_of(problem: Problem, settings: Settings) -> CompiledModel:
    """The fastest form for this problem and solver.

    A single period of a small network gains nothing from being repeated, or from leaving limits out.
    """
    has_integers = any(np.any(group.is_integer) for group in problem.network.variable_groups.values())
    if problem.network.periods > 1 or has_many_branches(problem.network) or has_integers:
        if settings.program is ProgramClass.NLP:
            return CompiledNlp(problem, settings)
        if settings.program is ProgramClass.LP and is_linear(problem):
            return CompiledLp(problem, settings)
    return WrittenOut(problem, settings)


class Direct:
    _compiled: CompiledModel

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._problem: Problem | None = None
        self._warm_start: Any = None  # of the last optimum
        self._compile_seconds = 0.0

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1, warm: bool = False) -> Solution:
        """Try every start that was asked for, and one more before giving up. Keep the best checked point.

        With `warm`, the start is the last problem's optimum, and the solver also starts from its multipliers.
        """
        began = time.perf_counter()
        self._prepare(problem)
        build_seconds, clock = time.perf_counter() - began, Clock(self.settings.time_limit)
        starts = max(starts, self.settings.starts)
        given = [start] if start else []
        warm_start, self._warm_start, self._compile_seconds = self._warm_start if warm else None, None, 0.0
        concave, attempts = has_concave_curves(problem), list[Attempt]()
        for tried, point in enumerate(chain(given, starting_points(problem, self.settings.seed)), start=1):
            attempts.append(self._attempt(problem, point, clock, warm_start=None if attempts else warm_start))
            last = attempts[-1]
            if last.result.termination == "stalled" and last.result.warm_start and clock.left > 0:
                # A warm start sets the barrier by another rule, which often gets on from where the first rule stalled.
                attempts.append(self._attempt(problem, last.point, clock, last.result.warm_start))
            if concave and attempts[-1].optimal:
                attempts[-1] = self._confirmed(problem, attempts[-1], clock)
            is_solved = self.settings.program is ProgramClass.LP or any(attempt.optimal for attempt in attempts)
            enough = starts if is_solved else max(starts, len(given) + 2)
            if tried >= enough or clock.left <= 0:
                break
        stats: dict[str, float] = {
            "solves": len(attempts),
            "iterations": sum(each.result.iterations for each in attempts),
        }
        if (bound := attempts[0].result.bound) is not None:
            stats["bound"] = bound * problem.network.period_hours
        best = best_of(attempts, lambda attempt: objective_value(problem, attempt.point))
        self._warm_start = best.result.warm_start if best and best.optimal else None
        return replace(
            judged(problem, self.settings.solver, attempts, best),
            build_seconds=build_seconds + self._compile_seconds,
            solve_seconds=clock.elapsed - self._compile_seconds,
            stats=stats,
        )

    def polish(self, problem: Problem, start: Point) -> Solution:
        return self.solve(problem, start)

    def _prepare(self, problem: Problem) -> None:
        if self._problem and same_shape(self._problem, problem):
            self._compiled.update_parameters(problem)
        else:
            self._problem = self._warm_start = None  # until the model and its solver are both made
            self._compiled = compiled_model_of(problem, self.settings)
            self._problem = problem

    def _attempt(self, problem: Problem, start: Point, clock: Clock, warm_start: Any = None) -> Attempt:
        solved = self._compiled.solve(start, clock.left, warm_start)
        self._compile_seconds += solved.compile_seconds
        point = solved.point.within(problem.limits)
        return Attempt(solved.result, point, check(problem, point), solved.prices)

    def _confirmed(self, problem: Problem, found: Attempt, clock: Clock) -> Attempt:
        """Solve again from a perturbed point, to confirm a minimum.

        Identical units with concave curves stay identical from a symmetric start, and end on a maximum.
        """
        again = self._attempt(problem, perturbed(problem, found.point, self.settings.seed), clock)
        if again.optimal:
            return min(found, again, key=lambda attempt: objective_value(problem, attempt.point))
        if again.result.termination == "unbounded":
            return again
        result = replace(
            found.result, termination="stalled", detail="found a stationary point, and could not confirm it"
        )
        return replace(found, result=result)
