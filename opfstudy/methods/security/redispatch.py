"""Corrective redispatch: the OPF after each outage, on one compiled model and warm from the pre-outage point."""

import time
from dataclasses import replace
from functools import cached_property

from pyomo.core import ConcreteModel

from opfstudy.grid.check import check
from opfstudy.grid.feature import UNSERVED
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage, at_emergency_limits, carried, survivors
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import has_concave_curves, total
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Clock, Settings
from opfstudy.methods.capacity import NO_UNITS
from opfstudy.methods.continuous.attempts import optimum_message
from opfstudy.methods.diagnosis import diagnosed
from opfstudy.methods.plan import method_for
from opfstudy.methods.security.opening import only_opens, opened
from opfstudy.model.build import build
from opfstudy.model.parameters import update_parameters
from opfstudy.model.points import read_point, read_prices, write_point
from opfstudy.model.terms.budgets.data import Budget, Budgets
from opfstudy.model.terms.opened_branches.data import OpenedBranches
from opfstudy.model.terms.shedding.data import Shedding
from opfstudy.solvers.base import Solver
from opfstudy.solvers.registry import bind

NO_SHEDDING = 1e-6  # per unit, in any period: what the check would not notice
ROOM = 1e-5  # in MW: with none, the least shedding would leave a solver no interior


class Redispatch:
    """The post-outage OPFs. Every solve starts from the same base, so no result depends on the order of the outages."""

    def __init__(self, base: Problem, point: Point, settings: Settings, emergency: bool) -> None:
        self._base, self._point, self._settings, self._emergency = base, point, settings, emergency

    def solve(self, outage: Outage, seconds: float, network: Network | None = None) -> Solution:
        """The OPF after an outage. `network` may differ from the base's in its units' ranges."""
        network, clock = network or self._base.network, Clock(seconds)
        problem = replace(self._base, network=outage.post_outage_network(network, self._emergency))
        if not problem.network.generators:
            return Solution(problem, "infeasible", NO_UNITS)
        return self._solve_on_compiled_model(outage, network, problem, clock) or self._solved(problem, clock)

    def served(self, outage: Outage) -> Solution:
        """The optimum or, failing that, the optimum with the least load shed, or else a reason."""
        clock = Clock(self._settings.time_limit)
        first = self.solve(outage, clock.left)
        problem = first.problem
        if first.point or first.unbounded or not problem.network.generators:
            return first
        if UNSERVED in problem.network.variable_groups:  # it could shed load already
            return diagnosed(first, clock.left)
        least = self._solved(Problem(problem.network.with_feature(Shedding()), {"shed": 1.0}), clock)
        if least.point is None:
            return diagnosed(first, clock.left)
        if least.point["shed"].sum(axis=1).max() < NO_SHEDDING:
            again = self._solved(problem, clock, least.point)
            said = "The outage can be served with no load shed, but the solver did not reach an optimum."
            return again if again.point else replace(again, status="failed", message=f"{said} {again.message}")
        if least.status != "optimal":
            return diagnosed(first, clock.left)  # a point with load shed does not show that any must be
        return replace(self._with_load_shed(first, least, least.point, clock), solve_seconds=clock.elapsed)

    def _with_load_shed(self, first: Solution, least: Solution, at: Point, clock: Clock) -> Solution:
        network = least.problem.network
        budget = Budget(most=total(network, at, "shed") + ROOM, size=network.base_mva)
        best = self._solved(Problem(network.with_feature(Budgets({"shed": budget})), self._base.objective), clock, at)
        shed = (best.point or at)["shed"]
        shed_mw = float(shed.sum(axis=1).max() * network.base_mva)
        message = f"The least load to shed is {shed_mw:.4g} MW, most at {network.buses[shed.max(axis=0).argmax()]}."
        if best.status != "optimal":
            message += " The dispatch with that much shed may not be optimal."
        reason = diagnosed(first, clock.left)
        return replace(
            best if best.point else least,
            status="infeasible",
            message=f"{message} {reason.message}",
            obstacles=reason.obstacles,
            stats={"shed_mw": shed_mw},
        )

    def _solved(self, problem: Problem, clock: Clock, start: Point | None = None) -> Solution:
        return method_for(replace(self._settings, time_limit=clock.left)).solve(problem, start)

    @cached_property
    def _compiled(self) -> tuple[ConcreteModel, Solver, object]:
        network = at_emergency_limits(self._base.network) if self._emergency else self._base.network
        model = build(replace(self._base, network=network.with_feature(OpenedBranches())))
        solver = bind(self._settings.solver, model, self._settings.options)
        write_point(model, self._point)
        return model, solver, solver.solve(self._settings.time_limit).warm_start

    def _fits_compiled_model(self, outage: Outage, intact: Network, problem: Problem) -> bool:
        if self._settings.program is not ProgramClass.NLP or self._settings.starts > 1:
            return False
        if intact.periods > 1:  # the model would have to be written out, and repeating one period is quicker
            return False
        return not (intact.discrete or has_concave_curves(problem)) and only_opens(outage, intact, problem.network)

    def _solve_on_compiled_model(
        self, outage: Outage, intact: Network, problem: Problem, clock: Clock
    ) -> Solution | None:
        if not self._fits_compiled_model(outage, intact, problem):
            return None
        began, post_outage = time.perf_counter(), problem.network
        model, solver, warm_start = self._compiled
        built = time.perf_counter()
        rated = at_emergency_limits(intact) if self._emergency else intact
        update_parameters(model, replace(self._base, network=opened(outage, rated)))
        write_point(model, self._point)
        result = solver.solve(clock.left, warm_start)
        if result.termination != "optimal":
            return None
        point = carried(read_point(model, self._point), intact, post_outage).within(problem.limits)
        if not (violation := check(problem, point)).passes:
            return None
        prices = read_prices(model)
        return Solution(
            problem,
            "optimal",
            optimum_message("ipopt", result.detail),
            point=point,
            violation=violation.size,
            prices=prices and replace(prices, branches=prices.branches[:, survivors(intact, post_outage, "branches")]),
            build_seconds=built - began,
            solve_seconds=time.perf_counter() - built,
            stats={"solves": 1, "iterations": result.iterations},
        )
