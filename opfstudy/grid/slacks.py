"""The choice of reference buses and slack units."""

from collections.abc import Mapping

import numpy as np

from opfstudy.grid.elements import Indices, Mask
from opfstudy.grid.equipment import Equipment
from opfstudy.grid.unit_schedule import UnitSchedule


def reference_angles(network: Equipment) -> Mapping[int, float]:
    """The positions of the reference buses, each with its angle.

    Each island, or each area of it, takes its first marked bus, or else the bus of its largest unit. An island with
    neither takes its first bus.
    """
    marked = np.flatnonzero(~np.isnan(network.bus_table.column("reference"))).tolist()  # None is NaN there
    if network.references != "marked":
        by_size = network.unit_buses[np.argsort(-network.unit_table.ends("p")[1], kind="stable")]
        candidates, island = np.append(marked, by_size).astype(np.intp), network.island_of
        groups = island[candidates]
        if network.references == "area":
            areas = [network.area_of.get(network.buses[i].id, "") for i in candidates.tolist()]
            groups = groups + len(island) * np.unique(areas, return_inverse=True)[1]
        marked = candidates[np.sort(np.unique(groups, return_index=True)[1])].tolist()
        unmarked = np.setdiff1d(np.arange(island.max(initial=-1) + 1), island[marked])
        marked += [int(np.argmax(island == n)) for n in unmarked]
    return {i: network.buses[i].reference or 0.0 for i in marked}


def slack_units(network: Equipment, schedule: UnitSchedule, off: Mask, references: Mapping[int, float]) -> Indices:
    """The units that take up the losses: one in each island, or one at each slack bus if every slack holds.

    A unit that the data names as slack comes first, then one that holds its voltage, then one at the reference, and
    among equals the widest in its worst period. A store comes last.
    """
    units, buses, (low, high) = network.unit_table, network.unit_buses, schedule.firm_limits
    width = np.where(high > 0, high - low, 0.0)  # a load is no slack
    is_named = units.column("slack", bool) & ~off.any(axis=0)
    at_reference = np.isin(buses, list(references)) & (width > 0)
    regulates = units.column("regulating", bool) & (high > 0)
    priorities = [is_named, ~units.column("stores", bool), regulates, at_reference, width]
    if schedule.committable:
        priorities += [schedule.output_limits[1].min(axis=0)]
    if schedule.absences or schedule.committable:
        priorities.insert(0, ~off.all(axis=0))
    by_priority = np.lexsort([-priority.astype(float) for priority in reversed(priorities)])
    by_island = by_priority[np.unique(network.island_of[buses[by_priority]], return_index=True)[1]]
    named = by_priority[is_named[by_priority] & network.every_slack_holds]
    by_bus = named[np.sort(np.unique(buses[named], return_index=True)[1])]
    return np.array(list(dict.fromkeys([*by_island.tolist(), *by_bus.tolist()])), dtype=np.intp)
