"""The power flow of each control vector. Its verdict is a finding."""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import progress
from opfstudy.methods.evaluation.rounding import decimals_of, rounds_from_a_feasible_one
from opfstudy.methods.evaluation.vectors import VectorFlows
from opfstudy.methods.security.screening import Screen
from opfstudy.methods.security.set_points import flow_at_set_points, warnings_of
from opfstudy.results.answer import Answer
from opfstudy.scenarios.base import Work
from opfstudy.scenarios.evaluate.claims import Claim, Totals, compared, impossible
from opfstudy.scenarios.evaluate.keys import Evaluate
from opfstudy.scenarios.evaluate.vectors import Vector
from opfstudy.scenarios.verdicts import NO_FLOW, finding, judged

BEYOND_ROUNDING = 1.0  # per unit: for so large a violation, no search is made


def answers(scenario: Evaluate, network: Network, work: Work) -> Iterator[Answer]:
    problem = scenario.only_problem(network)
    totals, controls = Totals(problem, work.method.settings), VectorFlows(problem).controls
    weights = {"weights": scenario.weights} if scenario.weights else {}
    if scenario.runs_at_set_points and network.formulation != "balance":
        flow = _at_set_points(problem, scenario.tolerance_pu)
        yield replace(finding(scenario.kind, flow, **weights), warnings=warnings_of(flow, network))
        return
    for closing, alike in groupby(
        scenario.vectors(network, controls), key=partial(scenario.closing_unit, network, controls)
    ):
        flows, vectors, began = VectorFlows(problem, closing, scenario.tolerance_pu), list(alike), time.perf_counter()
        given = np.array([vector.values for vector in vectors])
        filled = np.where(np.isnan(given) | controls.is_dependent, flows.defaults, given)
        for vector, values, point in zip(vectors, filled, flows.points(filled), strict=True):
            progress.info(vector.label)
            solution = judged(problem, point, scenario.tolerance_pu)
            if solution.point is None:
                solution = replace(solution, message=" ".join([solution.message, *_out_of_range(flows, values)]))
            if solution.obstacles and not scenario.given("tolerance_pu"):
                solution = _allowing_for_rounding(solution, flows, vector, values, scenario.tolerance_pu)
            claims = {name: totals.claim(name, value, solution.point) for name, value in vector.claims.items()}
            claims |= _slack_claims(flows, vector, solution.point)
            message = " ".join([solution.message, *impossible(claims)])
            solution = replace(solution, message=message, solve_seconds=time.perf_counter() - began)
            yield replace(finding(vector.label, solution, claims=claims, **weights), warnings=totals.warnings)
            totals.warnings, began = [], time.perf_counter()


def _at_set_points(problem: Problem, tolerance: float) -> Solution:
    """The flow of `scenario: power-flow`, with this scenario's verdict."""
    flow = flow_at_set_points(problem.network, Screen("slack", emergency=False, as_saved=True))
    if flow.point is None:
        return Solution(problem, "infeasible", NO_FLOW)
    return judged(replace(problem, network=flow.problem.network), flow.point, tolerance)


def _out_of_range(flows: VectorFlows, values: Array) -> Iterator[str]:
    """The controls outside their ranges, the farthest first, since a typing error is the usual cause of no flow."""
    (low, high), names = flows.controls.ranges, flows.controls.names
    is_outside = ((values < low) | (values > high)) & ~flows.controls.is_dependent
    widths_outside = abs(values - np.clip(values, low, high)) / np.maximum(high - low, np.finfo(float).eps)
    places = sorted(np.argwhere(is_outside), key=lambda place: -widths_outside[tuple(place)])
    found = [f"{names[n]} = {values[t, n]:g} (from {low[t, n]:g} to {high[t, n]:g})" for t, n in places]
    if found:
        yield f"Outside their ranges are {enumerated(found, most=4)}."


def _allowing_for_rounding(
    solution: Solution, flows: VectorFlows, vector: Vector, values: Array, tolerance: float
) -> Solution:
    is_printed = ~np.isnan(vector.values) & ~flows.controls.is_dependent
    decimals, worst = decimals_of(values[is_printed]), solution.obstacles[0]
    if decimals is None or worst.size > BEYOND_ROUNDING:
        return solution
    is_printed &= [not group.has_default for group in flows.controls.groups for _ in group.places]
    if not rounds_from_a_feasible_one(flows, values, is_printed, decimals=decimals, tolerance=tolerance):
        return solution
    message = (
        f"As printed, {worst.text}. That is rounding: "
        f"controls that round to these at {decimals} decimals break no limit by more than {tolerance:g} pu."
    )
    return replace(solution, status="feasible", message=message, obstacles=[], stats={"within_rounding": True})


def _slack_claims(flows: VectorFlows, vector: Vector, point: Point | None) -> dict[str, Claim]:
    """A slack's output follows from the flow, so one that is given is compared with that."""
    controls, claims = flows.controls, {}
    follows = np.tile(controls.is_dependent, (len(vector.values), 1))
    if point:  # where the slack may be off, another unit has been it
        outputs = point.p * flows.problem.network.base_mva
        follows[:, : outputs.shape[1]] |= abs(outputs - vector.values[:, : outputs.shape[1]]) > 1e-9
    for period, column in np.argwhere(~np.isnan(vector.values) & follows).tolist():
        name = controls.names[column] + flows.problem.network.in_period(period)
        found = float(point.p[period, column]) * flows.problem.network.base_mva if point else None
        claims[name] = compared(float(vector.values[period, column]), found)
    return claims
