"""One variable `built` for all periods, which limits each element in every period:

    P(t) ≤ availability(t) · (existing + built),    E(t) ≤ existing + hours · built,    |flow(t)| ≤ existing + built

The network has each element at its largest, so the rows are written with what is left `unbuilt` of that.
"""

from functools import partial

import numpy as np
from pyomo.core import ConstraintList, Integers, NonNegativeReals, Var, quicksum

from opfstudy.features.dc_lines.data import DcLines
from opfstudy.features.reserves.data import Reserves
from opfstudy.features.sizes.data import Size, Sizes
from opfstudy.features.storage.data import Storage
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import BUILT
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock, Value
from opfstudy.model.parameters import parameter, point_variables, shared_variables


def add_variables(sizes: Sizes, block: PeriodBlock, network: Network) -> None:
    built = (shared_variables if sizes.are_open else point_variables)(block, BUILT, range(len(sizes.sizes)))
    block.penalties.append(quicksum(size.investment / sizes.hours * built[n] for n, size in enumerate(sizes.sizes)))
    block.sizing = ConstraintList()
    if block.is_master and not block.index():
        stepped = [n for n, size in enumerate(sizes.sizes) if size.is_in_steps]
        block.whole_steps = Var(stepped, domain=Integers)
        for n in stepped:
            block.whole_steps[n].bounds = [round(end / sizes.sizes[n].step) for end in sizes.sizes[n].bounds]
            block.sizing.add(built[n] - sizes.sizes[n].step * block.whole_steps[n] == 0)
    units = {n: g for n, size in _open(sizes, "unit") if (g := network.unit_position.get(size.element)) is not None}
    shares = parameter(block, "available_share", units, partial(_available_shares, list(units.values())))
    block.sized_output = {
        g: shares[n] * sizes.sizes[n].high_share * (sizes.sizes[n].existing + built[n]) for n, g in units.items()
    }
    for n, size in _open(sizes, "unit", "energy of"):
        if (g := network.unit_position.get(size.element)) is not None:
            _note_unbuilt(block, g, size, size.added - built[n])
    if units and network.feature(Reserves):
        _add_unbuilt_capacities(block, list(units.values()))
    for n, size in _open(sizes, "branch"):
        if (k := network.branch_position.get(size.element)) is not None:
            share = (size.existing + built[n]) / (size.existing + size.added)
            block.rating_shares[k] = block.rating_shares.get(k, 1) * share


def add_constraints(sizes: Sizes, block: PeriodBlock, network: Network) -> None:
    built, stores = block.model().period[0].component(BUILT), Storage.of(network).at(network)
    for n, size in _open(sizes, "unit"):
        if (g := network.unit_position.get(size.element)) is not None:
            _limit_unit(block, network, g, size, unbuilt=size.added - built[n])
    for n, (g, store) in enumerate(stores.items()):
        if ("energy", g) in block.unbuilt:
            block.sizing.add(block.stored[n] + block.unbuilt["energy", g] <= store.energy.high)
    for n, size in _open(sizes, "energy of"):
        if size.low_share > 0 and (g := network.unit_position.get(size.element)) in stores:
            block.sizing.add(block.stored[list(stores).index(g)] - size.low_share * built[n] >= 0)
    lines = {line.id: (k, line) for k, line in enumerate(DcLines.of(network).lines)}
    for n, size in (each for each in _open(sizes, "DC line") if each[1].element in lines):
        (k, line), unbuilt = lines[size.element], size.added - built[n]
        block.sizing.add(block.dc_forward[k] + size.high_share * unbuilt <= line.p.high)
        if size.low_share > 0:
            block.sizing.add(block.dc_forward[k] - size.low_share * built[n] >= 0)
        elif size.low_share:
            flow = block.dc_forward[k] - (1 - line.loss_share) * block.dc_backward[k]
            block.sizing.add(flow + size.low_share * unbuilt >= line.p.low)


def _open(sizes: Sizes, *kinds: str) -> list[tuple[int, Size]]:
    return [(n, size) for n, size in enumerate(sizes.sizes) if size.of in kinds and not size.is_held]


def _available_shares(units: list[int], problem: Problem) -> Array:
    network = problem.network
    return network.ranges_when_on[1][:, units] / np.array([network.generators[g].p.high for g in units])


def _note_unbuilt(block: PeriodBlock, g: int, size: Size, unbuilt: Value) -> None:
    if size.of == "energy of" or size.hours:
        block.unbuilt["energy", g] = (size.hours or size.high_share) * unbuilt
    if size.low_share < 0:
        block.unbuilt["down", g] = -size.low_share * unbuilt


def _add_unbuilt_capacities(block: PeriodBlock, units: list[int]) -> None:
    """A unit's room upwards ends at its size, or at any lower limit that it has."""
    block.unbuilt_capacity = Var(units, domain=NonNegativeReals)
    block.helpers.append(block.unbuilt_capacity)
    largest = parameter(block, "largest_capacity", units, lambda problem: problem.network.capacities[:, units])
    for g in units:
        block.unbuilt["up", g] = unbuilt = block.unbuilt_capacity[g]
        block.sizing.add(block.max_available_output.get(g, largest[g]) - unbuilt - block.sized_output[g] <= 0)


def _limit_unit(block: PeriodBlock, network: Network, g: int, size: Size, unbuilt: Value) -> None:
    """A store does not charge and discharge at once, so one row holds their sum within its power."""
    unit, stores = network.generators[g], list(Storage.of(network).at(network))
    if g in stores and unit.p.low == -unit.p.high and g not in network.unit_schedule.with_own_range:
        block.sizing.add(block.charge[stores.index(g)] + block.discharge[stores.index(g)] - block.sized_output[g] <= 0)
    else:
        block.sizing.add(block.p[g] - block.sized_output[g] <= 0)
        if size.low_share > 0:
            block.sizing.add(block.p[g] - size.low_share * (size.added - unbuilt) >= 0)
        elif size.low_share:
            block.sizing.add(block.p[g] + size.low_share * unbuilt >= unit.p.low)
    if size.mvar_share and network.formulation == "ac":
        block.sizing.add(block.q[g] + size.mvar_share * unbuilt <= unit.q.high)
        block.sizing.add(block.q[g] - size.mvar_share * unbuilt >= unit.q.low)
