"""Prohibited zones, fuels, valve points and non-convex offers as one idea: a unit's operating pieces.

On a piece every curve is smooth. Pieces are closed, so a unit may sit on the edge of a zone, and they may overlap.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import ceil, floor, pi

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.curves import Array, Curve, Piecewise, Smooth
from opfstudy.grid.ranges import Range

EDGE = 1e-9
MOST_PIECES = 1000


@dataclass(frozen=True)
class Fuel:
    """The curves that hold over one range of output."""

    p: Range
    cost: Curve | None
    emissions: dict[str, Smooth] = field(default_factory=dict)

    def curves(self, quantity: str) -> list[Curve]:
        """The curves whose sum is the cost, the emission or a named pollutant."""
        if quantity == "cost":
            return [self.cost] if self.cost else []
        return [curve for name, curve in self.emissions.items() if quantity in (name, "emission")]

    def rate(self, quantity: str, p: Array) -> Array:
        return sum((curve(p) for curve in self.curves(quantity)), np.zeros_like(p, dtype=float))


@dataclass(frozen=True)
class Piece(Fuel):
    fuel: int = 1  # from 1, in the order written
    zone: int = 1  # from 1, among the stretches that the prohibited zones leave of that fuel


def operating_pieces(whole: Range, fuels: Sequence[Fuel], zones: Sequence[Range], points: bool) -> tuple[Piece, ...]:
    """Each fuel cut at the zones and at its own kinks, in rising order. `points` keeps pieces of no width."""
    pieces = []
    for number, fuel in enumerate(fuels, start=1):
        stretches = allowed(Range(max(fuel.p.low, whole.low), min(fuel.p.high, whole.high)), zones)
        stretches = [each for each in stretches if points or each.high > each.low or whole.low == whole.high]
        for zone, stretch in enumerate(stretches, start=1):
            for part, cost in _smooth_parts(stretch, fuel.cost, whole.low, len(fuels) > 1):
                pieces.append(Piece(part, cost, fuel.emissions, number, zone))
    return tuple(sorted(pieces, key=lambda piece: piece.p))


def allowed(whole: Range, zones: Sequence[Range]) -> list[Range]:
    """What is left of a range without these open intervals."""
    stretches, low = [], whole.low
    for zone in sorted(zones):
        stretches.append(Range(low, min(zone.low, whole.high)))
        low = max(low, zone.high)
    return [each for each in dict.fromkeys((*stretches, Range(low, whole.high))) if each.low <= each.high]


def _smooth_parts(
    stretch: Range, cost: Curve | None, least: float, rivals: bool
) -> Iterator[tuple[Range, Curve | None]]:
    """The sine of a valve term starts at the unit's least output, whatever the fuel.

    A convex offer may stay whole, unless there are rival fuels to compare it with.
    """
    if cost is None or not (cost.kinked or (rivals and isinstance(cost, Piecewise))):
        yield stretch, cost
        return
    if not np.isfinite([*stretch, least]).all():
        raise ValueError("valve points and non-convex offers need a finite range of output")
    if isinstance(cost, Piecewise):
        kinks = [x for x, _ in cost.points[1:-1]]
    else:
        cost, arch = replace(cost, valve_origin=least), pi / cost.valve_rate
        first, last = floor((stretch.low - least) / arch), ceil((stretch.high - least) / arch)
        if last - first > MOST_PIECES:
            raise ValueError(f"the valve term has {last - first} arches; valve_rate is in radians per MW")
        kinks = [least + n * arch for n in range(first, last)]
    for low, high in pairwise(
        [stretch.low, *(x for x in kinks if stretch.low + EDGE < x < stretch.high - EDGE), stretch.high]
    ):
        yield Range(low, high), cost.line_at((low + high) / 2) if isinstance(cost, Piecewise) else cost


def cheapest_piece(pieces: Sequence[Piece], p: Array) -> NDArray[np.intp]:
    """For each output the cheapest piece that holds it, or else the nearest."""
    away = np.array([np.maximum(piece.p.low - p, p - piece.p.high).clip(EDGE) for piece in pieces])
    costs = np.array([piece.rate("cost", p) for piece in pieces])
    return np.where(away <= away.min(axis=0), costs, np.inf).argmin(axis=0)
