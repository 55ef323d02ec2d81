"""The energy that follows from a store's given outputs."""

from dataclasses import replace

import numpy as np
from scipy.sparse import block_array, coo_array, eye_array

from opfstudy.features.storage.data import Storage, Store
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point


def with_states(storage: Storage, network: Network, point: Point, tolerance: float) -> Point:
    stores, (low, high) = storage.at(network), network.variable_groups["stored"].limits
    output, inflows = np.nan_to_num(point.p[:, list(stores)]), storage.inflows(network)
    charge, discharge = (-output).clip(min=0), output.clip(min=0)
    stored, spill = np.zeros_like(output), np.zeros_like(output)
    for n, store in enumerate(stores.values()):
        gain, limits = store.gain(charge[:, n], discharge[:, n]), np.array([low[:, n], high[:, n]])
        stored[:, n], spill[:, n] = _best_course(store, gain, inflows[:, n], limits, network.period_hours)
    own = {"charge": charge, "discharge": discharge, "stored": stored, "spill": spill}
    return replace(point, feature_variables={**point.feature_variables, **own})


def _best_course(store: Store, gain: Array, inflow: Array, limits: Array, hours: float) -> tuple[Array, Array]:
    """The energies and spills that pass the limits by least. The spill is free, and so may the start be.

    The columns of the linear program are the energy within its limits, above them and below them, the spill, the start,
    and what a cycle fails to close by, upwards and downwards.
    """
    from scipy.optimize import linprog  # slow to import

    count, retained = len(gain), store.retained(hours)
    change = eye_array(count) - retained * eye_array(count, k=-1)
    first, last = coo_array(np.eye(count, 1)), coo_array(np.eye(1, count, count - 1))
    balance = [change, change, -change, hours * eye_array(count), -retained * first, None]
    cycle = [last, last, -last, None, coo_array([[-1.0]]), coo_array([[1.0, -1.0]])]
    positive = [(0.0, np.inf)]
    bounds = [*limits.T, *positive * 2 * count, *((0.0, each) for each in inflow), store.start or store.energy]
    weights = np.repeat([0.0, 1.0, 0.0, 0.0 if store.start else 1.0], [count, 2 * count, count + 1, 2])
    right = np.append(hours * (gain + inflow), 0.0)
    found = linprog(weights, A_eq=block_array([balance, cycle]), b_eq=right, bounds=bounds + positive * 2).x
    if found is None:  # the outputs are too large to compute with
        return np.full(count, np.nan), np.zeros(count)
    within, above, below, spill = found[: 4 * count].reshape(4, count)
    return within + above - below, spill
