"""The AC power flow equations and branch limits of one period, in polar form."""

from collections.abc import Iterator
from math import inf
from typing import Any

import numpy as np
from pyomo.core import Constraint, Var, is_potentially_variable, quicksum

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.model.block import PeriodBlock, RatingRow, Value
from opfstudy.model.branches import branch_flows
from opfstudy.model.limits import ANGLE, FLOW, limit_active_flow, limit_rows, rating_of
from opfstudy.model.parameters import parameter, point_variables, variable


def add_ac_network(block: PeriodBlock, network: Network) -> None:
    point_variables(block, "vm", range(len(network.buses)))
    add_angles(block, network)
    add_controls(block, network)
    block.flows = branch_flows(block, network)
    block.losses = quicksum(flow.p for pair in block.flows for flow in pair)
    balance_buses(block, network)
    add_limit_lists(block)


def add_angles(block: PeriodBlock, network: Network) -> None:
    variable(block, "va", range(len(network.buses)), lambda problem: angle_limits(problem.network)[:, None])


def angle_limits(network: Network) -> Array:
    limits = np.repeat([[-inf], [inf]], len(network.buses), axis=1)
    for i, angle in network.reference_angles.items():
        limits[:, i] = angle
    return limits


def add_controls(block: PeriodBlock, network: Network) -> None:
    """Variables for the taps, phase shifters and shunts that may move."""
    block.ratio = _control([branch.ratio_range for branch in network.branches])
    block.shift = _control([branch.shift_range for branch in network.branches])
    block.susceptance = _control([bus.susceptance for bus in network.buses])


def _control(ranges: list[Range | None]) -> Var:
    bounds = {i: tuple(limits) for i, limits in enumerate(ranges) if limits}
    return Var(list(bounds), bounds=bounds)


def balance_buses(block: PeriodBlock, network: Network) -> None:
    """Generation less shunts less branch flows equals demand (Pourakbari-Kasmaei 2015, 107-108)."""
    buses = range(len(network.buses))
    pd = parameter(block, "pd", buses, lambda problem: problem.network.net_demand.real)
    qd = parameter(block, "qd", buses, lambda problem: problem.network.net_demand.imag)
    active: list[list[Any]] = [[] for _ in buses]
    reactive: list[list[Any]] = [[] for _ in buses]
    for i, p, q in block.injections:
        active[i].append(p)
        reactive[i].append(q)
    for i, bus in enumerate(network.buses):
        if bus.shunt.real:
            active[i].append(-bus.shunt.real * block.vm[i] ** 2)
        if bus.shunt.imag:
            reactive[i].append(bus.shunt.imag * block.vm[i] ** 2)
        if bus.susceptance:
            reactive[i].append(block.susceptance[i] * (1 if bus.injecting else block.vm[i] ** 2))
    for i, p, q in _off_nominal_loads(block, network):
        active[i].append(-p)
        reactive[i].append(-q)
    for pair in block.flows:
        for flow in pair:
            active[flow.bus].append(-flow.p)
            reactive[flow.bus].append(-flow.q)
    block.active_balance = Constraint(buses, rule=lambda _, i: (quicksum(active[i]), pd[i]))
    block.reactive_balance = Constraint(buses, rule=lambda _, i: (quicksum(reactive[i]), qd[i]))
    block.balances = [(block.active_balance[i], block.reactive_balance[i]) for i in buses]


def _off_nominal_loads(block: PeriodBlock, network: Network) -> Iterator[tuple[int, Value, Value]]:
    """What each ZIP load consumes beyond its power at 1 pu."""
    buses = [i for i, bus in enumerate(network.buses) if any(bus.zip)]
    if not buses:
        return
    zip_p = parameter(block, "zip_p", buses, lambda problem: problem.network.demand.real[:, buses])
    zip_q = parameter(block, "zip_q", buses, lambda problem: problem.network.demand.imag[:, buses])
    for i in buses:
        (impedance, current), (added_p, added_q), v = (
            network.buses[i].zip,
            block.added_loads.get(i, (0, 0)),
            block.vm[i],
        )
        p = (zip_p[i] + added_p) * (impedance.real * (v**2 - 1) + current.real * (v - 1))
        yield i, p, (zip_q[i] + added_q) * (impedance.imag * (v**2 - 1) + current.imag * (v - 1))


def limit_ac_branch(block: PeriodBlock, network: Network, k: int) -> list[Any]:
    """At both ends: |p| ≤ P, p² + q² ≤ S², and p² + q² ≤ (I v)².

    A squared limit is divided by its rating, so that its residual is a power however small the branch.
    """
    branch, pair, rows = network.branches[k], block.flows[k], []

    def add(row: Any, voltage: Value = None) -> None:
        rows.append(block.flow_limits.add(row))
        block.rating_rows.append(RatingRow(k, rows[-1], factor=2.0, voltage=voltage))

    if branch.max_loss < inf:
        rows.append(block.flow_limits.add(pair[0].p + pair[1].p <= branch.max_loss))
    for (bus, p, _, squared), current in zip(pair, branch.max_current, strict=True):
        if branch.max_active < inf:
            rows += limit_active_flow(block, k, p, branch.max_active)
        if branch.max_apparent < inf:
            most = rating_of(block, k, branch.max_apparent)
            add(squared / most - most <= 0 if is_potentially_variable(most) else squared / most <= most)
        if current < inf:
            most = rating_of(block, k, current)
            add(squared / most - most * block.vm[bus] ** 2 <= 0, voltage=block.vm[bus])
    return rows + limit_angle(block, network, k)


def add_limit_lists(block: PeriodBlock) -> None:
    limit_rows(block, "flow_limits", FLOW)
    limit_rows(block, "angle_limits", ANGLE)


def limit_angle(block: PeriodBlock, network: Network, k: int) -> list[Any]:
    limits = network.branches[k].angle
    if limits == FREE:
        return []
    across = block.va[int(network.from_buses[k])] - block.va[int(network.to_buses[k])]
    low, high = block.angle_ranges.get(k, limits)
    return [block.angle_limits.add((low, block.closed.get(k, 1) * across, high))]
