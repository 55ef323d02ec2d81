"""The units of one period: their outputs, and their curves as expressions."""

from typing import Any

from pyomo.core import Block, ConstraintList, VarList, exp, quicksum

from opfstudy.grid.curves import Curve, Smooth
from opfstudy.grid.network import Network
from opfstudy.model.tuning import variable


def add_units(block: Block, network: Network) -> None:
    units = range(len(network.generators))
    block.p = variable(block, units, lambda problem: problem.network.limits["p"])
    block.q = variable(block, units, lambda problem: problem.network.limits["q"])
    block.offers = VarList()
    block.offer_lines = ConstraintList()


def unit_rates(block: Block, network: Network, quantity: str) -> list[Any]:
    """Each unit's hourly cost, emission or named pollutant."""
    rates = []
    for g, unit in enumerate(network.generators):
        terms = [_value(block, curve, block.p[g]) for curve in unit.curves(quantity)]
        if quantity == "cost" and unit.reactive_cost:
            terms.append(_value(block, unit.reactive_cost, block.q[g]))
        rates.append(quicksum(terms))
    return rates


def _value(block: Block, curve: Curve, output: Any) -> Any:
    """A smooth curve as it is written, and a convex offer as a variable that lies above all its lines."""
    if isinstance(curve, Smooth):
        polynomial = quicksum(c * output**n for n, c in enumerate(curve.coefficients) if c)
        return polynomial + curve.exp_scale * exp(curve.exp_rate * output) if curve.exp_scale else polynomial
    # Measured in its steepest slope, the variable is as large as an output, which keeps Ipopt well scaled.
    scale = max(abs(slope) for slope, _ in curve.lines) or 1.0
    offer = block.offers.add()
    for slope, intercept in curve.lines:
        block.offer_lines.add(offer - slope / scale * output >= intercept / scale)
    return scale * offer
