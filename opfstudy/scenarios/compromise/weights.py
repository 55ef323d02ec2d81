"""What each method multiplies each objective by, before the user's own weights."""

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.totals import rates, total
from opfstudy.scenarios.compromise.keys import Compromise

Factors = dict[str, float | Array]
NEGLIGIBLE = 1e-6
"""Below this share of its quantity, a denominator is the solver's rounding and counts as zero."""


def factors(scenario: Compromise, network: Network, extremes: dict[str, Point]) -> Factors:
    first, *others = scenario.names
    if scenario.method == "mopcc":
        return {first: 1.0, others[0]: maximum_output_prices(network, first, others[0])}
    if scenario.method == "unbp":
        return _normalised_adaptive(network, extremes)
    if scenario.method == "price-penalty":
        prices = {name: scenario.prices.get(name) for name in others}
        found = {n: _penalty(network, first, n, extremes) if price is None else price for n, price in prices.items()}
        return {first: 1.0, **found}
    return {name: 1 / _span(network, name, extremes) if scenario.normalise else 1.0 for name in extremes}


def maximum_output_prices(network: Network, money: str, pollutant: str) -> Array:
    """Each unit's h = cost / emission at its maximum output (Pourakbari-Kasmaei 2015, equation 86).

    A unit that emits nothing there has the price zero.
    """
    prices = np.zeros(len(network.generators))
    for g, curves in enumerate(network.unit_curves):
        most = np.array(curves.capacity)
        emitted = float(curves.rate(pollutant, most)) if curves.has(pollutant) else 0
        if emitted > 0:
            prices[g] = max(float(curves.rate(money, most)) / emitted, 0)
    return prices


def adaptive_prices(network: Network, extremes: dict[str, Point]) -> Array:
    """h = cost at the least emission / emission at the least cost (Pourakbari-Kasmaei 2015, equation 129).

    By period and unit. It is infinite for a unit that emits nothing at the least cost.
    """
    (_, cheapest), (pollutant, cleanest) = extremes.items()
    cost, emitted = rates(network, cleanest, "cost"), rates(network, cheapest, pollutant)
    emits = emitted > NEGLIGIBLE * emitted.max(axis=1, keepdims=True).clip(0)
    return np.divide(cost, emitted, out=np.full_like(cost, np.inf), where=emits)


def _normalised_adaptive(network: Network, extremes: dict[str, Point]) -> Factors:
    """cost / CODIF + Nh emission / EMDIF (Pourakbari-Kasmaei 2015, equations 125-128).

    Nh maps the finite prices of a period onto 0.1 to 1.1. An infinite price takes 1.1 and sets no end of the
    scale, and prices that are all equal take the middle. The constants of equation 125 move no optimum.
    """
    normalised = np.ones((network.periods, len(network.generators)))
    for row, prices in zip(normalised, adaptive_prices(network, extremes), strict=True):
        if (finite := np.isfinite(prices)).any():
            low, high = prices[finite].min(), prices[finite].max()
            row[finite] = (prices[finite] - low) / (high - low) if high - low > NEGLIGIBLE * abs(high) else 0.5
    cost, pollutant = extremes
    return {
        cost: 1 / _largest_difference(network, cost, extremes),
        pollutant: (0.1 + normalised) / _largest_difference(network, pollutant, extremes),
    }


def _largest_difference(network: Network, quantity: str, extremes: dict[str, Point]) -> Array:
    """CODIF or EMDIF, by period. Where the extremes coincide, the largest rate itself sets the scale."""
    one, other = (rates(network, point, quantity) for point in extremes.values())
    difference, size = abs(one - other).max(axis=1, keepdims=True), abs(one).max() or 1.0
    return np.where(difference > NEGLIGIBLE * size, difference, size)


def _span(network: Network, quantity: str, extremes: dict[str, Point]) -> float:
    totals = [total(network, point, quantity) for point in extremes.values()]
    span, size = max(totals) - min(totals), max(map(abs, totals)) or 1.0
    return span if span > NEGLIGIBLE * size else size


def _penalty(network: Network, first: str, other: str, extremes: dict[str, Point]) -> float | Array:
    """The customary price penalty factor of each period.

    Units are taken in rising order of their price at maximum output until they cover the demand, and the last
    one's price counts. What has no curve per unit takes the ratio of Pourakbari-Kasmaei (2015), equation 87.
    """
    emitting = np.flatnonzero([curves.has(other) for curves in network.unit_curves])
    if first != "cost" or not emitting.size:
        worst = abs(total(network, extremes[first], other))
        return abs(total(network, extremes[other], first)) / worst if worst else 0.0
    prices = maximum_output_prices(network, first, other)
    most = np.array([curves.capacity for curves in network.unit_curves])
    order = emitting[np.argsort(prices[emitting])]
    covered = np.delete(most, emitting).sum() + np.cumsum(most[order])
    last = np.searchsorted(covered, network.net_demand.real.sum(axis=1)).clip(max=len(order) - 1)
    return prices[order[last]][:, None]
