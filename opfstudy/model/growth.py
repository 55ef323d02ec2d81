"""Loads that may grow, and balances that may be missed."""

from typing import Any

import numpy as np
from pyomo.core import Block, ConstraintList, NonNegativeReals, Var, quicksum, sqrt

from opfstudy.grid.problem import Problem
from opfstudy.model.tuning import part


def grow_loads(block: Block, problem: Problem) -> None:
    """Each load may grow while |Q| ≤ rho P (Pourakbari-Kasmaei 2015, 183-190). The bounds keep the sign of Q."""
    growing = np.flatnonzero(problem.limits["added_p"][1]).tolist()
    block.added_p, block.added_q = part(block, "added_p", growing), part(block, "added_q", growing)
    block.power_factors = ConstraintList()
    block.grown = []
    for i in growing:
        load = problem.network.buses[i].load
        p, q = load.real + block.added_p[i], load.imag + block.added_q[i]
        block.power_factors.add((q if load.imag >= 0 else -q) - float(problem.reactive_ratios[i]) * p <= 0)
        block.injections.append((i, -block.added_p[i], -block.added_q[i]))
        block.grown.append((p, q))


def apparent_load(block: Block) -> Any:
    """The sum of the growing loads' apparent powers (Pourakbari-Kasmaei 2015, 182 and 186)."""
    return quicksum(sqrt(p**2 + q**2) for p, q in block.grown)


def allow_shortage(block: Block, problem: Problem) -> None:
    """Active and reactive power that may appear or vanish at any bus. Its sum measures infeasibility."""
    buses = range(len(problem.network.buses) if problem.shortage_price else 0)
    block.shortage = Var(buses, range(4), domain=NonNegativeReals)
    for i in buses:
        more_p, less_p, more_q, less_q = (block.shortage[i, n] for n in range(4))
        block.injections.append((i, more_p - less_p, more_q - less_q))
