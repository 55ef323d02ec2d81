"""The connected parts of a network, and their angle references."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from opfstudy.errors import enumerated
from opfstudy.grid.elements import Indices
from opfstudy.grid.network import Network


def islands(network: Network) -> Indices:
    """The island of each bus, numbered from zero."""
    size = len(network.buses)
    links = (np.ones(len(network.branches)), (network.from_buses, network.to_buses))
    return connected_components(coo_array(links, shape=(size, size)), directed=False)[1]


def references(network: Network) -> dict[int, float]:
    """The bus positions at which the angle is held, with that angle.

    Each island, or each area of it, takes its first marked bus, or else the bus of its largest unit.
    """
    marked = [i for i, bus in enumerate(network.buses) if bus.reference is not None]
    if network.references != "marked":
        island = islands(network).tolist()
        area = network.area_of if network.references == "area" else {}
        by_size = network.unit_buses[np.argsort([-unit.p.high for unit in network.generators], kind="stable")]
        chosen: dict[object, int] = {}
        for i in (*marked, *by_size.tolist()):
            chosen.setdefault((island[i], area.get(network.buses[i].id)), i)
        marked = list(chosen.values())
    return {i: network.buses[i].reference or 0.0 for i in marked}


def isolated(network: Network) -> Network:
    """The network without its ties."""
    ties = set(network.ties)
    return replace(network, branches=tuple(branch for k, branch in enumerate(network.branches) if k not in ties))


def energised(network: Network) -> Network:
    """The network without the islands that have no unit to supply them. A note says what went."""
    island = islands(network)
    live = np.isin(island, island[network.unit_buses[network.limits["p"][1] > 0]])
    lost = float(network.demand[:, ~live].real.sum(axis=1).max())
    note = f"No generation reaches bus {{}}: left out, with {lost * network.base_mva:g} MW of load not served."
    return _only(replace(network, lost_load=network.lost_load + lost), live, note)


def after_outage(before: Network, network: Network) -> Network:
    """Note a split, and leave out the units that it strands with no load to serve."""
    island = islands(network)
    if island.max(initial=0) == islands(before).max(initial=0):
        return network
    loaded = network.net_demand.real.max(axis=0) > 0
    loaded[network.unit_buses[network.limits["p"][0] < 0]] = True
    network = _only(network, np.isin(island, island[loaded]), "The outage cuts bus {} off from all load: left out.")
    if (parts := islands(energised(network)).max(initial=0)) > islands(energised(before)).max(initial=0):
        note = f"The outage splits the network into {parts + 1} islands, and each must balance by itself."
        return replace(network, notes=(*network.notes, note))
    return network


def _only(network: Network, kept: NDArray[np.bool_], note: str) -> Network:
    """The network with only these buses, which are whole islands. The note gets the numbers of the others."""
    if kept.all():
        return network
    gone = [number for i in np.flatnonzero(~kept) for number in network.buses[i].numbers]
    return replace(
        network,
        buses=tuple(bus for bus, keep in zip(network.buses, kept, strict=True) if keep),
        generators=tuple(unit for unit in network.generators if kept[network.position[unit.bus]]),
        branches=tuple(branch for branch in network.branches if kept[network.position[branch.from_bus]]),
        notes=(*network.notes, note.format(enumerated(gone))) if gone else network.notes,
    )
