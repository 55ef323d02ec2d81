"""Cost, emission, losses and reactive output as expressions: the model's twin of `grid.quantities`."""

from typing import Any

from pyomo.core import Block, ConstraintList, VarList, quicksum

from opfstudy.grid.curves import Curve, Smooth
from opfstudy.grid.network import Network
from opfstudy.model.growth import apparent_load
from opfstudy.model.pieces import smooth_value


def add_rates(block: Block) -> None:
    block.known_rates = {}
    block.offers = VarList()
    block.offer_lines = ConstraintList()


def rates(block: Block, network: Network, quantity: str) -> list[Any]:
    """A quantity's hourly rate in one period, by unit; losses are one rate. Written when first asked for."""
    if quantity not in block.known_rates:
        block.known_rates[quantity] = _written(block, network, quantity)
    return block.known_rates[quantity]


def _written(block: Block, network: Network, quantity: str) -> list[Any]:
    if quantity == "losses":
        return [network.base_mva * block.losses]
    if quantity == "load":
        return [network.base_mva * apparent_load(block)]
    if quantity == "shed":
        return [-network.base_mva * quicksum(block.added_p.values())]
    if quantity == "reactive":
        return [network.base_mva * q for q in block.q.values()]
    if quantity == "emission":
        by_pollutant = [rates(block, network, name) for name in network.pollutants]
        return [quicksum(each[g] for each in by_pollutant) for g in range(len(network.generators))]
    by_unit = []
    for g, unit in enumerate(network.generators):
        curves = [piece.curves(quantity) for piece in unit.pieces]
        hollow = unit.in_pieces and any(isinstance(curve, Smooth) and curve.concave for curve in curves[0])
        if hollow or any(each != curves[0] or any(curve.kinked for curve in each) for each in curves):
            terms = [block.pieces.rate(g, quantity)]
        else:
            terms = [_value(block, curve, block.p[g]) for curve in curves[0]]
        if quantity == "cost" and unit.reactive_cost:
            terms.append(_value(block, unit.reactive_cost, block.q[g]))
        by_unit.append(quicksum(terms))
    return by_unit


def _value(block: Block, curve: Curve, output: Any) -> Any:
    """A smooth curve as it is written, and a convex offer as a variable that lies above all its lines."""
    if isinstance(curve, Smooth):
        return smooth_value(curve, output)
    # Measured in its steepest slope, the variable is as large as an output, which keeps Ipopt well scaled.
    scale = max(abs(slope) for slope, _ in curve.lines) or 1.0
    offer = block.offers.add()
    for slope, intercept in curve.lines:
        block.offer_lines.add(offer - slope / scale * output >= intercept / scale)
    return scale * offer
