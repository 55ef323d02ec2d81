"""The optimum after each outage, on one compiled model and from the point before it."""

import time
from dataclasses import replace
from functools import cached_property

from pyomo.core import ConcreteModel

from opfstudy.grid.check import TOLERANCE, check
from opfstudy.grid.islands import islands
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage, carried
from opfstudy.grid.problem import Budget, Problem
from opfstudy.grid.quantities import total
from opfstudy.grid.ranges import Range
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.base import Settings
from opfstudy.methods.choice import method_for
from opfstudy.methods.diagnosis import NO_UNITS, diagnosed
from opfstudy.methods.direct import optimum_message
from opfstudy.model.build import build
from opfstudy.model.points import read_point, read_prices, write_point
from opfstudy.model.tuning import tune
from opfstudy.solvers.base import Solver
from opfstudy.solvers.registry import bind

ROOM = 1e-5  # in MW: with none, the least shedding would leave a solver no interior


class Redispatch:
    """Every solve starts from the same base, so no result depends on the order of the outages."""

    def __init__(self, base: Problem, point: Point, settings: Settings, emergency: bool) -> None:
        self._base, self._point, self._settings, self._emergency = base, point, settings, emergency

    def solve(self, outage: Outage, network: Network | None = None) -> Solution:
        """`network` may differ from the base's in its units' ranges."""
        network = network or self._base.network
        problem = replace(self._base, network=outage.left(network, self._emergency))
        if not problem.network.generators:
            return Solution(problem, "infeasible", NO_UNITS)
        return self._shared(outage, network, problem) or method_for(self._settings).solve(problem)

    def served(self, outage: Outage) -> Solution:
        """The optimum or, failing that, the optimum with the least load shed, or else a reason."""
        first = self.solve(outage)
        problem, method = first.problem, method_for(self._settings)
        if first.point or not problem.network.generators:
            return first
        began = time.perf_counter()
        least = method.solve(replace(problem, objective={"shed": 1.0}, shedding=True))
        if least.point is None:
            return diagnosed(first, self._settings.time_limit)
        shed = total(problem.network, least.point, "shed")
        if shed < TOLERANCE * problem.network.base_mva:
            again = method.solve(
                problem, replace(least.point, added_p=0 * least.point.added_p, added_q=0 * least.point.added_q)
            )
            if again.point:
                return again
        budget = {"shed": Budget(shed + ROOM, problem.network.base_mva)}
        best = method.solve(replace(problem, shedding=True, budgets=budget), least.point)
        point = best.point or least.point
        added = -point.added_p.min(axis=0)
        shed_mw = float(-point.added_p.sum(axis=1).min() * problem.network.base_mva)
        reason = diagnosed(first, self._settings.time_limit)
        message = f"The least load to shed is {shed_mw:.4g} MW, most at {problem.network.buses[added.argmax()]}. "
        return replace(
            best if best.point else least,
            status="infeasible",
            message=message + reason.message,
            obstacles=reason.obstacles,
            effort={"shed_mw": shed_mw},
            solve_seconds=first.solve_seconds + time.perf_counter() - began,
        )

    @cached_property
    def _compiled(self) -> tuple[ConcreteModel, Solver, object]:
        network = Outage("").left(self._base.network, self._emergency)
        model = build(replace(self._base, network=network, opened=frozenset()))
        solver = bind(self._settings.solver, model, self._settings.options)
        write_point(model, self._point)
        return model, solver, solver.solve(self._settings.time_limit).memory

    def _shared(self, outage: Outage, whole: Network, problem: Problem) -> Solution | None:
        """A lost branch is opened and a lost unit held at zero, where that is all that the outage does."""
        rest, lost = problem.network, [whole.generators[g] for g in outage.units]
        entangled = lost and (whole.caps or whole.spinning or any(u.shaped or u.initial is not None for u in lost))
        split = len(rest.buses) < len(whole.buses) or islands(rest).max() > islands(whole).max()
        if entangled or split or whole.discrete or self._settings.solver != "ipopt" or self._settings.starts > 1:
            return None
        began = time.perf_counter()
        model, solver, memory = self._compiled
        built, nothing = time.perf_counter(), Range.point(0.0)
        units = (
            replace(unit, p=nothing, q=nothing, held_voltage=None) if g in outage.units else unit
            for g, unit in enumerate(whole.generators)
        )
        tune(model, replace(self._base, network=replace(whole, generators=tuple(units)), opened=outage.branches))
        write_point(model, self._point)
        outcome = solver.solve(self._settings.time_limit, memory)
        point = carried(read_point(model, self._point), whole, rest).within(problem.limits)
        if outcome.ending != "optimal" or not (violation := check(problem, point)).passes:
            return None
        message = optimum_message("ipopt", outcome.detail)
        seconds, effort = (built - began, time.perf_counter() - built), {"solves": 1, "iterations": outcome.iterations}
        return Solution(problem, "optimal", message, point, violation.size, read_prices(model), *seconds, effort)
