"""The most capacity, first of the intact network and then of a secure dispatch, and the limits that bind there."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.grid.check import BINDING, Inspection
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.running import running
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import Method
from opfstudy.methods.security.dc_scopf import DcScopf
from opfstudy.methods.security.scopf import Scopf, Secured
from opfstudy.methods.security.screening import Screen, summary_of
from opfstudy.model.security import SecurityRule
from opfstudy.model.terms.capacity.data import CAPACITY, FirmCapacity
from opfstudy.results.answer import Answer
from opfstudy.scenarios.capability.keys import CapabilityScenario

PRICED = 1e-6  # MW of capacity for a MW of rating: a full branch with less is not what stands in the way


def most_capacity(
    label: str, scenario: CapabilityScenario, network: Network, outages: list[Outage], method: Method
) -> Answer:
    """The objective is in MW, so a shadow price is the capacity that one more MW of a limit would give."""
    solution = method.solve(Problem(network, {CAPACITY: -network.base_mva / network.periods}))
    if solution.unbounded:
        advice = "Give the branches ratings, or the units ranges."
        return Answer(label, replace(solution, message=f"Nothing limits the capacity. {advice}"), explained=True)
    if solution.point is None:
        return Answer(label, solution)
    if not outages:
        return Answer(label, solution, _summary_fields(solution, solution.point, {}))
    intact_mw, secured = _mw(network, solution.point), _secured(scenario, solution, solution.point, outages, method)
    if (point := secured.dispatch.point) is None:
        return Answer(label, secured.dispatch, explained=True)
    lost = [*secured.unsurvivable, *secured.conflicting, *secured.undecided]
    after = {outage: _binding(summary_of(state)) for outage, state in secured.states if outage not in lost}
    fields = _summary_fields(secured.dispatch, point, after) | {
        "intact_capacity_mw": intact_mw,
        "unsurvived": len(lost),
    }
    warning = f"No dispatch was found that also survives the outage of {enumerated(each.name for each in lost)}."
    return Answer(label, secured.dispatch, fields, explained=True, warnings=[warning] * bool(lost))


def _secured(
    scenario: CapabilityScenario, base: Solution, point: Point, outages: list[Outage], method: Method
) -> Secured:
    screen = Screen(scenario.cover, emergency=scenario.ratings == "emergency")
    if base.problem.formulation == "dc":
        return DcScopf(base, point, method.settings, screen).secure(outages)
    rule = SecurityRule(None, scenario.cover)
    return Scopf(base.problem, point, method.settings, rule=rule, emergency=screen.emergency).secure(outages, False)


def _mw(network: Network, point: Point) -> float:
    return network.base_mva * float(point[CAPACITY][0, 0])


def _binding(state: Solution) -> list[str]:
    if state.binding is None and state.point:
        return Inspection(state.problem, state.point).binding
    return state.binding or []


def _summary_fields(solution: Solution, point: Point, after: dict[Outage, list[str]]) -> dict[str, Any]:
    network, limits = solution.problem.network, _binding(solution)
    limits += [
        f"{limit} without {outage.name}" for outage, own in after.items() for limit in own if limit not in limits
    ]
    if solution.prices:
        is_idle = solution.prices.branches.sum(axis=0) < PRICED * network.base_mva
        idle = tuple(f" of {network.branches[k]}" for k in np.flatnonzero(is_idle) if network.formulation == "dc")
        limits = [each for each in limits if "angle" in each or not each.partition(" without ")[0].endswith(idle)]
    fields = {"capacity_mw": _mw(network, point), "objective": _mw(network, point)}
    if "bound" in solution.stats:
        fields["bound"] = -solution.stats["bound"] / network.period_hours
    return fields | {"binding": [*limits, *_exhausted_units(network, point)]}


def _exhausted_units(network: Network, point: Point) -> Iterator[str]:
    """The units that would have to give way, or to give more, if all of them are at their limits in some period."""
    firm, (low, high) = FirmCapacity.of(network), network.ranges_when_on * running(network, point)
    senders = network.units_in(firm.exporter.buses) if firm.exporter else firm.positions(network)
    standing_by = [g for area in firm.bystanders for g in network.units_in(area.buses)]
    others = np.setdiff1d(range(len(network.generators)), [*senders, *standing_by])
    if (point.p - low < BINDING)[:, others].all(axis=1).any():
        yield "the least outputs of the other units"
    if firm.exporter and (high - point.p < BINDING)[:, senders].all(axis=1).any():
        yield f"the capacity of the units in {firm.exporter.name}"
