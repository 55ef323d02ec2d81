"""The SCOPF as one Pyomo model, which any solver can take: a dispatch and some post-outage states."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf, isclose
from typing import NamedTuple

from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.feature import DIRECTION
from opfstudy.grid.flows import pair_flows
from opfstudy.grid.outages import Outage, carried
from opfstudy.grid.point import Point, Prices
from opfstudy.grid.problem import Problem
from opfstudy.methods.base import Clock, Settings
from opfstudy.methods.discrete.directions import LEAST_GAP
from opfstudy.model.build import build
from opfstudy.model.points import read_point, read_prices, write_point
from opfstudy.model.security import SecurityRule, add_state, couplings_by_period
from opfstudy.model.softening import soften
from opfstudy.model.terms.directions.data import Directions, with_directions_of
from opfstudy.model.terms.imbalance.data import BLAMED_LAST, Imbalance
from opfstudy.model.terms.imbalance.model import read_imbalance
from opfstudy.solvers.base import SolverResult
from opfstudy.solvers.registry import bind


class State(NamedTuple):
    point: Point
    shortage: float  # the violation of its balances, summed over the buses
    coupling_dual: float  # the sum of the duals of its couplings to the dispatch
    violates_lazy_limit: bool = False  # whether it violates a limit that the model did not enforce yet


class ScopfPoint(NamedTuple):
    point: Point
    prices: Prices | None
    states: dict[Outage, State]
    is_optimal: bool = True  # not if the directions of stores or DC lines were fixed at a cost

    def has_simultaneous_flows(self, base: Problem, states: Mapping[Outage, Problem]) -> bool:
        """Whether a store or a DC line has flow in both directions, before an outage or after one."""
        solved = [(base, self.point), *((states[each], state.point) for each, state in self.states.items())]
        return any(pair_flows(each.network, at).min(axis=0).max(initial=0) > TOLERANCE for each, at in solved)


class WrittenStates:
    """The SCOPF model.

    States may violate their balances at the penalty `price`. With none, only the least violation of any limit counts.
    """

    def __init__(self, base: Problem, settings: Settings, rule: SecurityRule, price: float | None) -> None:
        self._base, self._settings, self._rule, self._price = base, settings, rule, price

    def solve(
        self, states: Mapping[Outage, Problem], start: Point, seconds: float, feasibility_only: bool = False
    ) -> tuple[SolverResult, ScopfPoint | None]:
        clock = Clock(seconds)
        result, joint = self._solve(self._base, states, start, seconds, feasibility_only)
        if joint and joint.has_simultaneous_flows(self._base, states):
            return self.with_directions_held(joint, result, states, clock.left, feasibility_only)
        return result, joint

    def with_directions_held(
        self,
        first: ScopfPoint,
        result: SolverResult,
        states: Mapping[Outage, Problem],
        seconds: float,
        feasibility_only: bool,
    ) -> tuple[SolverResult, ScopfPoint | None]:
        """Solve again, with each store and DC line fixed to its main direction in the first answer."""
        solved = [(self._base, first.point), *((states[each], state.point) for each, state in first.states.items())]
        base, *held = (replace(each, network=with_directions_of(each.network, at)) for each, at in solved)
        second, joint = self._solve(base, dict(zip(states, held, strict=True)), first.point, seconds, feasibility_only)
        is_free = joint and isclose(
            second.objective or 0.0, result.objective or 0.0, rel_tol=LEAST_GAP, abs_tol=TOLERANCE
        )
        return second, joint and joint._replace(is_optimal=bool(is_free))

    def _solve(
        self, base: Problem, states: Mapping[Outage, Problem], start: Point, seconds: float, feasibility_only: bool
    ) -> tuple[SolverResult, ScopfPoint | None]:
        intact, price = self._base.network, self._price
        model, models = build(replace(base, objective={}) if feasibility_only else base), {}
        for outage, problem in states.items():
            post_outage = problem.network
            models[outage] = build(Problem(post_outage.with_feature(Imbalance(price or BLAMED_LAST)), objective={}))
            if not price:
                soften(models[outage])
            add_state(model, models[outage], couplings_by_period(intact, post_outage.without(Directions), self._rule))
        solver = bind(self._settings.solver, model, self._settings.options)
        starts = {
            outage: carried(start, intact, problem.network.without(Directions)) for outage, problem in states.items()
        }
        write_point(model, start)
        for outage, state in models.items():
            write_point(state, starts[outage])
        result = solver.solve(seconds)
        if result.termination != "optimal":
            return result, None
        found = {
            outage: State(
                _without_directions(read_point(state, starts[outage])),
                shortage=float(read_imbalance(state).sum()),
                coupling_dual=sum(abs(model.dual.get(coupling, inf)) for coupling in state.couplings.values()),
            )
            for outage, state in models.items()
        }
        return result, ScopfPoint(_without_directions(read_point(model, start)), read_prices(model), found)


def _without_directions(point: Point) -> Point:
    return replace(
        point, feature_variables={name: values for name, values in point.feature_variables.items() if name != DIRECTION}
    )
