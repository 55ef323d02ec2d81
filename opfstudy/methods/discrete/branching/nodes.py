"""What a node of the search allows, and how it is split."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from opfstudy.features.stepped_controls.data import SteppedControls, Steps
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import Range
from opfstudy.grid.segments import Segment

NEAR = 1e-7
"""A control this close to a step is on it."""

TOUCHING = 1e-5  # an interior-point solver ends about this far from an edge that barely binds

Segments = tuple[Segment, ...]


class Key(NamedTuple):
    """One entry of a point: a variable's name, a period and an element."""

    variable: str
    period: int
    element: int

    def value(self, point: Point) -> float:
        return float(point[self.variable][self.period, self.element])


class Allowed(NamedTuple):
    """A range, and for a unit those of its segments that it may still take."""

    within: Range
    segments: tuple[int, ...] = ()


Node = dict[Key, Allowed]


def root(network: Network) -> Node:
    node: Node = {}
    controls = SteppedControls.of(network).steps(network)
    for period in range(network.periods):
        for g, curves in enumerate(network.unit_curves):
            if curves.discrete and network.unit_schedule.surely_on[period, g]:
                node[Key("p", period, g)] = _allowing(curves.segments, range(len(curves.segments)))
        for (variable, i), steps in controls.items():
            node[Key(variable, period, i)] = Allowed(Range(steps.low, steps.value(steps.last)))
    return node


def touching(network: Network, point: Point) -> Node:
    """Every segment that holds one of the point's outputs, with the controls at their present steps."""
    node = root(network)
    for key in node:
        value = key.value(point)
        if key.variable == "p":
            segments = network.unit_curves[key.element].segments
            near = (k for k, segment in enumerate(segments) if segment.distance(value) < TOUCHING)
            node[key] = _allowing(segments, near)
        else:
            node[key] = Allowed(Range.point(value))
    return node


def _allowing(segments: Segments, chosen: Iterable[int]) -> Allowed:
    kept = tuple(chosen)
    low = min((segments[k].p.low for k in kept), default=0)
    high = max((segments[k].p.high for k in kept), default=0)
    return Allowed(Range(low, high), kept)


def only(segments: Segments, allowed: Allowed, k: int) -> Allowed:
    return allowed if allowed.segments == (k,) else _allowing(segments, [k])


def split_unit(segments: Segments, allowed: Allowed, p: float, nearest: int) -> list[Allowed]:
    """Branch on a unit: around the zone that p is in; else around its segment; and within one segment, at p."""
    if len(allowed.segments) == 1:
        low, high = allowed.within
        cut = float(np.clip(p, low + (high - low) / 10, high - (high - low) / 10))
        return [Allowed(Range(low, cut), allowed.segments), Allowed(Range(cut, high), allowed.segments)]
    if segments[nearest].distance(p):
        above = [k for k in allowed.segments if segments[k].p.low > p]
        groups = [[k for k in allowed.segments if k not in above], above]
    else:
        groups = [[k for k in allowed.segments if k < nearest], [nearest], [k for k in allowed.segments if k > nearest]]
    return [_allowing(segments, group) for group in groups if group]


def split_control(steps: Steps, allowed: Allowed, value: float) -> list[Allowed]:
    below = int((value - steps.low) // steps.size)
    low, high = allowed.within
    return [Allowed(Range(low, max(low, steps.value(below)))), Allowed(Range(min(high, steps.value(below + 1)), high))]
