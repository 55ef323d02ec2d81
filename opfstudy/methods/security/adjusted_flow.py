"""The power flow in which taps and switched shunts move until their voltages are within their bands."""

import time
from dataclasses import replace

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.grid.adjustments import BandControl, band_controls, stepped
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.response import PostOutageFlow, at_set_voltages
from opfstudy.grid.solution import Solution
from opfstudy.grid.transform import windowed
from opfstudy.methods.security.screening import Screen
from opfstudy.methods.security.set_points import (
    concluded,
    flow_at_set_points,
    problem_at_set_points,
    starts_at_set_points,
)

MAX_STEPS = 200


def adjusted_flow(network: Network, screen: Screen, variables: tuple[str, ...]) -> Solution:
    """The first period begins at the saved positions, and each other one where the period before has ended."""
    began, saved = time.perf_counter(), flow_at_set_points(network, screen)
    controls = list(band_controls(network, variables)) if variables else []
    if saved.point is None or not controls:
        return saved
    problem = problem_at_set_points(network, screen)
    network = problem.network
    starts = replace(next(starts_at_set_points(problem)), vm=saved.point.vm, va=saved.point.va)
    settled: list[Point] = []
    for t in range(network.periods):
        period = windowed(network, slice(t, t + 1))
        start = as_saved = at_set_voltages(period, starts.rows([t]))
        if settled:
            start = replace(start, ratio=settled[-1].ratio, susceptance=settled[-1].susceptance)
        settled.append(_settled(period, start, controls, screen.response) or as_saved)
    solution = screen.flow(problem, Point.stacked(settled))
    if solution.point:
        solution = _with_unmet_bands(solution, solution.point, controls)
    return concluded(solution, screen, began)


def _settled(network: Network, start: Point, controls: list[BandControl], response: PostOutageFlow) -> Point | None:
    """The start of the last flow that converges. The steps end when nothing moves, or when they run in a circle."""
    last, seen = None, set()
    for _ in range(MAX_STEPS):
        point = response.solve(network, start)
        if np.isnan(point.vm).any():
            break
        last, settings = start, np.append(start.ratio, start.susceptance).round(12).tobytes()
        if settings in seen or not any(each.excess(point.vm.item(0, each.bus)) for each in controls):
            break
        seen.add(settings)
        if not (moved := stepped(network, point, controls, response.factorised(network, point, start.vm))):
            break
        start = replace(start, vm=point.vm, va=point.va, ratio=moved.ratio, susceptance=moved.susceptance)
        start = at_set_voltages(network, start)
    return last


def _with_unmet_bands(solution: Solution, point: Point, controls: list[BandControl]) -> Solution:
    network, unmet = solution.problem.network, []
    for control in controls:
        distances = [abs(control.excess(voltage)) for voltage in point.vm[:, control.bus].tolist()]
        if max(distances):
            t = int(np.argmax(distances))
            where = f"{network.buses[control.bus]} at {point.vm[t, control.bus]:.4f} pu{network.in_period(t)}"
            unmet.append(f"{control.name} ({where})")
    if not unmet:
        return solution
    warning = f"These taps or shunts do not bring their voltage within its band: {enumerated(unmet)}."
    return replace(solution, problem=replace(solution.problem, network=network.warned(warning)))
