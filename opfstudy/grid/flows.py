"""Ybus, branch flows, losses and the power mismatch at each bus."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Branch, Indices, Phasors
from opfstudy.grid.feature import COMPENSATION
from opfstudy.grid.network import Network
from opfstudy.grid.point import Flows, Point


def phasors(magnitudes: Array, angles: Array) -> Phasors:
    """The same as magnitudes times exp(j angles), in half the time."""
    found = np.empty(np.shape(angles), dtype=complex)
    found.real, found.imag = magnitudes * np.cos(angles), magnitudes * np.sin(angles)
    return found


def branch_admittances(network: Network, point: Point) -> list[Phasors]:
    """Yff, Yft, Ytf and Ytt, each by period and branch (MATPOWER manual, equation 3.2)."""
    series, at_from, at_to = network.branch_table.column(_admittances, complex).reshape(-1, 3).T
    if COMPENSATION in network.variable_groups:
        change = 1 / series_impedances(network, point) + series
        series, at_from, at_to = series - change, at_from + change, at_to + change
    if network.branch_schedule.absences:
        series, at_from, at_to = (each * ~network.branch_schedule.absent for each in (series, at_from, at_to))
    ratio, shift = _distinct_rows(point.ratio, point.shift)
    per_ratio = 1 / ratio
    per_tap = phasors(per_ratio, -shift)
    return list(np.broadcast_arrays(at_from * per_ratio**2, series * per_tap.conj(), series * per_tap, at_to))


def series_impedances(network: Network, point: Point) -> Phasors:
    """By period and branch, with any series compensation. One row stands for all periods if they are alike."""
    impedances = network.branch_table.column("impedance", complex)[None]
    if COMPENSATION not in network.variable_groups:
        return impedances
    (compensation,) = _distinct_rows(point[COMPENSATION])
    return impedances - 1j * impedances.imag * compensation


def _admittances(branch: Branch) -> tuple[complex, complex, complex]:
    """The mutual admittance and each end's self-admittance, without the tap."""
    series = 1 / branch.impedance
    return -series, series + branch.charging[0], series + branch.charging[1]


def ybus_indices(network: Network) -> tuple[Indices, Indices]:
    """The row and column in Ybus, the bus admittance matrix, of each of the `ybus_entries`. They may repeat."""
    f, t, diagonal = network.from_buses, network.to_buses, np.arange(len(network.buses))
    return np.concatenate([f, f, t, t, diagonal]), np.concatenate([f, t, f, t, diagonal])


def ybus_entries(network: Network, point: Point) -> Phasors:
    """The entries that add up to each period's Ybus, with that period's taps and shunts."""
    blocks = [*branch_admittances(network, point), _shunts(network, point)]
    rows = max(map(len, blocks))
    return np.hstack([np.broadcast_to(each, (rows, each.shape[1])) for each in blocks])


def _distinct_rows(*arrays: Array) -> Sequence[Array]:
    """Only their first rows, if all others are the same."""
    are_alike = all(each.strides[0] == 0 or len(each) == 1 or (each == each[0]).all() for each in arrays)
    return [each[:1] for each in arrays] if are_alike else arrays


def _shunts(network: Network, point: Point) -> Phasors:
    controlled = np.where(network.bus_table.column("injecting", bool), 0.0, *_distinct_rows(point.susceptance))
    return network.bus_table.column("shunt", complex) + 1j * controlled


def susceptance_entries(network: Network) -> Array:
    """The entries of Bbus, the matrix of the DC power flow. It is that of the first period."""
    b = 1 / (network.branch_table.column("impedance", complex).imag * network.branch_table.column("ratio"))
    if network.branch_schedule.absences:
        b = b * ~network.branch_schedule.absent[0]
    return np.concatenate([b, -b, -b, b, np.zeros(len(network.buses))])


def summed(values: NDArray[Any], places: Indices, size: int) -> NDArray[Any]:
    """In each row, the values added up by their indices in `places`."""
    if len(values) > 8:
        adding = csr_array((np.ones(len(places)), (places, np.arange(len(places)))), shape=(size, len(places)))
        return np.ascontiguousarray((adding @ values.T).T)
    flat = (places + size * np.arange(len(values))[:, None]).ravel()
    sums = np.zeros(size * len(values), dtype=values.dtype)
    np.add.at(sums, flat, values.ravel())
    return sums.reshape(len(values), size)


def angles_across(network: Network, point: Point) -> Array:
    """By period and branch: the angle of the from bus less that of the to bus."""
    return point.va.take(network.from_buses, axis=1) - point.va.take(network.to_buses, axis=1)


