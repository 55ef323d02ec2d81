"""Loads that may grow or be shed, and balances that may be missed."""

from typing import Any

import numpy as np
from pyomo.core import Block, ConstraintList, NonNegativeReals, Var, quicksum, sqrt

from opfstudy.grid.problem import Problem
from opfstudy.model.tuning import part


def vary_loads(block: Block, problem: Problem, period: int) -> None:
    varying = np.flatnonzero(np.ptp(problem.limits["added_p"], axis=0)).tolist()
    block.added_p, block.added_q = part(block, "added_p", varying), part(block, "added_q", varying)
    block.injections += [(i, -block.added_p[i], -block.added_q[i]) for i in varying]
    block.power_factors = ConstraintList()
    if problem.shedding:
        _shed(block, problem, period)
    else:
        _grow(block, problem)


def _grow(block: Block, problem: Problem) -> None:
    """Each load may grow while |Q| ≤ rho P (Pourakbari-Kasmaei 2015, 183-190). The bounds keep the sign of Q."""
    block.grown = []
    for i in block.added_p:
        load = problem.network.buses[i].load
        p, q = load.real + block.added_p[i], load.imag + block.added_q[i]
        block.power_factors.add((q if load.imag >= 0 else -q) - float(problem.reactive_ratios[i]) * p <= 0)
        block.grown.append((p, q))


def _shed(block: Block, problem: Problem, period: int) -> None:
    """Each load may shrink to nothing, at its own power factor."""
    for i in block.added_p:
        block.power_factors.add(block.added_q[i] == float(problem.load_ratios[period, i]) * block.added_p[i])
        if (load := max(problem.network.demand[period, i].real, 0)) < -problem.limits["added_p"][0, i]:
            block.power_factors.add(block.added_p[i] >= -float(load))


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
