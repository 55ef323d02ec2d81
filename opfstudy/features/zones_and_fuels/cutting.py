"""A unit's range cut into segments, on each of which every curve is smooth."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil, floor, pi

import numpy as np

from opfstudy.grid.curves import Curve, Piecewise, Smooth
from opfstudy.grid.ranges import Range
from opfstudy.grid.segments import EDGE, Segment

MOST_ARCHES = 1000


@dataclass(frozen=True)
class FuelSegment(Segment):
    fuel: int = 1  # from 1, in the order written
    zone: int = 1  # from 1, among the stretches that the prohibited zones leave of that fuel


def cut(
    whole: Range, *, fuels: Sequence[Segment], origins: Sequence[float], zones: Sequence[Range], single_points: bool
) -> tuple[FuelSegment, ...]:
    """Each fuel cut at the zones and at its own kinks, in rising order. `ValueError` if it has no end of kinks.

    `origins` says for each fuel where the sine of its valve term starts.
    """
    segments = []
    for number, fuel in enumerate(fuels, start=1):
        stretches = allowed(Range(max(fuel.p.low, whole.low), min(fuel.p.high, whole.high)), zones)
        if not single_points and whole.low < whole.high:
            stretches = [each for each in stretches if each.low < each.high]
        for zone, stretch in enumerate(stretches, start=1):
            for part, cost in _smooth_parts(stretch, fuel.cost, least=origins[number - 1], has_rivals=len(fuels) > 1):
                segments.append(FuelSegment(part, cost, fuel.emissions, fuel=number, zone=zone))
    return tuple(sorted(segments, key=lambda segment: segment.p))


def allowed(whole: Range, zones: Sequence[Range]) -> list[Range]:
    """What is left of a range without these open intervals."""
    stretches, low = [], whole.low
    for zone in sorted(zones):
        stretches.append(Range(low, min(zone.low, whole.high)))
        low = max(low, zone.high)
    stretches.append(Range(low, whole.high))
    return [each for each in dict.fromkeys(stretches) if each.low <= each.high]


def _smooth_parts(
    stretch: Range, cost: Curve | None, *, least: float, has_rivals: bool
) -> Iterator[tuple[Range, Curve | None]]:
    """A convex offer may stay whole, unless there are rival fuels to compare it with."""
    if cost is None or not (cost.kinked or (has_rivals and isinstance(cost, Piecewise))):
        yield stretch, cost
        return
    if not np.isfinite([*stretch, least]).all():
        raise ValueError("valve points and non-convex offers need a finite range of output")
    if isinstance(cost, Piecewise):
        for part in _between(stretch, [x for x, _ in cost.points[1:-1]]):
            yield part, cost.line_at((part.low + part.high) / 2)
    else:
        cost = replace(cost, valve_origin=least)
        for part in _between(stretch, _valve_points(cost, stretch)):
            yield part, cost


def _valve_points(cost: Smooth, stretch: Range) -> list[float]:
    arch = pi / cost.valve_rate
    first, last = floor((stretch.low - cost.valve_origin) / arch), ceil((stretch.high - cost.valve_origin) / arch)
    if last - first > MOST_ARCHES:
        raise ValueError(f"the valve term has {last - first} arches; valve_rate is in radians per MW")
    return [cost.valve_origin + n * arch for n in range(first, last)]


def _between(stretch: Range, kinks: list[float]) -> list[Range]:
    inside = [x for x in kinks if stretch.low + EDGE < x < stretch.high - EDGE]
    return [Range(low, high) for low, high in pairwise([stretch.low, *inside, stretch.high])]
