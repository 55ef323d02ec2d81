"""Islands: which are energised, how an outage splits them, and which branches are bridges."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from opfstudy.errors import enumerated
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Links, Network


def isolated(network: Network) -> Network:
    """The network without its tie lines."""
    ties = set(network.ties)
    network = network.with_features(
        each.without_ties(network) if isinstance(each, Links) else each for each in network.features
    )
    return network.cut_to(branches=tuple(branch for k, branch in enumerate(network.branches) if k not in ties))


def energised(network: Network) -> Network:
    """The network without the islands that no unit keeps alive. A warning says what went."""
    island, units = network.supply_of, network.generators
    live = np.isin(island, island[network.unit_buses[network.unit_table.column("energises", bool)]])
    if live.all() and not network.detached_load:
        return network
    idle = [unit for unit in network.unit_table.only(~live[network.unit_buses]) if not unit.is_equivalent]
    flexible = [unit.p for unit in idle if unit.is_load]
    cut_off = _consumption(network)[:, ~live].sum(axis=1) - sum(each.high for each in flexible)
    remaining = _only(with_lost_load(network, cut_off), live)
    if not (gone := _numbers(network, ~live)):
        return remaining
    source = "slack" if any(unit.slack is not None for unit in units) else "generation"
    text = f"No {source} reaches bus {enumerated(gone)}: left out"
    text += ", with at least" if any(each.low < each.high for each in flexible) else ", with"
    text += f" {cut_off.max() * network.base_mva:g} MW of load not served"
    if fixed := network.bus_table.column("injection", complex).real[~live].sum():
        text += f" and {fixed * network.base_mva:g} MW of fixed generation"
    text += f". Also out of service there: {enumerated(idle)}." if idle else "."
    return remaining.warned(text) if cut_off.max() or fixed or idle else remaining.noted(text)


def without_empty_islands(network: Network) -> Network:
    """The network without the islands that have no unit, and give and take no power."""
    island = network.supply_of
    is_used = abs(network.net_demand).any(axis=0) | network.bus_table.column("shunt", complex).real.astype(bool)
    is_used[network.unit_buses] = True
    return _only(network, np.isin(island, island[is_used]))


def with_lost_load(network: Network, cut_off: Array | float = 0.0) -> Network:
    """Add the peak of what is cut off in each period, and of the load that the case itself leaves out."""
    peak = np.max(cut_off + network.detached_load * np.real(network.profile or 1))
    return replace(network, lost_load=network.lost_load + float(peak), detached_load=0.0)


def after_outage(before: Network, network: Network) -> Network:
    """Note any islanding, and drop the islands that have no load to serve. A named slack keeps its island."""
    former, island = before.supply_of, network.supply_of
    if island.max(initial=0) == former.max(initial=0):
        return network
    needed = _consumption(network).max(axis=0) > 0
    units = network.unit_table
    needed[network.unit_buses[(units.ends("p")[0] < 0) | units.column("slack", bool)]] = True
    stranded = np.isin(former, former[needed]) & ~np.isin(island, island[needed])
    remaining = _only(network, ~stranded)
    if gone := _numbers(network, stranded):
        remaining = remaining.noted(f"The outage cuts bus {enumerated(gone)} off from all load: left out.")
    if (count := _live_islands(remaining)) > _live_islands(before):
        return remaining.noted(f"The outage splits the network into {count} islands, and each must balance by itself.")
    return remaining


def without_dead_converters(before: Network, network: Network, links_follow: bool) -> Network:
    """Drop each island, with its DC line, whose converter an outage has cut off from every unit.

    Where `links_follow` the demand, as in a redispatch, one with a range of flows can still feed the load there.
    """
    links = network.links
    if not links:
        return network
    island, had_units = network.island_of, np.isin(before.island_of, before.island_of[before.unit_buses])
    is_dead = ~np.isin(island, island[network.unit_buses]) & had_units[network.bus_table.places_in(before.bus_table)]
    consumption = _consumption(network)
    if links_follow:
        movable = [network.position[bus] for link in links if not link.is_scheduled for bus in link[:2]]
        is_dead &= ~(np.isin(island, island[movable]) & np.isin(island, island[consumption.max(axis=0) > 0]))
    if not is_dead.any():
        return network
    cut_off = consumption[:, is_dead].sum(axis=1)
    remaining = _only(with_lost_load(network, cut_off), ~is_dead)
    text = f"The outage cuts bus {enumerated(_numbers(network, is_dead))} off from every unit, so its DC line stops"
    if cut_off.max():
        return remaining.warned(f"{text}, with {cut_off.max() * network.base_mva:g} MW of load not served.")
    return remaining.noted(f"{text}.")


def _live_islands(network: Network) -> int:
    return max(len(np.unique(network.supply_of[network.unit_buses[network.unit_table.column("energises", bool)]])), 1)


def _consumption(network: Network) -> Array:
    """The active load, by period and bus. Generation that is written as a negative load hides no other bus's load."""
    return (network.demand.real + network.bus_table.column("shunt_load")).clip(0)


def _numbers(network: Network, chosen: NDArray[np.bool_]) -> list[int]:
    return [number for i in np.flatnonzero(chosen) for number in network.buses[i].numbers]


def _only(network: Network, kept: NDArray[np.bool_]) -> Network:
    """The network with only these buses, which are whole islands."""
    if kept.all():
        return network
    return network.cut_to(
        buses=network.bus_table.only(kept),
        generators=network.unit_table.only(kept[network.unit_buses]),
        branches=network.branch_table.only(kept[network.from_buses]),
    ).with_known_islands(network.island_of[kept])


def in_loops(network: Network) -> NDArray[np.bool_]:
    """By branch, whether it is in a loop, and so is not a bridge whose outage splits an island."""
    return network.branch_table.kept("in loops", lambda: _in_loops(network))


def _in_loops(network: Network) -> NDArray[np.bool_]:
    """A branch outside a spanning tree closes a loop. One of the tree is in one if such a branch leaves its subtree."""
    ends = list(zip(network.from_buses.tolist(), network.to_buses.tolist(), strict=True))
    tree = _spanning_forest(len(network.buses), ends)
    leaving: list[set[int]] = [set() for _ in network.buses]
    for k in set(range(len(ends))) - {k for k, _, _ in tree}:
        for bus in ends[k]:
            leaving[bus] ^= {k}
    found = np.ones(len(ends), dtype=bool)
    for k, parent, child in reversed(tree):
        found[k] = bool(leaving[child])
        leaving[parent] ^= leaving[child]
    return found


def _spanning_forest(size: int, ends: list[tuple[int, int]]) -> list[tuple[int, int, int]]:
    """A breadth-first spanning forest, as (branch, parent bus, child bus) from the roots outwards."""
    neighbours: list[list[tuple[int, int]]] = [[] for _ in range(size)]
    for k, (one, other) in enumerate(ends):
        neighbours[one].append((k, other))
        neighbours[other].append((k, one))
    tree, reached = [], set()
    for root in range(size):
        waiting = [] if root in reached else [root]
        reached.add(root)
        for parent in waiting:
            for k, child in neighbours[parent]:
                if child not in reached:
                    reached.add(child)
                    waiting.append(child)
                    tree.append((k, parent, child))
    return tree
