"""In each period, the units of a region emit at most its limit (Pourakbari-Kasmaei 2015, equations 102-105)."""

import numpy as np
from pyomo.core import quicksum

from opfstudy.features.emission_limits.data import EmissionLimits
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock
from opfstudy.model.limits import at_most, total_at_most
from opfstudy.model.rates import rates


def add_constraints(feature: EmissionLimits, block: PeriodBlock, network: Network) -> None:
    emitted = {}
    for limit in feature.limits:
        by_unit = rates(block, network, limit.quantity)
        emitted[limit.name] = quicksum(by_unit[g] for g in network.units_in(limit.buses))
    at_most(block, "emission_limits", emitted, most=_most, size=_most)
    if capped := [feature.limits[n].name for n in feature.caps]:
        terms = {name: network.period_hours * emitted[name] for name in capped}
        total_at_most(block, "emission_caps", terms, most=_caps, size=_caps)


def _most(problem: Problem) -> Array:
    return EmissionLimits.of(problem.network).most(problem.network)


def _caps(problem: Problem) -> Array:
    return np.array(list(EmissionLimits.of(problem.network).caps.values()))
