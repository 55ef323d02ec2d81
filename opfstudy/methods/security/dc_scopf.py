"""The preventive DC SCOPF, by line outage distribution factors (LODFs). Only violated limits are added.

Each round adds, for every branch and every unit, the outage that violates its limit most. An outage may violate limits
at a high penalty, so the problem always has a solution. Those that still do so in the end are given up.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from opfstudy.grid.check import TOLERANCE, check
from opfstudy.grid.curves import Array
from opfstudy.grid.outage_factors import LodfRow, OutageFactors
from opfstudy.grid.outages import Outage
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import average_objective
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import BOUND_FIELDS, Clock, Settings, progress
from opfstudy.methods.plan import method_for
from opfstudy.methods.security.scopf import CONFLICT, IN_CONFLICT, NOT_SURVIVED, SHORTAGE_PRICE, Secured, given_up
from opfstudy.methods.security.screening import Screen, ScreenedState, Screening
from opfstudy.model.terms.outage_limits.data import INSECURITY, OutageLimits
from opfstudy.solvers.ipopt import PENALTY_SCALING

ROUNDING = 1e-13  # of the price of insecurity: HiGHS stalls if it must tell prices apart by less

Rows = dict[tuple[int, int], LodfRow]
"""By outage and limit."""


class _Stopped(Exception):
    """A solve gave no point."""


class DcScopf:
    def __init__(self, base: Solution, point: Point, settings: Settings, screen: Screen) -> None:
        self._base, self._point, self._settings, self._screen = base, point, settings, screen
        self._clock, self._solves = Clock(settings.time_limit), 0

    def secure(self, outages: list[Outage]) -> Secured:
        problem = self._base.problem
        self._factors = OutageFactors(
            problem.network,
            outages,
            lambda outage: self._screen.state_after(problem, outage).network,
            self._screen.cover,
        )
        unsurvivable: dict[
            int, Point
        ] = {}  # the outages that no dispatch survives, each with the one that comes nearest
        conflicting: dict[int, Point] = {}
        try:
            solution, point, rows = self._secure_survivable(range(len(outages)), unsurvivable, conflicting)
        except _Stopped as stop:
            failure = Solution(problem, "failed", str(stop), solve_seconds=self._clock.elapsed)
            return Secured(failure, iter(()), [outages[n] for n in unsurvivable], [outages[n] for n in conflicting], [])
        in_model = len({outage for outage, _ in rows})
        message = (
            f"The dispatch survives {len(outages) - len(unsurvivable) - len(conflicting)} of {len(outages)} outages"
        )
        message += f", with {in_model} in the model."
        bound_fields = {name: value for name, value in solution.stats.items() if name in BOUND_FIELDS}
        dispatch = replace(
            solution,
            problem=problem,
            message=message if solution.status == "optimal" else f"{message} {solution.message}",
            point=point,
            violation=check(problem, point).size,
            build_seconds=0.0,
            solve_seconds=self._clock.elapsed,
            stats={"solves": self._solves, "outages_in_model": in_model, "limits_in_model": len(rows), **bound_fields},
        )

        def states() -> Iterator[tuple[Outage, ScreenedState]]:
            lost = unsurvivable | conflicting
            survived = [outage for n, outage in enumerate(outages) if n not in lost]
            secure = Screening(self._screen, problem, point).after_each(survived)
            for n, outage in enumerate(outages):
                if n not in lost:
                    yield outage, next(secure)
                elif (state := Screening(self._screen, problem, lost[n]).after(outage)).point:
                    yield outage, given_up(state, NOT_SURVIVED if n in unsurvivable else IN_CONFLICT)
                else:
                    yield outage, state

        return Secured(
            dispatch, states(), [outages[n] for n in sorted(unsurvivable)], [outages[n] for n in conflicting], []
        )

    def _secure_survivable(
        self, every: Sequence[int], unsurvivable: dict[int, Point], conflicting: dict[int, Point]
    ) -> tuple[Solution, Point, Rows]:
        """Secure against the survivable outages. The others go into `unsurvivable` and `conflicting`."""
        base, survivable = self._base.problem, set[int]()
        objective = {**base.objective, INSECURITY: SHORTAGE_PRICE * average_objective(base, self._point)}
        rows: Rows = {}
        while True:
            kept = [n for n in every if n not in unsurvivable and n not in conflicting]
            rows = {
                key: row
                for key, row in rows.items()
                if row.outage not in unsurvivable and row.outage not in conflicting
            }
            solution, point, violations = self._rounds(replace(base, objective=objective), kept, rows)
            unsurvivable |= dict.fromkeys(self._factors.without_units, point)
            if not violations:
                return solution, point, rows
            given_up_before = len(unsurvivable)
            for n in sorted(violations.keys() - survivable):
                progress.info("trying outage %d by itself", n + 1)
                if nearest := self._nearest_if_lost(n, {key: row for key, row in rows.items() if row.outage == n}):
                    unsurvivable[n] = nearest
                else:
                    survivable.add(n)
            if len(unsurvivable) == given_up_before:
                conflicting |= {
                    n: point for n, size in violations.items() if size > CONFLICT * max(violations.values())
                }

    def _nearest_if_lost(self, n: int, rows: Rows) -> Point | None:
        """The dispatch of least violation, if none survives this outage.

        Each limit has a slack variable of its own, so that only those that must be are violated.
        """
        problem = replace(self._base.problem, objective={INSECURITY: 1.0})
        while True:
            _, point, violations = self._solved(
                problem, {key: row._replace(outage=row.limit) for key, row in rows.items()}
            )
            new = {(n, row.limit): row for row in self._factors.broken(point, [n], {}) if (n, row.limit) not in rows}
            if not new:
                return point if any(sizes.max() > TOLERANCE / 2 for sizes in violations.values()) else None
            rows |= new

    def _rounds(self, problem: Problem, outages: list[int], rows: Rows) -> tuple[Solution, Point, dict[int, float]]:
        """Add to `rows` until no other limit is violated. Returns the dispatch, and each outage's violation."""
        while True:
            solution, point, allowed = self._solved(problem, rows) if rows else (self._base, self._point, {})
            broken = self._factors.broken(point, outages, allowed)
            new = {(row.outage, row.limit): row for row in broken if (row.outage, row.limit) not in rows}
            if not new:
                violations = {n: float(sizes.max()) for n, sizes in allowed.items()}
                return solution, point, {n: size for n, size in violations.items() if size > TOLERANCE / 2}
            rows |= new
            progress.info("round %d: %d outages, and %d more limits broken", self._solves + 1, len(outages), len(new))

    def _solved(self, problem: Problem, rows: Rows) -> tuple[Solution, Point, dict[int, Array]]:
        network = problem.network
        feature = OutageLimits(tuple(rows.values()), sizes=(len(network.branches), len(network.generators)))
        self._solves += 1
        settings = replace(self._settings, time_limit=self._clock.left)
        if settings.program is ProgramClass.LP:
            tolerance = {
                "dual_feasibility_tolerance": max(1e-9, ROUNDING * float(np.max(problem.objective[INSECURITY])))
            }
            settings = replace(settings, options={**tolerance, **settings.options})
        elif settings.program is ProgramClass.NLP and len(problem.objective) > 1:
            settings = replace(settings, options={**PENALTY_SCALING, **settings.options})
        solution = method_for(settings).solve(problem.with_feature(feature))
        if solution.point is None:
            raise _Stopped("The solver reached the time limit." if self._clock.left <= 0 else solution.message)
        variables = dict(solution.point.feature_variables)
        allowed = dict(zip(feature.outages, np.transpose(variables.pop(INSECURITY)), strict=True))
        return solution, replace(solution.point, feature_variables=variables), allowed
