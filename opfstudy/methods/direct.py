"""One model, handed whole to one solver, from one or more starting points."""

import time
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from pyomo.core import ConcreteModel

from opfstudy.grid.check import Violation, check
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import objective_value
from opfstudy.grid.solution import Point, Prices, Solution
from opfstudy.methods.base import Settings
from opfstudy.methods.starts import flat_start, starting_points
from opfstudy.model.build import build
from opfstudy.model.points import read_point, read_prices, write_point
from opfstudy.model.tuning import same_shape, tune
from opfstudy.solvers.base import Outcome
from opfstudy.solvers.registry import bind


@dataclass(frozen=True)
class Attempt:
    """Where one solve ended, and what the check says of it."""

    outcome: Outcome
    point: Point
    violation: Violation
    prices: Prices | None

    @property
    def optimal(self) -> bool:
        return self.outcome.ending == "optimal" and self.violation.passes


def optimum_message(solver: str, detail: str) -> str:
    return f"{solver} {detail}; the point {'is a local optimum and ' * (solver != 'highs')}passes the check."


class Direct:
    _model: ConcreteModel

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._problem: Problem | None = None
        self._anchored: Attempt | None = None

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1) -> Solution:
        """Try every start that was asked for, and one more before giving up. Keep the best checked point."""
        began = time.perf_counter()
        self._prepare(problem)
        built = time.perf_counter()
        deadline = built + self.settings.time_limit
        starts = max(starts, self.settings.starts)
        given = [start] if start else []
        attempts = [] if start or starts > 1 else self._from_anchor(problem)
        for point in [] if attempts else chain(given, starting_points(problem, self.settings.seed)):
            attempts.append(self._attempt(problem, point, deadline - time.perf_counter()))
            solved = any(attempt.optimal for attempt in attempts)
            enough = starts if solved or self.settings.solver == "highs" else max(starts, len(given) + 2)
            if len(attempts) >= enough or time.perf_counter() >= deadline:
                break
        return replace(
            self._judge(problem, attempts),
            build_seconds=built - began,
            solve_seconds=time.perf_counter() - built,
            effort={"solves": len(attempts), "iterations": sum(each.outcome.iterations for each in attempts)},
        )

    def polish(self, problem: Problem, start: Point) -> Solution:
        return self.solve(problem, start)

    def _prepare(self, problem: Problem) -> None:
        if self._problem and same_shape(self._problem, problem):
            tune(self._model, problem)
        else:
            self._model = build(problem)
            self._solver = bind(self.settings.solver, self._model, self.settings.options)
            self._problem, self._anchored = problem, None

    def _from_anchor(self, problem: Problem) -> list[Attempt]:
        """A warm solve, if it is optimal. Every problem starts from the same anchor, so their order cannot matter."""
        if self.settings.anchor is None or not same_shape(
            anchor := replace(problem, network=self.settings.anchor), problem
        ):
            return []
        if self._anchored is None:
            tune(self._model, anchor)
            self._anchored = self._attempt(anchor, flat_start(anchor), self.settings.time_limit)
            tune(self._model, problem)
        if not self._anchored.optimal:
            return []
        warm = self._attempt(problem, self._anchored.point, self.settings.time_limit, self._anchored.outcome.memory)
        return [warm] * warm.optimal

    def _attempt(self, problem: Problem, start: Point, seconds: float, memory: object = None) -> Attempt:
        write_point(self._model, start)
        outcome = self._solver.solve(seconds, memory)
        point = read_point(self._model, start).within(problem.limits)
        return Attempt(outcome, point, check(problem, point), read_prices(self._model))

    def _judge(self, problem: Problem, attempts: list[Attempt]) -> Solution:
        solver = self.settings.solver
        tried = f"{len(attempts)} start{'s' * (len(attempts) > 1)}"
        checked = [each for each in attempts if each.optimal] or [a for a in attempts if a.violation.passes]
        if checked:
            best = min(checked, key=lambda attempt: objective_value(problem, attempt.point))
            detail = best.outcome.detail + (f" (best of {tried})" if len(attempts) > 1 else "")
            if best.optimal:
                message = optimum_message(solver, detail)
                return Solution(problem, "optimal", message, best.point, best.violation.size, best.prices)
            message = f"{solver} {detail}; the point passes the check, but may not be optimal."
            return Solution(problem, "feasible", message, best.point, best.violation.size)

        refuted = [attempt for attempt in attempts if attempt.outcome.ending == "infeasible"]
        nearest = min(refuted or attempts, key=lambda attempt: attempt.violation.size)
        size, where = nearest.violation
        missed = f"Its nearest point misses {where} by {size:.3g} pu."
        if refuted and solver == "highs":
            message = f"{solver} {nearest.outcome.detail}."
        elif refuted:
            message = f"{solver} found no feasible point from {tried}, a local finding and no proof. {missed}"
        else:
            message = f"{solver} {nearest.outcome.detail}, with no point that passes the check ({tried}). {missed}"
        return Solution(
            problem, "infeasible" if refuted else "failed", message, violation=size if size < np.inf else None
        )
