"""A segment's curve as a convex part plus a concave one."""

from dataclasses import replace
from typing import NamedTuple

from opfstudy.grid.curves import Smooth
from opfstudy.grid.segments import Segment

NOTHING = Smooth((0.0,))


class ConvexConcave(NamedTuple):
    convex: Smooth
    concave: Smooth


def convex_and_concave(segment: Segment, quantity: str) -> ConvexConcave | None:
    """The difference-of-convex split, or None if the curvature changes sign apart from the valve-point term."""
    curve = segment.smooth(quantity)
    plain = replace(curve, valve_amplitude=0.0, valve_rate=0.0, valve_origin=0.0)
    if not plain.bends_down(*segment.p):
        return ConvexConcave(plain, replace(curve, coefficients=(0.0,), exp_scale=0.0) if curve.kinked else NOTHING)
    mirrored = replace(plain, coefficients=tuple(-c for c in plain.coefficients), exp_scale=-plain.exp_scale)
    return None if mirrored.bends_down(*segment.p) else ConvexConcave(NOTHING, curve)
