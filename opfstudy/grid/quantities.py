"""Cost, emission, losses and reactive output at a point, from the true curves."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.grid.curves import Array, Smooth
from opfstudy.grid.flows import losses
from opfstudy.grid.network import Network
from opfstudy.grid.pieces import Piece, cheapest_piece
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.grid.solution import Point


def rates(network: Network, point: Point, quantity: str) -> Array:
    """The hourly rate of a quantity by period and unit. Losses and the loads have a single column."""
    if quantity == "losses":
        return losses(network, point)[:, None] * network.base_mva
    if quantity == "load":
        growing = network.demand.real > 0
        return (abs(network.demand + point.added_load) * growing).sum(axis=1, keepdims=True) * network.base_mva
    if quantity == "shed":
        return -point.added_p.sum(axis=1, keepdims=True) * network.base_mva
    if quantity == "reactive":
        return point.q * network.base_mva
    values = np.zeros_like(point.p)
    for g, unit in enumerate(network.generators):
        values[:, g] = unit.rate(quantity, point.p[:, g], None if point.pieces is None else point.pieces[:, g])
        if quantity == "cost" and unit.reactive_cost:
            values[:, g] += unit.reactive_cost(point.q[:, g])
    return values


def pieces_in_use(network: Network, point: Point, g: int) -> list[Piece]:
    """The operating piece of a unit in each period."""
    pieces = network.generators[g].pieces
    return [pieces[k] for k in (cheapest_piece(pieces, point.p[:, g]) if point.pieces is None else point.pieces[:, g])]


def total(network: Network, point: Point, quantity: str) -> float:
    """A quantity over all units and the whole schedule."""
    return float(rates(network, point, quantity).sum() * network.period_hours)


def cap_rates(network: Network, point: Point) -> Array:
    """The hourly emission under each cap, by period and cap."""
    by_unit = {quantity: rates(network, point, quantity) for quantity in {cap.quantity for cap in network.caps}}
    sums = [by_unit[cap.quantity][:, network.units_in(cap.buses)].sum(axis=1) for cap in network.caps]
    return np.reshape(sums, (-1, len(point.p))).T


def cap_limits(network: Network) -> Array:
    """The most hourly emission, by period and cap."""
    return np.reshape([np.broadcast_to(cap.most, network.periods) for cap in network.caps], (-1, network.periods)).T


def headroom(network: Network, point: Point) -> Array:
    """The spinning reserve that is held, by period and reserve."""
    held = [each.capacity - point.p[:, each.units].sum(axis=1) for each in network.spinning]
    return np.reshape(held, (-1, len(point.p))).T


def least_headroom(network: Network) -> Array:
    return np.reshape([each.least for each in network.spinning], (-1, network.periods)).T


def magnitude(limits: ArrayLike) -> Array:
    """What a violation of these limits is measured against, since they have no per-unit base."""
    size = np.abs(np.asarray(limits, dtype=float))
    return np.where(np.isfinite(size) & (size > 0), size, 1.0)


def objective_rates(problem: Problem, point: Point) -> Array:
    """The objective by period."""
    parts = (weight * rates(problem.network, point, name) for name, weight in problem.objective.items())
    return sum((part.sum(axis=1) for part in parts), np.zeros(len(point.p)))


def objective_value(problem: Problem, point: Point) -> float:
    return float(objective_rates(problem, point).sum())


def average_objective(problem: Problem, point: Point) -> float:
    """The scale for penalties: the size of the objective's terms per unit of demand, or 1 if either is zero.

    Sizes are added, so that income does not cancel cost.
    """
    terms = (weight * rates(problem.network, point, name) for name, weight in problem.objective.items())
    size, demand = sum(float(abs(term).sum()) for term in terms), float(abs(problem.network.demand).sum())
    return size / demand if size and demand else 1.0


def least_cost_rate(network: Network) -> float:
    """What no dispatch costs less than in an hour: every unit at its own cheapest, whatever the demand."""
    curves = [(piece.cost, piece.p) for unit in network.generators for piece in unit.pieces]
    curves += [(unit.reactive_cost, unit.q) for unit in network.generators]
    return sum(curve.least(*within) for curve, within in curves if curve)


def has_concave_curves(problem: Problem) -> bool:
    """Whether a curve that is minimised or limited bends down, so that a stationary point may be a maximum.

    A negative weight turns a curve upside down, so that it counts if it bends up, as losses do.
    """
    network = problem.network
    maximised = {name for name, weight in problem.objective.items() if np.min(weight) < 0}
    minimised = {name for name, weight in problem.objective.items() if np.max(weight) >= 0}
    held_down = {*minimised, *problem.budgets, *(cap.quantity for cap in network.caps)}
    return (
        "losses" in maximised
        or any(curve.bends_down(*within) for curve, within in _smooth_curves(network, held_down))
        or any(_upside_down(curve).bends_down(*within) for curve, within in _smooth_curves(network, maximised))
    )


def _smooth_curves(network: Network, quantities: set[str]) -> Iterator[tuple[Smooth, Range]]:
    """The units' smooth curves of these quantities, each with the range in which it holds."""
    for unit in network.generators:
        curves = [(curve, piece.p) for name in quantities for piece in unit.pieces for curve in piece.curves(name)]
        if unit.reactive_cost and "cost" in quantities:
            curves.append((unit.reactive_cost, unit.q))
        yield from ((curve, within) for curve, within in curves if isinstance(curve, Smooth))


def _upside_down(curve: Smooth) -> Smooth:
    return Smooth(tuple(-c for c in curve.coefficients), exp_scale=-curve.exp_scale, exp_rate=curve.exp_rate)
