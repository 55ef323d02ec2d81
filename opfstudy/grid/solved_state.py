"""The solved state that a case file holds: whether it still belongs to a network, and how far a flow is from it."""

import zlib
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Phasors
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point


class Distances(NamedTuple):
    """By bus, and zero where the file has no voltage."""

    magnitude: Array
    angle: Array  # less the shift that its island has as a whole


def marked_as_read(network: Network) -> Network:
    """The network with a record of the data that its saved voltages were solved for, if they are a solved state.

    They are none if all angles are alike, as in a flat start, or all magnitudes, as after a DC flow.
    """
    saved = _saved(network)
    known = saved[saved != 0]
    if len(known) < 2 or np.ptp(np.angle(known)) < 1e-9 or np.ptp(abs(known)) < 1e-9 or network.periods > 1:
        return network
    return replace(network, solved_for=_signatures(network).tobytes()).sharing(network)


def is_as_solved(network: Network) -> bool:
    """Whether every bus still has the loads, set points and branches that the file's solved state is for.

    Limits, costs and ids may have changed, and whole islands may be gone.
    """
    if not network.solved_for or network.formulation != "ac" or network.periods > 1:
        return False
    return bool(np.isin(_signatures(network), np.frombuffer(network.solved_for, dtype=np.uint32)).all())


def distances(network: Network, point: Point) -> Distances:
    saved = _saved(network)
    is_known = saved != 0
    turns = np.exp(1j * point.va[0]) * saved.conj()
    angle = np.zeros(len(saved))
    for island in np.unique(network.island_of[is_known]):
        members = is_known & (network.island_of == island)
        own = np.angle(turns[members] * turns[members][0].conj())
        angle[members] = abs(own - np.median(own))
    return Distances(np.where(is_known, abs(point.vm[0] - abs(saved)), 0.0), angle)


def _saved(network: Network) -> Phasors:
    """Only the user's own buses count, since a reader may guess the voltage of an inner node."""
    is_own = np.array([not isinstance(each, str) for each in network.bus_table.labels("id")], dtype=bool)
    return np.where(is_own, network.bus_table.column("saved_voltage", complex), 0j)


def _signatures(network: Network) -> NDArray[np.uint32]:
    """For each bus, a checksum of all that a power flow takes from it and from what stands there."""
    buses, units, branches = network.bus_table, network.unit_table, network.branch_table
    saved = buses.column("saved_voltage", complex)

    def at_buses(values: NDArray[np.inexact], places: NDArray[np.intp]) -> Phasors:
        sums = np.zeros(len(buses), dtype=complex)
        np.add.at(sums, places, values)
        return sums

    held = units.column("held_voltage")  # None is NaN there
    voltages = np.nan_to_num(np.where(np.isnan(held), units.column("set_voltage"), held))
    outputs = units.column("set_point") + 1j * units.column("set_q")
    taps = branches.column("ratio") * np.exp(1j * branches.column("shift"))
    series, charging = branches.column("impedance", complex), branches.ends("charging", complex)
    links = [zlib.crc32(repr(feature).encode()) for feature in network.link_features]
    columns = (
        saved,
        _drawn(network, np.where(saved == 0, 1.0, abs(saved))),
        at_buses(outputs, network.unit_buses),
        at_buses(voltages * units.column("regulating") + 1j, network.unit_buses),
        at_buses(series * taps + charging[0], network.from_buses),
        at_buses(series + charging[1], network.to_buses),
        np.full(len(buses), sum(links), dtype=complex),
    )
    rows = np.round(np.column_stack(columns), 9) + 0j  # the sum makes -0.0 into 0.0
    return np.array([zlib.crc32(row.tobytes()) for row in rows], dtype=np.uint32)


def _drawn(network: Network, voltage: Array) -> Phasors:
    """What loads and shunts draw at the saved voltage. That stays when a study takes the case's own ZIP shares."""
    load, (impedance, current) = network.demand[0], network.bus_table.ends("zip", complex)
    change = impedance * (voltage**2 - 1) + current * (voltage - 1)
    shunt = network.bus_table.column("shunt", complex) + 1j * network.bus_table.column("saved_susceptance")
    return network.net_demand[0] + load.real * change.real + 1j * load.imag * change.imag + shunt.conj() * voltage**2
