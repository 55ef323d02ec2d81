"""The base case, and then each outage: dispatched again, screened by a power flow, or survived by one dispatch."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from opfstudy.errors import enumerated
from opfstudy.grid.check import Inspection
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage, load_cut_off
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import objective_value, total
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.base import Method, Settings, progress
from opfstudy.methods.redispatch import Redispatch
from opfstudy.methods.screening import Screen
from opfstudy.methods.security import Security
from opfstudy.model.security import Rule
from opfstudy.scenarios.answer import Answer
from opfstudy.scenarios.cache import ScenarioCache
from opfstudy.study.questions.contingency import BASE, SECURE, Contingency


def answers(
    scenario: Contingency, network: Network, method: Method, *, only: Outage | None, cache: ScenarioCache
) -> Iterator[Answer]:
    """The base case, with all outages if it is to be secure. Otherwise each outage is asked for by itself."""
    emergency, (quantity,) = scenario.emergency(network), scenario.quantities

    def solved_base() -> tuple[Solution, Redispatch | None]:
        progress.info(BASE)
        base = method.solve(Problem(network, {quantity: 1.0}))
        return base, Redispatch(base.problem, base.point, method.settings, emergency) if base.point else None

    base, redispatch = cache.base_case.get((quantity, emergency, network, method.settings), solved_base)
    if only is None:
        yield Answer(BASE, base, {"binding": _binding(base, base.point)} if base.point else {})
    if base.point is None or redispatch is None:
        return
    if scenario.mode == "secure":
        yield from _secure(scenario, base.problem, base.point, method.settings)
    elif only and scenario.mode == "screen":
        screen = Screen(scenario.cover, emergency, scenario.reactive_limits)
        yield _answer(only, screen.solve(base.problem, base.point, only), base.problem, base.point)
    elif only:
        yield _answer(only, redispatch.served(only), base.problem, base.point)


def _binding(solution: Solution, point: Point) -> list[str]:
    return Inspection(solution.problem, point).binding if solution.binding is None else solution.binding


def _secure(scenario: Contingency, base: Problem, plain: Point, settings: Settings) -> Iterator[Answer]:
    rule = Rule(scenario.allowances(base.network), scenario.cover)
    security = Security(base, plain, settings, rule=rule, emergency=scenario.emergency(base.network))
    secured = security.secure(scenario.listed(base.network), scenario.all_at_once)
    point = secured.dispatch.point
    facts: dict[str, Any] = {
        "unsurvivable": [outage.label for outage in secured.unsurvivable],
        "conflicting": [outage.label for outage in secured.conflicting],
        "unsurvived": len(secured.unsurvivable) + len(secured.conflicting) + len(secured.undecided),
    }
    if point is None:
        yield Answer(SECURE, secured.dispatch, facts, explained=True)
        return
    rise = objective_value(base, point) - objective_value(base, plain)
    facts |= {"price_of_security": rise * base.network.period_hours, "binding": _binding(secured.dispatch, point)}
    after = [_answer(outage, state, base, point) for outage, state in secured.states.items()]
    lost_mw = {outage: answer.facts["lost_load_mw"] for outage, answer in zip(secured.states, after, strict=True)}
    cutting = [outage for outage, mw in lost_mw.items() if mw > 0]
    facts["cutting_off_load"] = [outage.label for outage in cutting]
    dispatch, warnings = secured.dispatch, []
    if cutting:
        worst_first = sorted(cutting, key=lambda outage: -lost_mw[outage])
        losses = (f"{outage.name} cuts off {lost_mw[outage]:g} MW" for outage in worst_first)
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
        facts["binding"] = _binding(state, state.point)
    return Answer(outage.label, replace(state, message=" ".join((*rest.notes, state.message))), facts, explained=True)
