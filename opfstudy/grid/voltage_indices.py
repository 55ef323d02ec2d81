"""The voltage deviation and the L-index of voltage stability. Both are of the load buses, which have no unit."""

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Bus, Indices, Mask, Phasors
from opfstudy.grid.flows import phasors, summed, ybus_entries, ybus_indices
from opfstudy.grid.jacobian import SPARSE
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point


def has_unit(network: Network) -> Mask:
    """By bus, in one row or in one for each outage. A dispatchable load is no unit, and a unit that is off is one."""
    counts = ~network.unit_table.column("is_load", bool)[None]
    if out := network.out_of_service:
        counts = counts & ~out.generators
    return np.asarray(summed(1.0 * counts, network.unit_buses, len(network.buses)) > 0)


def load_buses(network: Network) -> Mask:
    """The user's buses that have no unit. An inner node, such as a star point, is none."""
    found = ~has_unit(network) & network.bus_table.column(_has_a_number, bool)
    return found & ~network.out_of_service.buses if network.out_of_service else found


def _has_a_number(bus: Bus) -> bool:
    return bool(bus.numbers)


def voltage_deviation(network: Network, point: Point) -> Array:
    """The sum of |V - 1| over the load buses, by period."""
    return np.asarray(np.where(load_buses(network), abs(point.vm - 1), 0.0).sum(axis=1))


def l_index(network: Network, point: Point) -> Array:
    """The largest |1 - U/V| over the load buses, by period (Kessel and Glavitsch 1986).

    U is the voltage that a bus would have with no load, while the units' buses keep theirs.
    """
    with np.errstate(all="ignore"):
        voltages = phasors(point.vm, point.va)
        is_known = np.asarray(np.isfinite(voltages).all(axis=1))
        no_load = _no_load_voltages(network, ybus_entries(network, point), np.where(is_known[:, None], voltages, 1.0))
        largest = np.where(load_buses(network), abs(1 - no_load / voltages), 0.0).max(axis=1)
    return np.where(is_known, largest, np.nan)


def _no_load_voltages(network: Network, entries: Phasors, voltages: Phasors) -> Phasors:
    """Ybus times them is zero at each bus with no unit."""
    (rows, columns), size, is_held = ybus_indices(network), len(network.buses), has_unit(network)
    if out := network.out_of_service:
        entries = entries * ~np.hstack([*[out.branches] * 4, out.buses])
        is_held = is_held | out.buses
    is_shunt = np.arange(len(rows)) >= len(rows) - size
    entries = np.where(is_held[:, rows], is_shunt, entries)
    return _solved(entries, rows, columns, np.where(is_held, voltages, 0.0))


def _solved(entries: Phasors, rows: Indices, columns: Indices, right: Phasors) -> Phasors:
    """For each row of `right`, with one matrix for all or with its own. NaN where the matrix is singular."""
    count, size = len(entries), right.shape[1]
    offsets = size * np.arange(count)[:, None]
    matrix = csc_array((entries.ravel(), ((rows + offsets).ravel(), (columns + offsets).ravel())))
    try:
        factors = splu(matrix, **SPARSE)
    except RuntimeError:
        if count == 1:
            return np.full_like(right, np.nan)
        return np.vstack([_solved(entries[[n]], rows, columns, right[[n]]) for n in range(count)])
    return factors.solve(right.T).T if count == 1 else factors.solve(right.ravel()).reshape(count, size)
