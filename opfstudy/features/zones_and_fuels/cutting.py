"""A unit's range cut into segments, on each of which every curve is smooth."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from math import ceil, floor, pi
from typing import Any

import numpy as np

from opfstudy.grid.curves import Curve, Piecewise, Smooth
from opfstudy.grid.ranges import Range
from opfstudy.grid.segments import EDGE, Segment

MAX_VALVE_POINTS = 1000


@dataclass(frozen=True)
class FuelSegment(Segment):
    fuel: int = 1  # from 1, in the order written
    zone: int = 1  # from 1, among the intervals that the prohibited zones leave of that fuel


def cut(
    output_range: Range,
    *,
    fuels: Sequence[Segment],
    origins: Sequence[float],
    zones: Sequence[Range],
    single_points: bool,
) -> tuple[FuelSegment, ...]:
    """Each fuel cut at the zones and at its own kinks, in rising order. `ValueError` if the kinks are too many.

    `origins` says for each fuel where the sine of its valve term starts.
    """
    segments = []
    for number, fuel in enumerate(fuels, start=1):
        intervals = allowed(Range(max(fuel.p.low, output_range.low), min(fuel.p.high, output_range.high)), zones)
        if not single_points and output_range.low < output_range.high:
            intervals = [each for each in intervals if each.low < each.high]
        for zone, interval in enumerate(intervals, start=1):
            smooth = partial(_smooth_pieces, origin=origins[number - 1], has_other_fuels=len(fuels) > 1)
            pieces: list[tuple[Range, list[Any]]] = [(interval, [])]
            for curve in (fuel.cost, fuel.fuel_use, *fuel.emissions.values()):
                pieces = [(piece, [*curves, own]) for whole, curves in pieces for piece, own in smooth(whole, curve)]
            for piece, (cost, fuel_use, *emitted) in pieces:
                emissions = dict(zip(fuel.emissions, emitted, strict=True))
                segments.append(FuelSegment(piece, cost, emissions, fuel_use, fuel=number, zone=zone))
    return tuple(sorted(segments, key=lambda segment: segment.p))


def allowed(output_range: Range, zones: Sequence[Range]) -> list[Range]:
    """What is left of a range without these open intervals."""
    intervals, low = [], output_range.low
    for zone in sorted(zones):
        intervals.append(Range(low, min(zone.low, output_range.high)))
        low = max(low, zone.high)
    intervals.append(Range(low, output_range.high))
    return [each for each in dict.fromkeys(intervals) if each.low <= each.high]


def _smooth_pieces(
    interval: Range, cost: Curve | None, *, origin: float, has_other_fuels: bool
) -> Iterator[tuple[Range, Curve | None]]:
    """The interval cut at the cost's kinks. A convex offer stays in one piece, unless other fuels compete with it."""
    if cost is None or not (cost.kinked or (has_other_fuels and isinstance(cost, Piecewise))):
        yield interval, cost
        return
    if not np.isfinite([*interval, origin]).all():
        raise ValueError("valve points and non-convex offers need a finite range of output")
    if isinstance(cost, Piecewise):
        for piece in _between(interval, [x for x, _ in cost.points[1:-1]]):
            yield piece, cost.line_at((piece.low + piece.high) / 2)
    else:
        cost = replace(cost, valve_origin=origin)
        for piece in _between(interval, _valve_points(cost, interval)):
            yield piece, cost


def _valve_points(cost: Smooth, interval: Range) -> list[float]:
    arch = pi / cost.valve_rate
    first, last = floor((interval.low - cost.valve_origin) / arch), ceil((interval.high - cost.valve_origin) / arch)
    if last - first > MAX_VALVE_POINTS:
        raise ValueError(f"the valve term has {last - first} arches; valve_rate is in radians per MW")
    return [cost.valve_origin + n * arch for n in range(first, last)]


def _between(interval: Range, kinks: list[float]) -> list[Range]:
    inside = [x for x in kinks if interval.low + EDGE < x < interval.high - EDGE]
    return [Range(low, high) for low, high in pairwise([interval.low, *inside, interval.high])]
