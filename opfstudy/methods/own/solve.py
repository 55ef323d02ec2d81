"""The solve of a user's model, and the check of its point."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import islice
from math import isclose, isnan
from typing import Any

from pyomo.core import Binary, Reals, UnitInterval, Var, value

from opfstudy.grid.check import WorstViolation, check
from opfstudy.grid.feature import DIRECTION
from opfstudy.grid.flows import pair_flows
from opfstudy.grid.point import Point
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import has_concave_curves
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Clock, Settings
from opfstudy.methods.continuous.attempts import Attempt, best_of, judged
from opfstudy.methods.continuous.starts import perturbed, starting_points
from opfstudy.methods.discrete.directions import LEAST_GAP
from opfstudy.methods.own.master import UserModelMaster
from opfstudy.methods.own.model import UserModel
from opfstudy.methods.search.incumbent import Bound, Incumbent
from opfstudy.methods.search.outer_approximation import outer_approximation
from opfstudy.model.points import read_point, read_prices, write_point
from opfstudy.solvers.base import SolverResult
from opfstudy.solvers.compiler.degrees import kind_of, objective_of
from opfstudy.solvers.registry import bind

Values = list[tuple[Any, float | None]]
"""Variables with what they hold."""


class UserModelSolver:
    def __init__(self, own: UserModel) -> None:
        self._own, self.model, self.problem = own, own.model, own.problem
        self._was_optimal = False  # the last continuous solve, by its solver's word

    def fitting_solver(self) -> str:
        kind = kind_of(self.model)
        has_squares = (
            kind == "quadratic objective" and self._own.has_choices() and UserModelMaster(self.model).is_relaxation
        )
        if kind == "linear" or has_squares:
            return "highs"
        return "bonmin" if self._own.has_integers else "ipopt"

    def solve(self, settings: Settings) -> Solution:
        clock = Clock(settings.search_seconds if self._own.has_integers else settings.time_limit)
        solution = None if self._own.has_choices() else self._with_rounded_directions(settings, clock)
        if solution is None or (solution.status == "failed" and self._own.directions()):
            solution = self._with_integers(settings, clock)
        if self._own.has_own_objective:  # the duals and the bound are then not those of the study's objective
            solution = replace(solution, prices=None, stats={})
        return replace(solution, solve_seconds=clock.elapsed)

    def _with_rounded_directions(self, settings: Settings, clock: Clock) -> Solution:
        """Solve with the directions relaxed, as simultaneous flows are rare. If any occur, rounding may be free."""
        with self._with_relaxed_directions():
            relaxed = self._continuous(settings, clock)
        if relaxed.status != "failed" or not self._own.directions() or not self._was_optimal:
            return relaxed
        least = value(objective_of(self.model))
        forward, backward = pair_flows(self.problem.network, read_point(self.model, self._own.flat))
        for direction, is_forward in zip(self._own.directions(), (forward >= backward).ravel().tolist(), strict=True):
            direction.set_value(int(is_forward))
        with self._with_fixed_integers():
            held = self._continuous(settings, clock)
        is_free = held.point and isclose(value(objective_of(self.model)), least, rel_tol=LEAST_GAP)
        return held if is_free else relaxed

    def _continuous(self, settings: Settings, clock: Clock) -> Solution:
        """Multistart on the continuous model, first from the variables' values. It is left at the best point."""
        settings = settings.continuous()
        solver, attempts, states = bind(settings.solver, self.model, settings.options), list[Attempt](), {}
        sense = int(objective_of(self.model).sense)
        other_starts = islice(starting_points(self._own.written, settings.seed), 1, None)
        while True:
            attempts.append(last := self._attempt(solver.solve(clock.left)))
            states[id(last)] = self._values()
            best = best_of(attempts, lambda attempt: sense * (attempt.result.objective or 0.0))
            is_found = best is not None and best.optimal
            is_doubted = not is_found or self._own.has_own_objective or has_concave_curves(self.problem)
            if (
                settings.program is ProgramClass.LP
                or len(attempts) >= max(settings.starts, 1 + is_doubted)
                or clock.left <= 0
            ):
                break
            at_last = read_point(self.model, self._own.flat)
            is_perturbed = is_found and len(attempts) >= settings.starts  # off a stationary point that is no minimum
            self._start_from(
                perturbed(self._own.written, at_last, settings.seed) if is_perturbed else next(other_starts)
            )
        _restore(states[id(best or last)])
        self._was_optimal = (best or last).result.termination == "optimal"
        return judged(self.problem, settings.solver, attempts, best)

    def _with_integers(self, settings: Settings, clock: Clock) -> Solution:
        """Solve the MILP or MINLP. Then fix the integers and solve again, for the prices and the last digits."""
        incumbent = Incumbent(self.problem, settings.solver, gap=settings.gap, seconds=clock.left)
        incumbent.has_own_objective = self._own.has_own_objective
        sense, best = int(objective_of(self.model).sense), self._values()

        def settle(settings: Settings) -> str:
            nonlocal best
            with self._with_fixed_integers():
                settled = self._continuous(replace(settings, starts=1), Clock(incumbent.subproblem_time_limit))
            incumbent.offer_checked(settled, sense * value(objective_of(self.model)))
            best = self._values() if incumbent.best is settled else best
            return "" if settled.point else settled.message

        if settings.program is ProgramClass.LP:
            master = UserModelMaster(self.model)
            continuous_settings = (
                replace(settings, solver="milp") if master.squares else settings
            )  # Ipopt is surer of a QP
            next_round = partial(master.next_round, incumbent, partial(settle, continuous_settings), settings.options)
            result = outer_approximation(incumbent, next_round, settings.gap / 2)
            _restore(best)
            return incumbent.result(result)
        result = bind(settings.solver, self.model, settings.options).solve(clock.left)
        if result.objective is None or result.termination in ("unbounded", "infeasible", "error"):
            return judged(self.problem, settings.solver, [self._attempt(result)], None)
        if trouble := settle(settings):
            return Solution(self.problem, "failed", f"With the integers fixed, {trouble}")
        if not self._is_convex():
            solution = incumbent.result(result)
            return replace(solution, message=f"{solution.message} On this nonlinear model that is no proof.")
        incumbent.is_exhausted = result.termination == "optimal" and getattr(incumbent.best, "status", "") == "optimal"
        if result.bound is not None and sense > 0:
            incumbent.raise_bound(Bound(result.bound, proven=True))
        return incumbent.result(result)

    def _values(self) -> Values:
        return [(each, each.value) for each in self.model.component_data_objects(Var)]

    def _is_convex(self) -> bool:
        kind = kind_of(self.model)
        has_convex_objective = not (self._own.has_own_objective or has_concave_curves(self.problem))
        return kind == "linear" or (kind == "quadratic objective" and has_convex_objective)

    def _attempt(self, result: SolverResult) -> Attempt:
        point = read_point(self.model, self._own.flat).within(self._own.written.limits)
        point = replace(
            point,
            feature_variables={name: values for name, values in point.feature_variables.items() if name != DIRECTION},
        )
        violation = max([check(self.problem, point), *self._own_violations()], key=lambda each: each.size)
        return Attempt(result, point, violation, read_prices(self.model))

    def _own_violations(self) -> Iterator[WorstViolation]:
        """The violations of the user's constraints. Each is taken to be in MW, unless its limit exceeds the base."""
        for row in self._own.added_rows():
            low, body, high = (value(side, exception=False) for side in row.to_bounded_expression())
            for sign, limit in ((-1, low), (1, high)):
                if limit is not None and abs(limit) < float("inf"):
                    violation = float("inf") if body is None or isnan(body) else sign * (body - limit)
                    size = max(violation, 0.0) / max(self.problem.network.base_mva, abs(limit))
                    yield WorstViolation(size, f"your constraint {row.name} (off by {violation:.4g})")

    def _start_from(self, point: Point) -> None:
        held = [(each, number) for each, number in self._values() if each.fixed]
        write_point(self.model, point)
        _restore(held)

    @contextmanager
    def _with_relaxed_directions(self) -> Iterator[None]:
        for direction in (directions := self._own.directions()):
            direction.domain = UnitInterval
        try:
            yield
        finally:
            for direction in directions:
                direction.domain = Binary

    @contextmanager
    def _with_fixed_integers(self) -> Iterator[None]:
        """Fix the integers and mark them continuous, as HiGHS gives no duals while a model has integers."""
        domains = [(each, each.domain) for each in self.model.component_data_objects(Var) if each.is_integer()]
        free = self._own.integers()
        for variable in free:
            variable.fix(round(variable.value or 0.0), skip_validation=True)
        for variable, _ in domains:
            variable.domain = Reals
        try:
            yield
        finally:
            for variable, domain in domains:
                variable.domain = domain
            for variable in free:
                variable.unfix()


def _restore(values: Values) -> None:
    for variable, number in values:
        variable.set_value(number, skip_validation=True)
