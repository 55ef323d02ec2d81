"""The units of each bus as one station."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from opfstudy.grid.curves import Array, Curve, Piecewise, Smooth
from opfstudy.grid.elements import Generator
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range, ends

CHORDS = 64  # in which a linear program takes a curved cost


class Offer(NamedTuple):
    """A stretch of one unit's output at one price."""

    unit: int
    width: float
    price: float


def stations(network: Network) -> list[list[int]]:
    """The units of each station. One with limits that a station could not keep for it is a station by itself."""
    groups: dict[object, list[int]] = {}
    not_aggregatable = network.not_aggregatable
    for g, unit in enumerate(network.generators):
        alone = g in not_aggregatable or unit.reactive_cost or unit.exchange or unit.p.low < 0 or not _convex(unit)
        groups.setdefault((unit.bus, g if alone else None), []).append(g)
    return list(groups.values())


def _convex(unit: Generator) -> bool:
    if not np.isfinite(unit.p).all():
        return False
    prices = [block.price for block in blocks(unit, 0)]
    return all(a <= b + 1e-9 * abs(b) for a, b in pairwise(prices))


def _linear(unit: Generator) -> bool:
    return not unit.cost or (isinstance(unit.cost, Smooth) and unit.cost.is_convex_polynomial(degree=1))


def blocks(unit: Generator, g: int) -> list[Offer]:
    """The unit's range above its least output, at the chords of its cost."""
    low, high = unit.p
    if isinstance(unit.cost, Piecewise):
        edges = np.unique(np.clip([low, *(x for x, _ in unit.cost.points), high], low, high))
    else:
        edges = np.unique(np.linspace(low, high, 2 if _linear(unit) else CHORDS + 1))
    widths = np.diff(edges)
    prices = np.diff(unit.curves.rate("cost", edges)) / widths
    return [Offer(g, *pair) for pair in zip(widths.tolist(), prices.tolist(), strict=True)]


def average_price(units: list[Generator]) -> float | None:
    """The mean of the output-weighted price at all-minimum and at all-maximum output: the thesis's CB."""
    limits = ends(unit.p for unit in units)
    if not all(map(_linear, units)) or not np.isfinite(limits).all():
        return None
    prices = [float(np.diff(unit.curves.rate("cost", np.array([0.0, 1.0])))[0]) for unit in units]
    means = [np.average(prices, weights=outputs) for outputs in limits if outputs.sum()]
    return float(np.mean(means or prices))


def priced_exactly(network: Network, groups: list[list[int]], average: bool) -> bool:
    """Whether every station's cost is that of its units at their best shares: no mean price, and no chords."""
    for units in ([network.generators[g] for g in group] for group in groups if len(group) > 1):
        if not all(_linear(unit) or isinstance(unit.cost, Piecewise) for unit in units):
            return False
        prices = [block.price for unit in units for block in blocks(unit, 0)]
        mean = average_price(units) if average else None
        if mean is not None and not np.allclose(prices, mean, rtol=1e-9, atol=0):
            return False
    return True


def merged(network: Network, groups: list[list[int]], *, average: bool, straight: bool) -> Network:
    """The network with one generator for each station. With `straight`, no cost is left curved that has chords."""

    def station(group: list[int]) -> Generator:
        units = [network.generators[g] for g in group]
        if len(units) == 1 and not (straight and _convex(units[0]) and not _linear(units[0])):
            return units[0]
        price = average_price(units) if average else None
        return replace(
            units[0],
            p=Range(*ends(unit.p for unit in units).sum(axis=1).tolist()),
            q=Range(*ends(unit.q for unit in units).sum(axis=1).tolist()),
            cost=_merit_order(units) if price is None else Smooth((0.0, price)),
            held_voltage=next((unit.held_voltage for unit in units if unit.held_voltage), None),
            set_point=sum(unit.set_point for unit in units),
        )

    return network.cut_to(generators=tuple(map(station, groups)))


def _merit_order(units: list[Generator]) -> Curve:
    """From all units at their least output, the cheapest block first."""
    output = sum(unit.p.low for unit in units)
    cost = sum(float(unit.curves.rate("cost", np.array(unit.p.low))) for unit in units)
    points = [(output, cost)]
    offers = [block for unit in units for block in blocks(unit, 0)]
    for block in sorted(offers, key=lambda block: block.price):
        if output + block.width > output:
            output, cost = output + block.width, cost + block.width * block.price
            points.append((output, cost))
    return Piecewise(tuple(points)) if len(points) > 1 else Smooth((cost,))


def shared_reactive(limits: Array, total: float) -> Array:
    """In proportion to the units' reactive ratings, as far as each one's range allows."""
    low, high = limits
    rating = np.maximum(abs(low), abs(high)).clip(1e-12)
    shares = np.unique([low / rating, high / rating])
    totals = (shares[:, None] * rating).clip(low, high).sum(axis=1)
    return (np.interp(total, totals, shares) * rating).clip(low, high)
