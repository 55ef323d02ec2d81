"""A convex underestimator of several segments, for the relaxations of interval branching."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from opfstudy.grid.curves import Array, Smooth
from opfstudy.grid.ranges import Range
from opfstudy.grid.segments import Segment

MAX_LINES = 4
_SAMPLES = 9


class Envelope(NamedTuple):
    """A smooth curve plus the highest of a few lines, each a slope and an intercept."""

    base: Smooth
    lines: tuple[tuple[float, float], ...] = ((0.0, 0.0),)

    def __call__(self, p: Array) -> Array:
        return self.base(p) + np.max([slope * p + intercept for slope, intercept in self.lines], axis=0)


def envelope(segments: Sequence[Segment], within: Range, quantity: str) -> Envelope:
    """The flattest of the segments' curves, plus the lower hull of what each segment has above that.

    Under a valve arch or a concave curve the hull is a chord. On one convex segment the envelope is the curve itself.
    """
    curves = [segment.smooth(quantity) for segment in segments]
    plain = [replace(curve, valve_amplitude=0.0) for curve in curves]
    base = min(plain, key=lambda curve: (curve.coefficients[2:] or (0.0,), curve.exp_scale))
    base = replace(base, coefficients=base.coefficients[:2]) if base.concave else base
    if all(curve == base for curve in curves):
        return Envelope(base)
    points: list[tuple[float, float]] = []
    for segment, curve, smooth in zip(segments, curves, plain, strict=True):
        p = np.linspace(max(segment.p.low, within.low), min(segment.p.high, within.high), _SAMPLES)
        # Between two samples a convex curve sags by an eighth of its second difference; twice that is safe.
        sag = np.diff(smooth(p) - base(p), 2).max(initial=0) / 4
        points += zip(p.tolist(), (curve(p) - base(p) - sag).tolist(), strict=True)
    hull = _lower_hull(points)
    if len(hull) == 1:
        return Envelope(base, ((0.0, hull[0][1]),))
    longest = sorted(pairwise(hull), key=lambda ends: ends[0][0] - ends[1][0])[:MAX_LINES]
    slopes = [((y1 - y0) / (x1 - x0), x0, y0) for (x0, y0), (x1, y1) in longest]
    return Envelope(base, tuple((slope, y - slope * x) for slope, x, y in slopes))


def _lower_hull(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    hull: list[tuple[float, float]] = []
    for x, y in sorted(points):
        if hull and x - hull[-1][0] < 1e-7:  # too close for a slope that a solver could use
            x, y = hull[-1][0], min(y, hull.pop()[1])
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0) - 1e-12:
                break
            hull.pop()
        hull.append((x, y))
    return hull
