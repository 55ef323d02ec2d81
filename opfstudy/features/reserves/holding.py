"""What each unit holds of each reserve at a point. It follows from the outputs, so a point has no variables for it."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array, eye_array, kron

from opfstudy.features.by_region import amounts
from opfstudy.features.reserves.data import Direction, Reserves, Side
from opfstudy.features.storage.data import Storage
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import MAX_AVAILABLE_OUTPUT
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.running import running
from opfstudy.grid.totals import rates


def held_by_units(reserves: Reserves, network: Network, point: Point) -> list[Array]:
    """For each reserve in order, by period and unit."""
    held = []
    for side in reserves.sides(network):
        room = _room(side, network, point)
        if side.has_rival_products:
            held += _shared_out(side, room, amounts(side.reserves, network.periods))
            continue
        for reserve, holders in zip(side.reserves, side.holders, strict=True):
            held.append(np.zeros_like(room))
            within = [
                side.ramps.get(g, np.inf) * reserve.tier.hours for g in holders
            ]  # NaN for no ramp in no limited time
            held[-1][:, holders] = np.fmin(room[:, holders], within)
    return held


def fixed_ends(direction: Direction, network: Network) -> Array:
    """By period and unit: the capacity, or the negative of the least output. For a committable unit it is zero."""
    ends = network.capacities if direction == "up" else -network.output_limits[0]
    ends[:, list(network.committable)] = 0.0
    return ends


def energy_room(direction: Direction, network: Network, g: int, stored: Any) -> Any:
    """What a store could still give or take at its bus, with this energy in it."""
    store = Storage.of(network).by_unit[network.generators[g].id]
    if direction == "up":
        return (stored - store.energy.low) * store.discharge_efficiency
    return (store.energy.high - stored) / store.charge_efficiency


def _room(side: Side, network: Network, point: Point) -> Array:
    """How far each unit can move. A committable unit counts with its maximum available output (Ali 1990, 4.21-4.28)."""
    is_up, committable = side.direction == "up", list(network.committable)
    room = fixed_ends(side.direction, network) + (-point.p if is_up else point.p)
    if committable and is_up:
        room[:, committable] += rates(network, point, MAX_AVAILABLE_OUTPUT)
    elif committable:
        room[:, committable] -= (network.ranges_when_on[0] * running(network, point))[:, committable]
    for n, g in enumerate(Storage.of(network).at(network)):
        if g in side.durations:
            energy = np.asarray(energy_room(side.direction, network, g, point["stored"][:, n]))
            room[:, g] = np.minimum(room[:, g], energy / side.durations[g])
    return room if side.is_plain else room.clip(min=0)


def _shared_out(side: Side, room: Array, least: Array) -> list[Array]:
    """Rival products get the shares with the least shortfall, by a linear program with a block for each period."""
    from scipy.optimize import linprog  # slow to import

    shares, limits, count = side.shares, list(side.limits_of_units()), len(side.reserves)
    counted = [side.counted(n) for n in range(count)]
    entries = [(1.0, row, s) for row, (_, _, own) in enumerate(limits) for s in own]
    entries += [(-1.0, len(limits) + n, s) for n, own in enumerate(counted) for s in (*own, len(shares) + n)]
    values, *places = zip(*entries, strict=True)
    most = np.zeros((len(room), len(limits)))
    for row, (g, hours, _) in enumerate(limits):
        most[:, row] = np.nan_to_num(room[:, g]) if hours == np.inf else side.ramps[g] * hours
    found = linprog(
        np.tile(np.repeat([0.0, 1.0], [len(shares), count]), len(room)),
        A_ub=kron(eye_array(len(room)), coo_array((values, places))),
        b_ub=np.hstack([most, -np.broadcast_to(least, (len(room), count))]).ravel(),
    ).x.reshape(len(room), -1)
    held = [np.zeros_like(room) for _ in counted]
    for by_unit, own in zip(held, counted, strict=True):
        for s in own:
            by_unit[:, shares[s][1]] += found[:, s]
    return held
