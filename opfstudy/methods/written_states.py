"""A dispatch and the states after some outages as one Pyomo model, which any solver can take."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf
from typing import NamedTuple

from opfstudy.grid.outages import Outage, carried
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Point, Prices
from opfstudy.methods.base import Settings
from opfstudy.model.build import build
from opfstudy.model.points import read_point, read_prices, write_point
from opfstudy.model.security import Rule, add_state, ties
from opfstudy.model.softening import soften
from opfstudy.model.terms.shortage.data import BLAMED_LAST, Shortage
from opfstudy.model.terms.shortage.model import read_shortage
from opfstudy.solvers.base import Outcome
from opfstudy.solvers.registry import bind


class State(NamedTuple):
    point: Point
    shortage: float  # how far it misses its balances, summed over the buses
    pull: float  # the sum of the prices on its ties to the dispatch
    is_relaxed: bool = False  # whether it breaks a limit that the model did not hold yet


class Joint(NamedTuple):
    point: Point
    prices: Prices | None
    states: dict[Outage, State]


class WrittenStates:
    """States may miss their balances at this price. With none, only the least violation of any limit counts."""

    def __init__(self, base: Problem, settings: Settings, rule: Rule, price: float | None) -> None:
        self._base, self._settings, self._rule, self._price = base, settings, rule, price

    def solve(
        self, states: Mapping[Outage, Problem], start: Point, seconds: float, at_any_cost: bool = False
    ) -> tuple[Outcome, Joint | None]:
        whole, price = self._base.network, self._price
        model, models = build(replace(self._base, objective={}) if at_any_cost else self._base), {}
        for outage, problem in states.items():
            rest = problem.network
            models[outage] = build(Problem(rest.with_feature(Shortage(price or BLAMED_LAST)), objective={}))
            if not price:
                soften(models[outage])
            add_state(model, models[outage], ties(whole, rest, self._rule))
        solver = bind(self._settings.solver, model, self._settings.options)
        starts = {outage: carried(start, whole, problem.network) for outage, problem in states.items()}
        write_point(model, start)
        for outage, state in models.items():
            write_point(state, starts[outage])
        outcome = solver.solve(seconds)
        if outcome.ending != "optimal":
            return outcome, None
        found = {
            outage: State(
                read_point(state, starts[outage]),
                shortage=float(read_shortage(state).sum()),
                pull=sum(abs(model.dual.get(tie, inf)) for tie in state.ties.values()),
            )
            for outage, state in models.items()
        }
        return outcome, Joint(read_point(model, start), read_prices(model), found)
