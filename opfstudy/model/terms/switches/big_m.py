"""Big-M values in DC: bounds on a flow, and on the angle across an open branch, whichever branches are closed."""

from math import inf

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network

SERIES_CAPACITOR_MARGIN = 10.0


def big_m_values(network: Network, switched: set[int]) -> dict[int, tuple[float, float]]:
    """For each switched branch, the largest flow and the largest angle difference.

    The angle is at most that along the shortest path of fixed branches. Where there is none, it is at most that along
    the longest path that any branches could form.
    """
    flows = max_flows(network)
    shifts = abs(network.limits["shift"]).max(axis=0)
    spans = flows * abs(_reactances(network)) + shifts
    widest_of_pair, narrowest_fixed = dict[tuple[int, int], float](), dict[tuple[int, int], float]()
    for k, (f, t) in enumerate(zip(network.from_buses.tolist(), network.to_buses.tolist(), strict=True)):
        pair = min(f, t), max(f, t)
        widest_of_pair[pair] = max(widest_of_pair.get(pair, 0.0), spans[k])
        if k not in switched and k not in network.branch_schedule.absences:
            narrowest_fixed[pair] = min(narrowest_fixed.get(pair, inf), max(spans[k], 1e-12))
    size, sources = len(network.buses), sorted({int(network.from_buses[k]) for k in switched})
    longest = sum(sorted(widest_of_pair.values(), reverse=True)[: size - 1]) + np.ptp(
        [*network.reference_angles.values()]
    )
    ends = np.array(list(narrowest_fixed), dtype=np.int32).reshape(-1, 2).T
    fixed = csr_array((list(narrowest_fixed.values()), tuple(ends)), shape=(size, size), dtype=float)
    shortest = dict(zip(sources, dijkstra(fixed, directed=False, indices=sources), strict=True)) if sources else {}
    limits = {}
    for k in switched:
        path = shortest[int(network.from_buses[k])][network.to_buses[k]]
        limits[k] = float(flows[k]), float(min(path, longest) + shifts[k])
    return limits


def max_flows(network: Network) -> Array:
    """A bound on each branch's flow. One with no rating carries no more than all buses together take."""
    unrated = _max_transfer(network) * (1.0 if big_m_is_proven(network) else SERIES_CAPACITOR_MARGIN)
    ratings = network.branch_table.column("max_active")
    return np.where((ratings < inf) & (not network.branch_schedule.may_overload), ratings, unrated)


def big_m_is_proven(network: Network) -> bool:
    """Whether the big-M values are proven. A negative reactance allows loop flows, which only a rating limits."""
    are_limited = (network.branch_table.column("max_active") < inf).all() and not network.branch_schedule.may_overload
    return bool((_reactances(network) > 0).all() or are_limited)


def _reactances(network: Network) -> Array:
    return network.branch_table.column("impedance", complex).imag * network.branch_table.column("ratio")


def _max_transfer(network: Network) -> float:
    """A bound on the power that all buses together exchange.

    A phase shift acts like an injection at one end and a load at the other. One unit follows from all the others.
    """
    low, high = network.output_limits[0].min(axis=0), network.output_limits[1].max(axis=0)
    by_units = min(-low.clip(max=0).sum(), high.clip(min=0).sum(), np.sort(np.maximum(-low, high))[:-1].sum())
    loads = abs(network.net_demand.real).sum(axis=1).max() + abs(network.bus_table.column("shunt", complex).real).sum()
    by_shifts = (abs(network.limits["shift"]).max(axis=0) / abs(_reactances(network))).sum()
    linking = network.link_features
    by_links = sum(
        abs(group.limits).max(axis=(0, 1)).sum() for each in linking for group in each.variable_groups(network).values()
    )
    return float(by_units + loads + 2 * by_shifts + 2 * by_links)
