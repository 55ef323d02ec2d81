"""The connected parts of a network, and their angle references."""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from opfstudy.errors import enumerated
from opfstudy.grid.network import Indices, Network


def islands(network: Network) -> Indices:
    """The island of each bus, numbered from zero."""
    size = len(network.buses)
    links = (np.ones(len(network.branches)), (network.from_buses, network.to_buses))
    return connected_components(coo_array(links, shape=(size, size)), directed=False)[1]


def references(network: Network) -> dict[int, float]:
    """One bus position per island, with its angle: the first marked bus, else that of the largest unit."""
    island = islands(network)
    marked = [i for i, bus in enumerate(network.buses) if bus.reference is not None]
    by_size = network.unit_buses[np.argsort([-unit.p.high for unit in network.generators], kind="stable")]
    chosen: dict[int, int] = {}
    for i in (*marked, *by_size.tolist()):
        chosen.setdefault(island[i], i)
    return {i: network.buses[i].reference or 0.0 for i in chosen.values()}


def energised(network: Network) -> Network:
    """The network without the islands that have no unit to supply them. A note says what went."""
    island = islands(network)
    sources = network.unit_buses[[unit.p.high > 0 for unit in network.generators]]
    live = np.isin(island, island[sources])
    if live.all():
        return network
    dead = [number for i in np.flatnonzero(~live) for number in network.buses[i].numbers]
    lost = network.demand[:, ~live].real.sum(axis=1).max() * network.base_mva
    note = f"No generation reaches bus {enumerated(dead)}: left out, with {lost:g} MW of load not served."
    return replace(
        network,
        buses=tuple(bus for bus, kept in zip(network.buses, live, strict=True) if kept),
        generators=tuple(unit for unit in network.generators if live[network.position[unit.bus]]),
        branches=tuple(branch for branch in network.branches if live[network.position[branch.from_bus]]),
        notes=(*network.notes, note) if dead else network.notes,
    )
