"""The rates and totals of quantities at a point, from the true curves."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.grid.curves import Array, Smooth
from opfstudy.grid.early import as_built
from opfstudy.grid.elements import Generator, Indices
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import QUANTITIES
from opfstudy.grid.ranges import Range
from opfstudy.grid.running import while_running


def rates(network: Network, point: Point, quantity: str) -> Array:
    """A quantity's hourly rate by period and unit. Losses, and a feature's own quantities, have a single column."""
    if quantity in QUANTITIES:
        return QUANTITIES[quantity].value(network, point)
    for feature in network.features:
        if (own := feature.rates(quantity, network, point)) is not None:
            return own
    constant, linear, quadratic = network.unit_table.column(_Coefficients(quantity)).reshape(-1, 3).T
    values = constant + linear * point.p + quadratic * point.p**2
    for g in np.flatnonzero(np.isnan(constant) | network.has_segments).tolist():
        chosen = None if point.segments is None else point.segments[:, g]
        values[:, g] = network.unit_curves[g].rate(quantity, point.p[:, g], chosen)
        if quantity == "cost" and (reactive_cost := network.generators[g].reactive_cost):
            values[:, g] += reactive_cost(point.q[:, g])
    values = while_running(values, network, point)
    if quantity == "cost":
        for g, prices in network.added_prices.items():
            values[:, g] += prices * point.p[:, g]
    for feature in network.features:
        values += feature.added_rates(quantity, network, point)
    return values


def penalties(network: Network, point: Point) -> Array:
    """Money per hour that is no unit's cost, such as the price of unserved load, by period."""
    if Need.SHORTAGE in network.needs:  # an overload is measured against the rating as built
        network = as_built(Problem(network, {}), point).network
    return np.zeros(len(point.p)) + sum(feature.penalties(network, point) for feature in network.features)


def budgeted_rates(network: Network, point: Point, quantity: str) -> Array:
    """By period, a quantity as a trade-off counts it. The cost then has the penalties too, such as an investment."""
    return rates(network, point, quantity).sum(axis=1) + (penalties(network, point) if quantity == "cost" else 0.0)


@dataclass(frozen=True)
class _Coefficients:
    """A unit's three coefficients for a quantity, so that all such units are worked out at once. NaN if it has more."""

    quantity: str

    def __call__(self, unit: Generator) -> tuple[float, ...]:
        curves = unit.curves.segments[0].curves(self.quantity)
        if len(curves) > 1 or (unit.reactive_cost and self.quantity == "cost"):
            return (np.nan,) * 3
        curve = curves[0] if curves else Smooth(())
        if not isinstance(curve, Smooth) or curve.exp_scale or curve.kinked or curve.convex_term:
            return (np.nan,) * 3
        if len(curve.coefficients) > 3:
            return (np.nan,) * 3
        return (*curve.coefficients, 0.0, 0.0, 0.0)[:3]


def segments_in_use(network: Network, point: Point, g: int) -> Indices:
    """By period, the index of the segment that a unit is on."""
    return network.unit_curves[g].cheapest(point.p[:, g]) if point.segments is None else point.segments[:, g]


def total(network: Network, point: Point, quantity: str) -> float:
    """A quantity over all units and the whole schedule."""
    return float(rates(network, point, quantity).sum() * network.period_hours)


def magnitude(limits: ArrayLike) -> Array:
    """What a violation of these limits is measured against, since they have no per-unit base."""
    size = np.abs(np.asarray(limits, dtype=float))
    return np.where(np.isfinite(size) & (size > 0), size, 1.0)


def objective_rates(problem: Problem, point: Point) -> Array:
    """The objective by period."""
    terms = (weight * rates(problem.network, point, name) for name, weight in problem.objective.items())
    by_period = sum((term.sum(axis=1) for term in terms), np.zeros(len(point.p)))
    if problem.network.features and "cost" in problem.objective:
        by_period += problem.weight_of_money[:, 0] * penalties(problem.network, point)
    return by_period