def branch_flows(network: Network, point: Point) -> Flows:
    if not network.branches:
        nothing = np.zeros((2, len(point.p), 0), dtype=complex)
        return Flows(nothing, nothing)
    if network.formulation == "dc":
        reactance = network.branch_table.column("impedance", complex).imag * point.ratio
        flow = (angles_across(network, point) - point.shift) / reactance
        if network.branch_schedule.absences:
            flow = np.where(network.branch_schedule.absent, 0.0, flow)
        both = _only_in_service(np.array([flow, -flow], dtype=complex), network)
        return Flows(both, both)
    v = phasors(point.vm, point.va)
    at_from, at_to = at_ends = np.array([v.take(network.from_buses, axis=1), v.take(network.to_buses, axis=1)])
    yff, yft, ytf, ytt = branch_admittances(network, point)
    current = _only_in_service(np.array([yff * at_from + yft * at_to, ytf * at_from + ytt * at_to]), network)
    return Flows(at_ends * current.conj(), current)


def _only_in_service(by_end: Phasors, network: Network) -> Phasors:
    if out := network.out_of_service:
        rows, branches = np.nonzero(out.branches)
        by_end[:, rows, branches] = 0.0
    return by_end


def added_load(network: Network, point: Point) -> Phasors:
    """What is consumed on top of the demand, by period and bus: by the features, and by loads off 1 pu."""
    added = added_by_features(network, point)
    parts = zip_parts(network, network.demand + added) if network.zip_shares is not None else None
    return added if parts is None else added + off_nominal(parts, point.vm)


def added_by_features(network: Network, point: Point) -> Phasors:
    added = np.zeros(point.vm.shape, dtype=complex)
    for feature in network.features:
        added += feature.added_load(network, point)
    return added


def zip_parts(network: Network, load: Phasors) -> Phasors | None:
    """The parts of a load that are of constant impedance and of constant current, each by period and bus."""
    if (shares := network.zip_shares) is None:
        return None
    return np.asarray(load.real * shares.real[:, None] + 1j * load.imag * shares.imag[:, None])


def off_nominal(parts: Phasors, vm: Array) -> Phasors:
    """What those parts consume beyond their power at 1 pu."""
    impedance, current = parts
    return np.asarray(impedance * (vm**2 - 1) + current * (vm - 1))


def delivered(network: Network, point: Point) -> Phasors | float:
    """What the features' own links inject, by period and bus."""
    return sum((feature.delivered(network, point) for feature in network.link_features), start=0.0)


def pair_flows(network: Network, point: Point) -> Array:
    """The flows of the exclusive pairs, by direction (forward, backward), period and pair."""
    forward = [point[pair.forward][:, pair.place] for pair in network.exclusive_pairs]
    backward = [point[pair.backward][:, pair.place] for pair in network.exclusive_pairs]
    return np.reshape([forward, backward], (2, -1, len(point.p))).transpose(0, 2, 1)


def injections(network: Network, point: Point) -> Phasors:
    """Generation less demand, by period and bus."""
    generated = summed(point.p + 1j * point.q, network.unit_buses, len(network.buses))
    generated += 1j * np.where(network.bus_table.column("injecting", bool), point.susceptance, 0.0)
    return generated + delivered(network, point) - network.net_demand - added_load(network, point)


def losses(network: Network, point: Point, flows: Flows | None = None) -> Array:
    """The active power that the branches and other links consume, or that the loss formula gives, by period."""
    if network.unit_losses and network.formulation != "ac":
        return network.unit_losses(point.p)
    in_links = np.zeros(len(point.p)) - np.atleast_2d(delivered(network, point)).real.sum(axis=1)
    if network.formulation != "ac":
        return in_links
    return (flows or branch_flows(network, point)).power.real.sum(axis=(0, 2)) + in_links


def bus_power(network: Network, point: Point, flows: Flows) -> Phasors:
    """What enters the branches and the shunts, by period and bus. In DC a shunt consumes as at 1 pu."""
    ends, size = np.append(network.from_buses, network.to_buses), len(network.buses)
    by_branches = summed(np.hstack(tuple(flows.power)), ends, size)
    if network.formulation == "dc":
        return by_branches + network.bus_table.column("shunt", complex).real
    return by_branches + point.vm**2 * _shunts(network, point).conj()


def mismatch(network: Network, point: Point, flows: Flows | None = None) -> Phasors:
    """The power mismatch: injections less what enters the network, by period and bus. `balance` has one column."""
    if network.formulation == "balance":
        demand = network.total_demand + added_load(network, point).real.sum(axis=1)
        surplus = point.p.sum(axis=1) - demand - losses(network, point)
        return surplus[:, None] + 0j
    return injections(network, point) - bus_power(network, point, flows or branch_flows(network, point))
