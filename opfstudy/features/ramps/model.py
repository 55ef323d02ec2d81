"""-down ≤ P(t) - P(t-1) ≤ up (Pourakbari-Kasmaei 2015, equations 100-101).

A unit that is absent at times has a variable `jump` beside its ramp. Bounds hold it at zero, except as the unit leaves
and as it returns.
"""

from functools import partial
from typing import Any

import numpy as np

from opfstudy.features.ramps.data import Ramps
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock
from opfstudy.model.limits import RULE, limit_rows
from opfstudy.model.parameters import variable


def add_variables(ramps: Ramps, block: PeriodBlock, network: Network) -> None:
    if absent := [g for g in ramps.at(network) if g in network.absences]:
        block.helpers.append(variable(block, "jump", absent, partial(_jumps, absent)))


def add_initial_link(ramps: Ramps, block: PeriodBlock, network: Network) -> None:
    rows = limit_rows(block, "ramps", RULE)
    for g, ramp in ramps.at(network).items():
        if ramp.initial is not None:
            fall, rise = ramp.per_hour.times(network.period_hours)
            rows.add((fall, _ramped_to(block, g, network) - ramp.initial, rise))


def add_link(ramps: Ramps, before: PeriodBlock, block: PeriodBlock, network: Network) -> None:
    rows = limit_rows(block, "ramps", RULE)
    for g, ramp in ramps.at(network).items():
        fall, rise = ramp.per_hour.times(network.period_hours)
        rows.add((fall, _ramped_to(block, g, network) - before.p[g], rise))


def _ramped_to(block: PeriodBlock, g: int, network: Network) -> Any:
    return block.p[g] - block.jump[g] if g in network.absences else block.p[g]


def _jumps(units: list[int], problem: Problem) -> Array:
    """By end, period and unit."""
    network = problem.network
    ramps = Ramps.of(network)
    places = [list(ramps.at(network)).index(g) for g in units]
    is_free = np.isinf(ramps.changes(network)[:, :, places]).all(axis=0)
    most = np.array([max(network.generators[g].p.high, ramps.at(network)[g].initial or 0.0) for g in units])
    return np.array([np.where(is_free, -most, 0.0), np.where(is_free, most, 0.0)])
