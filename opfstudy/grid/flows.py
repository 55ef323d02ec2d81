"""Admittances, and the currents and powers that follow from voltages."""

import numpy as np
from scipy.sparse import coo_array, csr_array

from opfstudy.grid.network import Network, Phasors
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


def admittance_matrices(network: Network, point: Point) -> list[csr_array]:
    """The bus admittance matrix of each period, with that period's taps and shunts."""
    size = len(network.buses)
    f, t, diagonal = network.from_buses, network.to_buses, np.arange(size)
    places = np.concatenate([f, f, t, t, diagonal]), np.concatenate([f, t, f, t, diagonal])
    shunts = np.array([bus.shunt for bus in network.buses]) + 1j * point.susceptance * [
        not bus.injecting for bus in network.buses
    ]
    entries = np.hstack([*(y for row in branch_admittances(network, point) for y in row), shunts])
    return [coo_array((row, places), shape=(size, size)).tocsr() for row in entries]


def branch_flows(network: Network, point: Point) -> tuple[Phasors, Phasors]:
    """The power and the current that enter each branch, by end (from, to), period and branch."""
    v = voltages(point)
    at_ends = np.array([v[:, network.from_buses], v[:, network.to_buses]])
    current = (branch_admittances(network, point) * at_ends).sum(axis=1)
    return at_ends * current.conj(), current


def mismatch(network: Network, point: Point) -> Phasors:
    """Generation less demand less what enters the network, by period and bus."""
    matrices = admittance_matrices(network, point)
    taken = np.array([v * (y @ v).conj() for y, v in zip(matrices, voltages(point), strict=True)])
    surplus = -network.net_demand - point.added_load - taken
    surplus += 1j * point.susceptance * [bus.injecting for bus in network.buses]
    np.add.at(surplus.T, network.unit_buses, (point.p + 1j * point.q).T)
    return surplus
