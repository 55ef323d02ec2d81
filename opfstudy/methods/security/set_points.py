"""The power flow at the case's own set points."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.features.availability.data import Availability
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import VariableGroup
from opfstudy.grid.flows import injections
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.powerflow import dc_flow
from opfstudy.grid.problem import Problem
from opfstudy.grid.regulation import Regulation
from opfstudy.grid.response import at_set_voltages
from opfstudy.grid.solution import Solution
from opfstudy.methods.continuous.starts import flat_start, linear_angles
from opfstudy.methods.security.screening import Screen


def as_saved(network: Network) -> Network:
    """The network as a power flow takes it.

    Where no slack is named, the first unit at each reference bus is one, as in MATPOWER. A unit that is given no
    voltage holds none. A feature with variables of its own that no flow decides is left out.
    """
    units = list(network.generators)
    if not any(unit.slack for unit in units):
        for i in (i for i, bus in enumerate(network.buses) if bus.reference is not None):
            for g in [g for g in network.named.get(("unit at", i), []) if not units[g].stores][:1]:
                units[g] = replace(units[g], slack=True)
    units = [unit if unit.given_voltage or unit.slack else replace(unit, regulating=False) for unit in units]
    kept = (
        feature for feature in network.features if feature.holds_after_outage or not feature.variable_groups(network)
    )
    return replace(network.with_features(kept), generators=tuple(units))


def flow_at_set_points(network: Network, screen: Screen) -> Solution:
    """The power flow, from the voltages that the case was saved with, and failing that from a linear flow's."""
    began = time.perf_counter()
    problem = problem_at_set_points(network, screen)
    for start in starts_at_set_points(problem):
        if (solution := screen.flow(problem, start)).point:
            break
    return concluded(solution, screen, began)


def problem_at_set_points(network: Network, screen: Screen) -> Problem:
    return Problem(replace(as_saved(network), every_slack_holds=screen.cover == "slack"), objective={})


def concluded(flow: Solution, screen: Screen, began: float) -> Solution:
    """The flow as an answer. It warns of a remote bus that is let go, since the study may not have asked for that."""
    flow, network = replace(flow, solve_seconds=time.perf_counter() - began), flow.problem.network
    if flow.point is None:
        return replace(flow, status="failed")
    if screen.holds_remote_buses(network) and (
        missing := Regulation(network).missing_remote_targets(flow.point.vm, TOLERANCE)
    ):
        warning = (
            f"At a reactive limit, these cannot hold their regulated bus at its set voltage: {enumerated(missing)}."
        )
        return replace(flow, problem=replace(flow.problem, network=network.warned(warning)))
    return flow


def warnings_of(flow: Solution, network: Network) -> list[str]:
    """What only the flow could show of this network."""
    return [warning for warning in flow.problem.network.warnings if warning not in network.warnings]


def starts_at_set_points(problem: Problem) -> Iterator[Point]:
    """With the voltages that the case was saved with, and then with those of linear flows."""
    network, flat = problem.network, flat_start(problem)
    p = _outputs(network)
    q = np.tile(
        [unit.set_q if network.formulation == "ac" else 0.0 for unit in network.generators], (network.periods, 1)
    )
    feature_variables = {name: _saved_values(group) for name, group in network.variable_groups.items()}
    controls = {
        "ratio": network.branch_table.column("ratio"),
        "shift": network.branch_table.column("shift"),
        "susceptance": network.bus_table.column("saved_susceptance"),
    }
    as_they_were = {name: np.tile(values, (network.periods, 1)) for name, values in controls.items()}
    point = Point.of(flat.variables | as_they_were | feature_variables | {"p": p, "q": q})
    saved = np.tile([bus.saved_voltage for bus in network.buses], (network.periods, 1))
    if saved.all() and network.formulation == "ac":
        yield _with_held(network, replace(point, vm=abs(saved), va=np.angle(saved)))
    held = [size for unit in network.generators if (size := unit.given_voltage)]
    usual = np.mean(held) if held and network.formulation == "ac" else 1.0
    point = _with_held(network, replace(point, vm=np.full_like(flat.vm, usual), va=np.zeros_like(flat.va)))
    if network.formulation == "balance":
        yield point
        return
    if (angles := _dc_angles(network, point)) is not None:
        yield replace(point, va=angles)
    yield _with_held(network, replace(point, va=linear_angles(network, injections(network, point).real, flat.shift)))


def _saved_values(group: VariableGroup) -> Array:
    """A group's saved values, or those that its limits fix, such as the reactive power of a DC line's converter."""
    low, high = group.limits
    return np.where(low == high, low, group.saved)


def _dc_angles(network: Network, point: Point) -> Array | None:
    """The angles of the DC power flow, or None if there is none, as when a branch has no reactance."""
    if not network.branch_table.column("impedance", complex).imag.all():
        return None
    try:
        return dc_flow(replace(network, formulation="dc"), point).va
    except RuntimeError:  # reactances cancel each other
        return None


def _outputs(network: Network) -> Array:
    """The active set points. A unit that could be curtailed gives all that it has available."""
    outputs = np.tile([unit.set_point for unit in network.generators], (network.periods, 1))
    for g, own in Availability.of(network).at(network).items():
        low, high = network.output_limits[:, :, g]
        outputs[:, g] = own.set_points or (high if own.can_be_curtailed else outputs[:, g].clip(min=low))
    return np.where(network.off, 0.0, outputs)


def _with_held(network: Network, point: Point) -> Point:
    for i, bus in enumerate(network.buses):
        if bus.reference is not None:
            point.va[:, i] = bus.reference
    return at_set_voltages(network, point)
