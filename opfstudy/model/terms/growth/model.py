"""Each load may grow while |Q| ≤ rho P (Pourakbari-Kasmaei 2015, equations 182-190)."""

from collections.abc import Callable

import numpy as np
from pyomo.core import ConstraintList, Param, quicksum, sqrt

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.model.block import PeriodBlock
from opfstudy.model.parameters import parameter, point_variables
from opfstudy.model.terms.growth.data import Growth, growing


def add_variables(growth: Growth, block: PeriodBlock, network: Network) -> None:
    """The bounds keep the sign of Q, so |Q| is that sign times Q."""
    buses = np.flatnonzero(growing(network)).tolist()

    def by_bus(name: str, read: Callable[[Network], Array]) -> Param:
        return parameter(block, name, buses, lambda problem: read(problem.network)[:, buses])

    added_p, added_q = point_variables(block, "added_p", buses), point_variables(block, "added_q", buses)
    load_p = by_bus("load_p", lambda network: network.demand.real)
    load_q = by_bus("load_q", lambda network: network.demand.imag)
    sign = by_bus("load_sign", lambda network: np.where(network.demand.imag >= 0, 1.0, -1.0))
    rho = by_bus("load_rho", lambda network: Growth.of(network).max_q_per_p(network))
    block.grown_power_factors = ConstraintList()
    apparent = []
    for i in buses:
        p, q = load_p[i] + added_p[i], load_q[i] + added_q[i]
        block.add_load(i, added_p[i], added_q[i])
        block.grown_power_factors.add(sign[i] * q - rho[i] * p <= 0)
        apparent.append(sqrt(p**2 + q**2))
    block.rates["load"] = [network.base_mva * quicksum(apparent)]
