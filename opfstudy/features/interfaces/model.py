"""min ≤ Σ weight · term ≤ max."""

from math import inf
from typing import Any

import numpy as np
from pyomo.core import quicksum

from opfstudy.features.interfaces.data import Interface, Interfaces, Term
from opfstudy.grid.network import Network
from opfstudy.model.block import PeriodBlock
from opfstudy.model.build import active_flows
from opfstudy.model.limits import at_most


def add_constraints(interfaces: Interfaces, block: PeriodBlock, network: Network) -> None:
    """A lower limit is written as an upper limit on the negated sum."""
    sums = {each.name: _sum(each, block, network) for each in interfaces.interfaces}
    upper = {each.name: sums[each.name] for each in interfaces.interfaces if each.limits.high < inf}
    lower = {each.name: -sums[each.name] for each in interfaces.interfaces if each.limits.low > -inf}
    if upper:
        at_most(block, "interface_maxima", upper, most=lambda problem: _finite_ends(problem.network, end=1))
    if lower:
        at_most(block, "interface_minima", lower, most=lambda problem: -_finite_ends(problem.network, end=0))


def _finite_ends(network: Network, end: int) -> Any:
    limits = np.array([each.limits[end] for each in Interfaces.of(network).interfaces])
    return limits[np.isfinite(limits)]


def _sum(interface: Interface, block: PeriodBlock, network: Network) -> Any:
    return quicksum(term.weight * _value(term, n, block, network) for term, n in interface.located(network))


def _value(term: Term, position: int, block: PeriodBlock, network: Network) -> Any:
    if term.kind == "output":
        return block.p[position]
    if term.kind == "angle":
        return block.va[position]
    at_from, at_to = active_flows(block, network, position)
    return at_from if term.kind == "from" else at_to
