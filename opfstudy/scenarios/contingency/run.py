"""The base case, and then each outage: dispatched again, screened by a power flow, or survived by one dispatch."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from opfstudy.errors import enumerated
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.running import as_decided
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import objective_value
from opfstudy.methods.base import Settings, progress
from opfstudy.methods.security.dc_scopf import DcScopf
from opfstudy.methods.security.redispatch import Redispatch
from opfstudy.methods.security.scopf import Scopf
from opfstudy.methods.security.screening import Screen, Screening, summary_of
from opfstudy.methods.security.set_points import flow_at_set_points
from opfstudy.model.security import SecurityRule
from opfstudy.results.answer import Answer
from opfstudy.scenarios.base import Work
from opfstudy.scenarios.contingency.impact import OutageImpact
from opfstudy.scenarios.contingency.keys import BASE, SECURE, Contingency
from opfstudy.scenarios.power_flow.run import finding


class BaseCase(NamedTuple):
    """The pre-outage solution. The other fields are None unless it has a point."""

    solution: Solution
    impact: OutageImpact | None
    answer_for: Callable[[Sequence[Outage]], Iterator[Answer]] | None


def answers(scenario: Contingency, network: Network, work: Work) -> Iterator[Answer]:
    """The base case, with all outages if it is to be secure. Otherwise the outages are asked for as side cases."""
    method = work.method
    emergency, (quantity,) = scenario.emergency(network), scenario.quantities
    screen = Screen(scenario.cover, emergency, scenario.reactive_limits, as_saved=not scenario.optimises)

    def solved_base() -> BaseCase:
        progress.info(BASE)
        base = (
            method.solve(Problem(network, {quantity: 1.0}))
            if scenario.optimises
            else flow_at_set_points(network, screen)
        )
        if base.point is None:
            return BaseCase(base, None, None)
        decided = as_decided(base.problem, base.point)
        impact = OutageImpact(decided, base.point)
        if scenario.mode == "redispatch":
            redispatch = Redispatch(decided, base.point, method.settings, emergency)
            return BaseCase(base, impact, lambda outages: map(impact.answer, outages, map(redispatch.served, outages)))
        screening = Screening(screen, decided, base.point)
        return BaseCase(base, impact, lambda outages: map(impact.of_flow, outages, screening.after_each(outages)))

    key = quantity, scenario.mode, screen, network, method.settings
    base, impact, answer_for = work.shared.get(key, solved_base)
    if work.side_cases:
        yield from answer_for(work.side_cases) if answer_for else ()
        return
    if scenario.optimises:
        yield Answer(BASE, base, {"binding": impact.binding} if impact else {})
    else:
        yield finding(BASE, base, network)
    if base.point and scenario.mode == "secure":
        yield from _secure(scenario, base, base.point, method.settings, screen)


def _secure(
    scenario: Contingency, base: Solution, plain: Point, settings: Settings, screen: Screen
) -> Iterator[Answer]:
    problem, network = base.problem, base.problem.network
    outages, rule = scenario.listed(network), SecurityRule(scenario.allowances(network), scenario.cover)
    if scenario.is_linear(network):
        secured = DcScopf(base, plain, settings, screen).secure(outages)
    else:
        secured = Scopf(problem, plain, settings, rule=rule, emergency=screen.emergency).secure(
            outages, scenario.all_at_once
        )
    dispatch, point = secured.dispatch, secured.dispatch.point
    unsurvived = len(secured.unsurvivable) + len(secured.conflicting) + len(secured.undecided)
    summary_fields: dict[str, Any] = {
        "unsurvivable": [outage.label for outage in secured.unsurvivable],
        "conflicting": [outage.label for outage in secured.conflicting],
        "unsurvived": unsurvived if point else None,
    }
    if point is None:
        yield Answer(SECURE, dispatch, summary_fields, explained=True)
        return
    impact, lost_mw = OutageImpact(problem, point), {}
    for n, (outage, state) in enumerate(secured.states):
        progress.info("the flow after each outage, %d left", len(outages) - n)
        answer = impact.of_flow(outage, state) if rule.corrections is None else impact.answer(outage, summary_of(state))
        lost_mw[outage] = answer.summary_fields["lost_load_mw"]
        yield answer
    rise = objective_value(problem, point) - objective_value(problem, plain)
    summary_fields |= {"price_of_security": rise * network.period_hours, "binding": impact.binding}
    cutting = [outage for outage, mw in lost_mw.items() if mw > 0]
    summary_fields["cutting_off_load"] = [outage.label for outage in cutting]
    warnings = []
    if cutting:
        worst_first = sorted(cutting, key=lambda outage: -lost_mw[outage])
        losses = (f"{outage.name} cuts off {lost_mw[outage]:g} MW" for outage in worst_first)
        warnings.append(f"Whatever the dispatch, the outage of {enumerated(losses)}.")
        dispatch = replace(dispatch, message=f"{dispatch.message} {warnings[0]}")
    yield Answer(SECURE, dispatch, summary_fields, explained=True, is_announced=True, warnings=warnings, place=1)
