"""P = discharge - charge, and E(t) = retained · E(t-1) + hours (ηc charge - discharge / ηd + inflow - spill).

E is the state of charge. Simultaneous charge and discharge is left to the search to rule out.
"""

from math import inf
from typing import Any

import numpy as np
from pyomo.core import ConstraintList

from opfstudy.features.storage.data import STORED, Storage, Store
from opfstudy.grid.curves import Array, Curve, Piecewise
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock, SoftBound
from opfstudy.model.limits import RULE
from opfstudy.model.names import Names
from opfstudy.model.parameters import parameter, point_variables, variable


def add_variables(storage: Storage, block: PeriodBlock, network: Network) -> None:
    """`began` is the energy before the first period. A cyclic store passes it on through all periods."""
    numbers = range(len(storage.at(network)))
    for name in ("charge", "discharge", "spill", "stored"):
        point_variables(block, name, numbers)
    for n, g in enumerate(storage.at(network)):
        if _pays_only_to_discharge(network.generators[g].cost) and not network.has_segments[g]:
            block.priced_outputs[g] = block.discharge[n]
    block.helpers.append(variable(block, "began", numbers, _starts))
    block.rates[STORED] = list(block.stored.values())
    block.soft_bounds += [SoftBound(energy, RULE) for energy in block.stored.values()]
    parameter(block, "inflow", numbers, lambda problem: Storage.of(problem.network).inflows(problem.network))
    if any(store.final_value for store in storage.by_unit.values()):
        values = parameter(block, "final_value", numbers, lambda each: Storage.of(each.network).values(each.network))
        block.penalties += [-values[n] * block.stored[n] for n in numbers]


def _pays_only_to_discharge(cost: Curve | None) -> bool:
    """Such a cost is put on the discharge. On the net output, charging at once would escape it, and need a search."""
    return isinstance(cost, Piecewise) and not cost.kinked and cost.lines[0][0] == 0 and cost.points[1][0] >= 0


def add_constraints(storage: Storage, block: PeriodBlock, network: Network) -> None:
    max_gap = parameter(block, "cyclic_gap", [0], _cyclic_gap)[0]
    block.stores = ConstraintList()
    for n, (g, store) in enumerate(storage.at(network).items()):
        block.stores.add(block.p[g] == block.discharge[n] - block.charge[n])
        if store.start is None:
            block.stores.add((-max_gap, block.stored[n] - block.began[n], max_gap))


def add_initial_link(storage: Storage, block: PeriodBlock, network: Network) -> None:
    for n, store in enumerate(storage.at(network).values()):
        _add_energy_balance(block, n, store, before=block.began[n], hours=network.period_hours)


def add_link(storage: Storage, before: PeriodBlock, block: PeriodBlock, network: Network) -> None:
    for n, store in enumerate(storage.at(network).values()):
        _add_energy_balance(block, n, store, before=before.stored[n], hours=network.period_hours)
        if store.start is None:
            block.stores.add(block.began[n] == before.began[n])


def names(storage: Storage, block: PeriodBlock, network: Network) -> Names:
    ids = [network.generators[g].id for g in storage.at(network)]
    variables = {"charge_mw": block.charge, "discharge_mw": block.discharge, "energy_mwh": block.stored}
    return {name: {store: network.base_mva * own[n] for n, store in enumerate(ids)} for name, own in variables.items()}


def _add_energy_balance(block: PeriodBlock, n: int, store: Store, *, before: Any, hours: float) -> None:
    gain = store.charge_efficiency * block.charge[n] - block.discharge[n] / store.discharge_efficiency - block.spill[n]
    block.stores.add((block.stored[n] - store.retained(hours) * before - hours * gain, hours * block.inflow[n]))


def _starts(problem: Problem) -> Array:
    """The bounds of the initial energy. A cyclic store needs none, since its final energy has them."""
    stores = Storage.of(problem.network).at(problem.network).values()
    return np.transpose([store.start or (-inf, inf) for store in stores])[:, None]


def _cyclic_gap(problem: Problem) -> Array:
    """How far the energy may lie from where it began: anywhere, but for the last period."""
    max_gap = np.full((problem.network.periods, 1), inf)
    max_gap[-1] = 0.0
    return max_gap