def objective_value(problem: Problem, point: Point) -> float:
    return float(objective_rates(problem, point).sum())


def average_objective(problem: Problem, point: Point) -> float:
    """The scale for penalties: the size of the objective's terms per unit of demand, or 1 if either is zero.

    Sizes are added, so that income does not cancel cost.
    """
    terms = (weight * rates(problem.network, point, name) for name, weight in problem.objective.items())
    size, demand = sum(float(abs(term).sum()) for term in terms), float(abs(problem.network.demand).sum())
    rewards = (-float(np.min(weight)) for weight in problem.objective.values())  # of what may well be zero here
    return max(size / demand if size and demand else 1.0, *rewards, 0.0)


def marginal_scale(problem: Problem) -> float:
    """What one per unit of output usually adds to the objective: the median over the units to which it adds any."""
    network = problem.network
    peak_demand = float(abs(network.net_demand).sum(axis=1).max()) or 1.0
    slopes = np.zeros(len(network.generators))
    for name, weight in problem.objective.items():
        if name in QUANTITIES:
            slopes += np.abs(weight).max() * network.base_mva
        for g, curves in enumerate(network.unit_curves):
            ends = np.array([curves.ranges.min(), curves.ranges.max()]).clip(-peak_demand, peak_demand)
            if curves.has(name) and ends[1] > ends[0]:
                slopes[g] += np.abs(weight).max() * np.ptp(curves.rate(name, ends)) / np.ptp(ends)
    return float(np.median(slopes[slopes > 0])) if slopes.any() else 1.0


def least_cost_rates(network: Network) -> Array:
    """A lower bound on the hourly cost, by period: every unit at its own cheapest, whatever the demand."""
    least = np.zeros(network.periods)
    for g, (unit, curves) in enumerate(zip(network.generators, network.unit_curves, strict=True)):
        own = np.full(network.periods, min(each.cost.least(*each.p) if each.cost else 0.0 for each in curves.segments))
        if unit.reactive_cost:
            own += unit.reactive_cost.least(*unit.q)
        if g in network.added_prices:
            prices = network.added_prices[g]
            own += prices * np.where(prices > 0, unit.p.low, np.where(prices < 0, unit.p.high, 0.0))
        least += own.clip(max=0) if g in network.committable or g in network.absences else own
    return least


def has_concave_curves(problem: Problem) -> bool:
    """Whether a curve that is minimised or limited is concave somewhere, so that a stationary point may be a maximum.

    A negative weight negates a curve, so that it counts if it is convex, as losses are.
    """
    network = problem.network
    maximised = {name for name, weight in problem.objective.items() if np.min(weight) < 0}
    minimised = {name for name, weight in problem.objective.items() if np.max(weight) >= 0}
    bounded_above = minimised | network.limited_quantities
    return (
        any(QUANTITIES[name].is_curved for name in maximised & QUANTITIES.keys())
        or any(curve.bends_down(*within) for curve, within in _smooth_curves(network, bounded_above))
        or any(
            curve.convex_term or _negated(curve).bends_down(*within)
            for curve, within in _smooth_curves(network, maximised)
        )
    )


def _smooth_curves(network: Network, quantities: set[str]) -> Iterator[tuple[Smooth, Range]]:
    """The units' smooth curves of these quantities, each with the range in which it holds."""
    for unit, own in zip(network.generators, network.unit_curves, strict=True):
        curves = [(curve, each.p) for name in quantities for each in own.segments for curve in each.curves(name)]
        if unit.reactive_cost and "cost" in quantities:
            curves.append((unit.reactive_cost, unit.q))
        yield from ((curve, within) for curve, within in curves if isinstance(curve, Smooth))


def _negated(curve: Smooth) -> Smooth:
    return Smooth(tuple(-c for c in curve.coefficients), exp_scale=-curve.exp_scale, exp_rate=curve.exp_rate)
