"""Admittances, and the currents and powers that follow from voltages."""

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices, Phasors
from opfstudy.grid.network import Network
from opfstudy.grid.solution import Point


def voltages(point: Point) -> Phasors:
    return point.vm * np.exp(1j * point.va)


def branch_admittances(network: Network, point: Point) -> Phasors:
    """The matrix [[Yff, Yft], [Ytf, Ytt]] by period and branch (MATPOWER manual, equation 3.2)."""
    series = 1 / np.array([branch.impedance for branch in network.branches], dtype=complex)
    at_from, at_to = np.array([branch.charging for branch in network.branches], dtype=complex).reshape(-1, 2).T
    tap = point.ratio * np.exp(1j * point.shift)
    return np.array(
        [
            [(series + at_from) / point.ratio**2, -series / tap.conj()],
            [-series / tap, np.broadcast_to(series + at_to, tap.shape)],
        ]
    )


def admittance_places(network: Network) -> tuple[Indices, Indices]:
    """The row and column in the bus admittance matrix of each of the `admittance_entries`. Places repeat."""
    f, t, diagonal = network.from_buses, network.to_buses, np.arange(len(network.buses))
    return np.concatenate([f, f, t, t, diagonal]), np.concatenate([f, t, f, t, diagonal])


def admittance_entries(network: Network, point: Point) -> Phasors:
    """What the bus admittance matrix of each period is the sum of, with that period's taps and shunts."""
    controlled = np.where([bus.injecting for bus in network.buses], 0.0, point.susceptance)
    shunts = np.array([bus.shunt for bus in network.buses]) + 1j * controlled
    return np.hstack([*(y for row in branch_admittances(network, point) for y in row), shunts])


def summed(values: Phasors, places: Indices, size: int) -> Phasors:
    """In each row, the values added up by their places."""
    flat = (places + size * np.arange(len(values))[:, None]).ravel()
    real, imaginary = (np.bincount(flat, part.ravel(), size * len(values)) for part in (values.real, values.imag))
    return (real + 1j * imaginary).reshape(-1, size)


def branch_flows(network: Network, point: Point) -> tuple[Phasors, Phasors]:
    """The power and the current that enter each branch, by end (from, to), period and branch."""
    if network.formulation == "dc":
        reactance = np.array([branch.impedance.imag for branch in network.branches]) * point.ratio
        flow = (point.va[:, network.from_buses] - point.va[:, network.to_buses] - point.shift) / reactance + 0j
        return np.array([flow, -flow]), np.array([flow, -flow])
    v = voltages(point)
    at_ends = np.array([v[:, network.from_buses], v[:, network.to_buses]])
    current = (branch_admittances(network, point) * at_ends).sum(axis=1)
    return at_ends * current.conj(), current


def added_load(network: Network, point: Point) -> Phasors:
    """What the features consume on top of the demand, by period and bus."""
    added = np.zeros(point.vm.shape, dtype=complex)
    for feature in network.features:
        added += feature.added_load(network, point)
    return added


def delivered(network: Network, point: Point) -> Phasors | float:
    """What the features' own links inject, by period and bus."""
    return sum((feature.delivered(network, point) for feature in network.features), start=0.0)


def opposed(network: Network, point: Point) -> Array:
    """The network's opposed flows, by way (forward, backward), period and pair."""
    forward = [point[pair.forward][:, pair.place] for pair in network.opposed_flows]
    backward = [point[pair.backward][:, pair.place] for pair in network.opposed_flows]
    return np.array([np.transpose(forward), np.transpose(backward)])


def injections(network: Network, point: Point) -> Phasors:
    """Generation less demand, by period and bus."""
    generated = summed(point.p + 1j * point.q, network.unit_buses, len(network.buses))
    generated += 1j * np.where([bus.injecting for bus in network.buses], point.susceptance, 0.0)
    return generated + delivered(network, point) - network.net_demand - added_load(network, point)


def losses(network: Network, point: Point) -> Array:
    """The active power that the branches and other links consume, or that the loss formula gives, by period."""
    if network.unit_losses and network.formulation != "ac":
        return network.unit_losses(point.p)
    in_links = np.zeros(len(point.p)) - np.atleast_2d(delivered(network, point)).real.sum(axis=1)
    if network.formulation != "ac":
        return in_links
    return branch_flows(network, point)[0].real.sum(axis=(0, 2)) + in_links


def mismatch(network: Network, point: Point) -> Phasors:
    """The injections less what enters the network, by period and bus. One balance has a single column."""
    if network.formulation == "balance":
        demand = network.whole_demand + added_load(network, point).real.sum(axis=1)
        surplus = point.p.sum(axis=1) - demand - losses(network, point)
        return surplus[:, None] + 0j
    if network.formulation == "dc":
        (at_from, at_to), _ = branch_flows(network, point)
        places, flows = np.append(network.from_buses, network.to_buses), np.hstack([at_from, at_to])
        shunts = [bus.shunt.real for bus in network.buses]
        return injections(network, point) - summed(flows, places, len(shunts)) - shunts
    v, (rows, columns) = voltages(point), admittance_places(network)
    currents = summed(admittance_entries(network, point) * v[:, columns], rows, len(network.buses))
    return injections(network, point) - v * currents.conj()
