"""The units of each reserve hold at least its amount (Ali 1990, equations 4.24 and 4.27).

A unit's room is how far it lies from its capacity, or from its least output. Where every unit counts with all of that,
one row sums the rooms. Otherwise each unit has a variable for each tier, and those keep within its room, its ramp and,
for a store, its energy.
"""

from functools import partial
from math import inf

import numpy as np
from pyomo.core import ConstraintList, NonNegativeReals, Var, quicksum

from opfstudy.features.reserves.data import Direction, Reserves, Side
from opfstudy.features.reserves.holding import energy_room, fixed_ends
from opfstudy.features.storage.data import Storage
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock, Value
from opfstudy.model.limits import at_most
from opfstudy.model.parameters import parameter


def add_constraints(reserves: Reserves, block: PeriodBlock, network: Network) -> None:
    held: list[Value] = []
    for side in reserves.sides(network):
        if side.is_plain:
            held += [quicksum(_moving_room(side, block, g) for g in units) for units in side.holders]
        else:
            held += _add_shares(side, block, network)
    if reserves.short_price < inf:
        short = _helpers(block, "reserve_short", len(held))
        held = [own + lacking for own, lacking in zip(held, short, strict=True)]
        block.penalties.append(reserves.short_price * quicksum(short))
    names = map(str, reserves.in_order(network))
    at_most(block, "reserves", {name: -own for name, own in zip(names, held, strict=True)}, most=_limits)


def _helpers(block: PeriodBlock, name: str, count: int) -> list[Value]:
    block.add_component(name, variables := Var(range(count), domain=NonNegativeReals))
    block.helpers.append(variables)
    return list(variables.values())


def _moving_room(side: Side, block: PeriodBlock, g: int) -> Value:
    """A unit's room, less its part in `fixed_ends`."""
    if side.direction == "up":
        return block.max_available_output.get(g, 0.0) - block.p[g] - block.unbuilt.get(("up", g), 0)
    least = block.least_on[g] * block.running[g] if g in block.max_available_output else 0
    return block.p[g] - least - block.unbuilt.get(("down", g), 0)


def _add_shares(side: Side, block: PeriodBlock, network: Network) -> list[Value]:
    shares, units = _helpers(block, f"reserve_{side.direction}", len(side.shares)), sorted({g for _, g in side.shares})
    ends = parameter(block, f"end_{side.direction}", units, partial(_fixed_ends, side.direction, units))
    block.add_component(f"room_{side.direction}", rows := ConstraintList())
    stores = list(Storage.of(network).at(network))
    for g, hours, own in side.limits_of_units():
        total = quicksum(shares[s] for s in own)
        if hours < inf:
            is_on = block.running[g] if g in network.committable else 1
            rows.add(total - side.ramps[g] * hours * is_on <= 0)
            continue
        rows.add((None, total - _moving_room(side, block, g), ends[g]))
        if g in side.durations:
            unbuilt = block.unbuilt.get(("energy", g), 0) if side.direction == "down" else 0
            energy = energy_room(side.direction, network, g, block.stored[stores.index(g)] + unbuilt)
            rows.add(side.durations[g] * total - energy <= 0)
    return [quicksum(shares[s] for s in side.counted(n)) for n in range(len(side.reserves))]


def _fixed_ends(direction: Direction, units: list[int], problem: Problem) -> Array:
    return fixed_ends(direction, problem.network)[:, units]


def _limits(problem: Problem) -> Array:
    network, fixed = problem.network, []
    for side in Reserves.of(network).sides(network):
        ends = fixed_ends(side.direction, network)
        fixed += [ends[:, units if side.is_plain else []].sum(axis=1) for units in side.holders]
    return np.transpose(fixed) - Reserves.of(network).least(network)
