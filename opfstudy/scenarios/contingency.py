"""The base case, and then each outage: dispatched again, screened by a power flow, or survived by one dispatch."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from opfstudy.errors import enumerated
from opfstudy.grid.network import Network
from opfstudy.grid.obstacles import binding
from opfstudy.grid.outages import Outage, load_cut_off
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import objective_value, total
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.base import Method, Settings, progress
from opfstudy.methods.redispatch import Redispatch
from opfstudy.methods.screening import screened
from opfstudy.methods.security import Security
from opfstudy.model.security import Rule
from opfstudy.scenarios.answer import Answer
from opfstudy.study.questions.contingency import BASE, SECURE, Contingency


def answers(scenario: Contingency, network: Network, method: Method, only: Outage | None = None) -> Iterator[Answer]:
    """The base case, with all outages if it is to be secure. Otherwise each outage is asked for by itself."""
    emergency = scenario.emergency(network)
    base, redispatch = _base(scenario.quantities[0], emergency, network, method)
    if only is None:
        yield Answer(BASE, base, {"binding": binding(base.problem, base.point)} if base.point else {})
    if base.point is None or redispatch is None:
        return
    if scenario.mode == "secure":
        yield from _secure(scenario, base.problem, base.point, scenario.listed(network), method.settings)
    elif only and scenario.mode == "screen":
        state = screened(base.problem, base.point, only, scenario.cover, emergency, scenario.reactive_limits)
        yield _answer(only, state, base.problem, base.point)
    elif only:
        yield _answer(only, redispatch.served(only), base.problem, base.point)


_kept: list[tuple[object, tuple[Solution, Redispatch | None]]] = []


def _base(quantity: str, emergency: bool, network: Network, method: Method) -> tuple[Solution, Redispatch | None]:
    """Solved once in each process, for all the outages that come to it."""
    key = quantity, emergency, network, method.settings
    if not _kept or _kept[0][0] != key:
        progress.info(BASE)
        base = method.solve(Problem(network, {quantity: 1.0}))
        redispatch = Redispatch(base.problem, base.point, method.settings, emergency) if base.point else None
        _kept[:] = [(key, (base, redispatch))]
    return _kept[0][1]


def _secure(
    scenario: Contingency, base: Problem, plain: Point, outages: list[Outage], settings: Settings
) -> Iterator[Answer]:
    rule = Rule(scenario.allowances(base.network), scenario.cover)
    security = Security(base, plain, settings, rule, scenario.emergency(base.network))
    secured = security.secure(outages, scenario.all_at_once)
    point = secured.dispatch.point
    facts: dict[str, Any] = {
        "unsurvivable": [outage.name for outage in secured.unsurvivable],
        "conflicting": [outage.name for outage in secured.conflicting],
        "unsurvived": len(secured.unsurvivable) + len(secured.conflicting) + len(secured.undecided),
    }
    if point is None:
        yield Answer(SECURE, secured.dispatch, facts, explained=True)
        return
    rise = objective_value(base, point) - objective_value(base, plain)
    facts |= {"price_of_security": rise * base.network.period_hours, "binding": binding(base, point)}
    after = [_answer(outage, state, base, point) for outage, state in secured.states.items()]
    cutting = {each.label: each.facts["lost_load_mw"] for each in after if each.facts["lost_load_mw"] > 0}
    facts["cutting_off_load"] = list(cutting)
    dispatch, warnings = secured.dispatch, []
    if cutting:
        worst_first = sorted(cutting, key=lambda label: -cutting[label])
        losses = (f"{label.removeprefix('without ')} cuts off {cutting[label]:g} MW" for label in worst_first)
        warnings.append(f"Whatever the dispatch, the outage of {enumerated(losses)}.")
        dispatch = replace(dispatch, message=f"{dispatch.message} {warnings[0]}")
    yield Answer(SECURE, dispatch, facts, explained=True, warnings=warnings)
    yield from after


def _answer(outage: Outage, state: Solution, base: Problem, before: Point) -> Answer:
    whole, rest = base.network, state.problem.network
    facts: dict[str, Any] = {
        "outage": outage.described(whole),
        "lost_load_mw": load_cut_off(whole, rest, before) * whole.base_mva,
    }
    if state.point and whole.priced:
        facts["added_cost"] = total(rest, state.point, "cost") - total(whole, before, "cost")
    if state.point:
        facts["added_objective"] = sum(
            total(rest, state.point, name) - total(whole, before, name) for name in base.objective
        )
        facts["binding"] = binding(state.problem, state.point)
    return Answer(outage.name, replace(state, message=" ".join((*rest.notes, state.message))), facts, explained=True)
