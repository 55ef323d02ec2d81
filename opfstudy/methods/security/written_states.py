"""A dispatch and the states after some outages as one Pyomo model, which any solver can take."""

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
from opfstudy.model.security import Rule, add_state, couplings_by_period
from opfstudy.model.softening import soften
from opfstudy.model.terms.directions.data import Directions, with_directions_of
from opfstudy.model.terms.shortage.data import BLAMED_LAST, Shortage
from opfstudy.model.terms.shortage.model import read_shortage
from opfstudy.solvers.base import SolverResult
from opfstudy.solvers.registry import bind


class State(NamedTuple):
    point: Point
    shortage: float  # how far it misses its balances, summed over the buses
    coupling_dual: float  # the sum of the prices on its ties to the dispatch
    is_relaxed: bool = False  # whether it breaks a limit that the model did not hold yet


class Joint(NamedTuple):
    point: Point
    prices: Prices | None
    states: dict[Outage, State]
    is_optimal: bool = True  # not if the ways of opposed flows were held at a cost

    def has_simultaneous_flows(self, base: Problem, states: Mapping[Outage, Problem]) -> bool:
        """Whether a store or a DC line goes both ways at once, before an outage or after one."""
        solved = [(base, self.point), *((states[each], state.point) for each, state in self.states.items())]
        return any(pair_flows(each.network, at).min(axis=0).max(initial=0) > TOLERANCE for each, at in solved)


class WrittenStates:
    """States may miss their balances at this price. With none, only the least violation of any limit counts."""

    def __init__(self, base: Problem, settings: Settings, rule: Rule, price: float | None) -> None:
        self._base, self._settings, self._rule, self._price = base, settings, rule, price

    def solve(
        self, states: Mapping[Outage, Problem], start: Point, seconds: float, at_any_cost: bool = False
    ) -> tuple[SolverResult, Joint | None]:
        clock = Clock(seconds)
        result, joint = self._solve(self._base, states, start, seconds, at_any_cost)
        if joint and joint.has_simultaneous_flows(self._base, states):
            return self.with_directions_held(joint, result, states, clock.left, at_any_cost)
        return result, joint

    def with_directions_held(
        self, first: Joint, result: SolverResult, states: Mapping[Outage, Problem], seconds: float, at_any_cost: bool
    ) -> tuple[SolverResult, Joint | None]:
        """Each store and DC line keeps to the way that it mostly went in the first answer."""
        solved = [(self._base, first.point), *((states[each], state.point) for each, state in first.states.items())]
        base, *held = (replace(each, network=with_directions_of(each.network, at)) for each, at in solved)
        second, joint = self._solve(base, dict(zip(states, held, strict=True)), first.point, seconds, at_any_cost)
        is_free = joint and isclose(
            second.objective or 0.0, result.objective or 0.0, rel_tol=LEAST_GAP, abs_tol=TOLERANCE
        )
        return second, joint and joint._replace(is_optimal=bool(is_free))

    def _solve(
        self, base: Problem, states: Mapping[Outage, Problem], start: Point, seconds: float, at_any_cost: bool
    ) -> tuple[SolverResult, Joint | None]:
        whole, price = self._base.network, self._price
        model, models = build(replace(base, objective={}) if at_any_cost else base), {}
        for outage, problem in states.items():
            rest = problem.network
            models[outage] = build(Problem(rest.with_feature(Shortage(price or BLAMED_LAST)), objective={}))
            if not price:
                soften(models[outage])
            add_state(model, models[outage], couplings_by_period(whole, rest.without(Directions), self._rule))
        solver = bind(self._settings.solver, model, self._settings.options)
        starts = {
            outage: carried(start, whole, problem.network.without(Directions)) for outage, problem in states.items()
        }
        write_point(model, start)
        for outage, state in models.items():
            write_point(state, starts[outage])
        result = solver.solve(seconds)
        if result.termination != "optimal":
            return result, None
        found = {
            outage: State(
                _without_ways(read_point(state, starts[outage])),
                shortage=float(read_shortage(state).sum()),
                coupling_dual=sum(abs(model.dual.get(coupling, inf)) for coupling in state.couplings.values()),
            )
            for outage, state in models.items()
        }
        return result, Joint(_without_ways(read_point(model, start)), read_prices(model), found)


def _without_ways(point: Point) -> Point:
    return replace(
        point, feature_variables={name: part for name, part in point.feature_variables.items() if name != DIRECTION}
    )
