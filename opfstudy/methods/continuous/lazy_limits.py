"""Lazy branch limits for Ipopt, on one period's functions, repeated. On a large network, a limit is added when near.

Few limits of a large network ever bind, and the rest make each iteration about three times as slow. So a rough solve
with none shows which are near. Those are added, and the solve goes on until no limit is violated. A limit that was
never added is slack, so its dual is zero, and the optimum and its LMPs are those of the full problem.
"""

import time
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.loading import limit_shares
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.methods.base import Clock, Settings
from opfstudy.methods.continuous.compiled_model import Solved, has_many_branches
from opfstudy.model.repeated import RepeatedModel
from opfstudy.solvers.base import OUT_OF_TIME, Options, SolverResult
from opfstudy.solvers.ipopt import MEHROTRA, WARM, NlpSolver, WarmStart
from opfstudy.solvers.repeated.nlp import RepeatedNlp

NEAR = (0.8, 0.6, 0.4)
"""In each round, a branch's limits are added at this share of one of them. After the last round, all are."""

CONGESTED = 0.07
"""If the rough solve brings more than this share of the branches near, rounds cost more than they save."""

ROUGH: Options = {
    "tol": 1.0,
    "constr_viol_tol": 0.1,
    "compl_inf_tol": 1e9,
    "dual_inf_tol": 1e9,
    "max_iter": 30,
    "constr_mult_init_max": 0,  # saves the factorisation for the first multipliers
}

AT_ROUNDING_NOISE: Options = {"acceptable_tol": 1e-4, "acceptable_obj_change_tol": 1e-12}
"""Among very short branches, rounding alone leaves a dual residual of 1e-5, where the objective's slope is 100.

Such a solve ends once 15 iterations in a row have been feasible and have left the objective as it was.
"""

_PUSHES = ("bound_push", "bound_frac", "slack_bound_push", "slack_bound_frac", "mult_bound_push")
RESUMED: Options = {**WARM, **{f"warm_start_{name}": 0.1 for name in _PUSHES}, **MEHROTRA, **AT_ROUNDING_NOISE}
"""The limits that were just added may be violated by far, so the point is moved well inside all bounds.

Mehrotra's corrector saves about a third of the iterations. If it goes astray, the solve with every limit takes over.
"""

PATIENT: Options = {**WARM, **AT_ROUNDING_NOISE, "max_iter": 500}
"""With every limit in the program, there is nothing left to fall back on."""


class _Monitored(NamedTuple):
    """The monitored branches, and the program that enforces their limits."""

    branches: NDArray[np.bool_]
    program: RepeatedNlp
    solver: NlpSolver


class _LazyWarmStart(NamedTuple):
    monitored: _Monitored
    start: WarmStart


class CompiledNlp:
    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._model, self._options, self._network = RepeatedModel(problem), settings.options, problem.network
        self._compile_seconds = 0.0
        branches = len(self._network.branches)
        self._is_lazy = has_many_branches(self._network)
        if not self._is_lazy:
            self._model.branch_limits(range(branches))
        program = RepeatedNlp(self._model.arrays)
        solver = NlpSolver(program, {**self._options, **ROUGH} if self._is_lazy else self._options)
        self._first = _Monitored(np.full(branches, not self._is_lazy), program, solver.ready(warm=False))

    def update_parameters(self, problem: Problem) -> None:
        self._model.update_parameters(problem)
        self._network = problem.network

    def solve(self, start: Point, seconds: float, warm_start: Any = None) -> Solved:
        """Only a `warm_start` carries limits over from an earlier solve, so an updated model answers as a new one."""
        clock, self._compile_seconds = Clock(seconds), 0.0
        self._model.write_point(start)
        monitored, warm = warm_start or (self._first, None)
        result = monitored.solver.solve(clock.left, warm)
        if self._is_lazy and not (warm_start and monitored.branches.all()):
            monitored, result = self._add_violated_limits(monitored, result, start, clock)
        if result.warm_start:
            result = replace(result, warm_start=_LazyWarmStart(monitored, result.warm_start))
        return Solved(result, self._model.read_point(start), self._model.read_prices(), self._compile_seconds)

    def _add_violated_limits(
        self, monitored: _Monitored, result: SolverResult, start: Point, clock: Clock
    ) -> tuple[_Monitored, SolverResult]:
        iterations, thresholds = result.iterations, iter(NEAR)
        while result.termination == "optimal":
            shares = limit_shares(self._network, self._model.read_point(start))
            is_rough, largest = monitored is self._first, shares.max(axis=0)
            largest[list(self._network.branch_schedule.being_sized)] = np.inf
            if not is_rough and not (largest[~monitored.branches] > 1).any():
                return monitored, replace(result, iterations=iterations)
            near = next(thresholds, None)
            if near is None or (is_rough and (largest >= near).mean() > CONGESTED):
                break
            wider = self._with_limits(monitored, largest >= near, warm=True)
            multipliers = wider.program.carried(result.warm_start.lam_g, monitored.program)
            monitored, result = wider, wider.solver.solve(clock.left, result.warm_start._replace(lam_g=multipliers))
            iterations += result.iterations
        if clock.left > 0:
            # Start again with every limit. Those left out may be what keeps the solver from diverging.
            self._model.write_point(start)
            monitored = self._with_all_limits
            result = monitored.solver.solve(clock.left)
            iterations += result.iterations
        elif result.termination == "optimal":  # but only of a rough or a relaxed problem
            result = replace(OUT_OF_TIME, objective=result.objective)
        return monitored, replace(result, iterations=iterations)

    @cached_property
    def _with_all_limits(self) -> _Monitored:
        return self._with_limits(self._first, ~self._first.branches, warm=False)

    def _with_limits(self, monitored: _Monitored, branches: NDArray[np.bool_], warm: bool) -> _Monitored:
        began, program = time.perf_counter(), monitored.program
        rows = self._model.branch_limits(np.flatnonzero(branches & ~monitored.branches).tolist())
        if rows[0]:
            program = program.with_constraints(rows)
        solver = NlpSolver(program, self._options, warm=RESUMED if warm else PATIENT).ready(warm)
        self._compile_seconds += time.perf_counter() - began
        return _Monitored(branches | monitored.branches, program, solver)
