"""Cost, emission and other rates as Pyomo expressions: the model's counterpart of `grid.totals`."""

from typing import Any

import numpy as np
from pyomo.core import ConstraintList, VarList, exp, quicksum, sin

from opfstudy.grid.curves import Array, Curve, Smooth
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import QUANTITIES
from opfstudy.grid.ranges import Range
from opfstudy.grid.segments import UnitCurves
from opfstudy.model.block import PeriodBlock
from opfstudy.model.parameters import parameter
from opfstudy.model.quantities import quantity_file
from opfstudy.model.splines import spline_value


class EpigraphRates:
    """The master's epigraph variables, one for each nonlinear rate. The search adds the cuts that bound them."""

    def __init__(self, block: PeriodBlock) -> None:
        block.epigraph_rates = self._variables = VarList()
        self.rates: dict[int, dict[str, Any]] = {}  # by unit and quantity

    def rate(self, g: int, quantity: str) -> Any:
        return self.rates.setdefault(g, {}).setdefault(quantity, self._variables.add())


def add_rates(block: PeriodBlock) -> None:
    block.is_master = getattr(block.model(), "is_master", False)
    # Otherwise, the feature that gives units several segments says how they are written.
    block.segments = EpigraphRates(block) if block.is_master else None
    block.offers = VarList()
    block.offer_lines = ConstraintList()
    block.helpers.append(block.offers)


def weighted_rates(block: PeriodBlock, problem: Problem) -> list[Any]:
    """A period's terms of the objective: each rate times its weight."""
    by_quantity = {quantity: rates(block, problem.network, quantity) for quantity in problem.objective}
    terms = [rate for own in by_quantity.values() for rate in own]
    widths = {quantity: len(own) for quantity, own in by_quantity.items()}

    def read(problem: Problem) -> Array:
        periods = problem.network.periods
        weights = [np.broadcast_to(problem.objective[name], (periods, width)) for name, width in widths.items()]
        return np.hstack(weights)

    if not terms:
        return []
    weight = parameter(block, "weight", range(len(terms)), read)
    weighted = [weight[n] * term for n, term in enumerate(terms)]
    if block.penalties and "cost" in problem.objective:
        of_money = parameter(block, "weight_of_money", [0], lambda problem: problem.weight_of_money)[0]
        weighted += [of_money * penalty for penalty in block.penalties]
    return weighted


def rates(block: PeriodBlock, network: Network, quantity: str) -> list[Any]:
    """A quantity's hourly rate in one period, by unit; losses are one rate. Written when first asked for."""
    if quantity not in block.rates:
        block.rates[quantity] = _rate_expressions(block, network, quantity)
    return block.rates[quantity]


def _rate_expressions(block: PeriodBlock, network: Network, quantity: str) -> list[Any]:
    if quantity in QUANTITIES:
        expression = QUANTITIES[quantity].expression or vars(quantity_file(quantity))["rates"]
        return list(expression(block, network))
    if quantity == "emission":
        by_pollutant = [rates(block, network, name) for name in network.pollutants]
        return [quicksum(each[g] for each in by_pollutant) for g in range(len(network.generators))]
    by_unit, added = [], [own(quantity) for own in block.added_rates]
    for g, (unit, curves) in enumerate(zip(network.generators, network.unit_curves, strict=True)):
        if _depends_on_segment(curves, quantity) or (block.is_master and not curves.is_polynomial(quantity, 1)):
            terms = [block.segments.rate(g, quantity)]
        else:
            output = block.priced_outputs.get(g, block.p[g]) if quantity == "cost" else block.p[g]
            terms = [
                _value(block, curve, output, block.running.get(g)) for curve in curves.segments[0].curves(quantity)
            ]
        if quantity == "cost" and unit.reactive_cost:
            terms.append(_value(block, unit.reactive_cost, block.q[g], block.running.get(g)))
        if quantity == "cost" and g in network.added_prices:
            terms.append(block.added_price[g] * block.p[g])
        terms += [own[g] for own in added if g in own]
        by_unit.append(quicksum(terms))
    return by_unit


def _depends_on_segment(curves: UnitCurves, quantity: str) -> bool:
    """Unless one convex curve holds on all of a unit's segments, a search must know which one the unit is on."""
    first, *others = (segment.curves(quantity) for segment in curves.segments)
    if any(other != first for other in others) or any(curve.kinked for curve in first):
        return True
    return curves.discrete and any(isinstance(curve, Smooth) and curve.concave for curve in first)


def smooth_value(curve: Smooth, output: Any, within: Range | None = None) -> Any:
    """The curve as an expression. Between adjacent valve points, the valve term is a plain sine of known sign."""
    value = quicksum(c * output**n for n, c in enumerate(curve.coefficients) if c)
    if curve.exp_scale:
        value += curve.exp_scale * exp(curve.exp_rate * output)
    if curve.convex_term:
        value += spline_value(curve.convex_term, output)
    if within and curve.valve_amplitude:
        value += curve.signed_amplitude(within) * sin(curve.valve_rate * (output - curve.valve_origin))
    return value


def _value(block: PeriodBlock, curve: Curve, output: Any, on: Any) -> Any:
    """A smooth curve as an expression, and a convex piecewise-linear offer as an epigraph variable.

    A unit that may be off has a variable `on`. While that is zero, so is its output, and so must the value be.
    """
    if isinstance(curve, Smooth):
        value = smooth_value(curve, output)
        return value if on is None else value + float(curve(np.zeros(()))) * (on - 1)
    # Scaled by its steepest slope, the variable is as large as an output, which keeps Ipopt well scaled.
    scale = max(abs(slope) for slope, _ in curve.lines) or 1.0
    offer = block.offers.add()
    for slope, intercept in curve.lines:
        if on is None:
            block.offer_lines.add(offer - slope / scale * output >= intercept / scale)
        else:
            block.offer_lines.add(offer - slope / scale * output - intercept / scale * on >= 0)
    return scale * offer
