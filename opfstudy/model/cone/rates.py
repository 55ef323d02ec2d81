"""The units' cost and emission in a cone program, each never above its true value."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from opfstudy.grid.network import Network
from opfstudy.grid.quantities import QUANTITIES
from opfstudy.grid.ranges import Range, ends
from opfstudy.model.cone.affine import Affine
from opfstudy.model.cone.program import ConeProgram
from opfstudy.model.cone.under_curves import Convex, CurveRange, convex_under, span


class UnitCurve(NamedTuple):
    unit: int
    variable: str  # the output that it depends on: `p` or `q`
    within: Range
    convex: Convex | None  # none if no convex curve is known to lie under it


def unit_curves(network: Network, quantity: str) -> Iterator[UnitCurve]:
    if quantity in QUANTITIES:
        return
    for g, (unit, own) in enumerate(zip(network.generators, network.unit_curves, strict=True)):
        if own.has(quantity):
            pieces = [CurveRange(segment.p, segment.curves(quantity)) for segment in own.segments]
            yield UnitCurve(g, "p", span(pieces), convex_under(pieces))
        if quantity == "cost" and unit.reactive_cost:
            yield UnitCurve(g, "q", unit.q, convex_under([CurveRange(unit.q, [unit.reactive_cost])]))


def curve_values(program: ConeProgram, curves: Sequence[UnitCurve], outputs: Affine) -> Affine:
    """An epigraph variable for each curve. It may rise above the curve, so it serves only where less is better."""
    convex = [curve.convex for curve in curves if curve.convex]
    if len(convex) < len(curves):
        raise ValueError("a curve that is not convex needs a finite range of output")
    constant, linear, quadratic = np.reshape([each.parabola for each in convex], (-1, 3)).T
    ranges = [curve.within for curve in curves]
    values = linear * outputs + constant

    with_square = np.flatnonzero(quadratic)
    squares = _squares(program, outputs[with_square], [ranges[n] for n in with_square])
    values += (quadratic[with_square] * squares).summed(with_square, len(curves))

    with_lines = [n for n, each in enumerate(convex) if each.lines]
    highest = _above_lines(
        program, outputs[with_lines], [convex[n] for n in with_lines], [ranges[n] for n in with_lines]
    )
    return values + highest.summed(with_lines, len(curves))


def _squares(program: ConeProgram, outputs: Affine, ranges: list[Range]) -> Affine:
    """The epigraph of each output's square. It is scaled by the square of the largest output, to be near one."""
    largest = abs(ends(ranges)).max(axis=0)
    size = np.where((largest > 0) & (largest < inf), largest, 1.0)
    shares = program.helpers(np.zeros(len(size)), (largest / size) ** 2)
    program.squares_at_most([outputs * (1 / size)], shares, Affine.constant(np.ones(len(size))))
    return size**2 * shares


def _above_lines(program: ConeProgram, outputs: Affine, curves: list[Convex], ranges: list[Range]) -> Affine:
    """The epigraph of each piecewise-linear curve. It is scaled by the steepest slope, to be as large as an output."""
    sizes = np.array([max(abs(slope) for slope, _ in curve.lines) or 1.0 for curve in curves])
    limits = ends(_values_within(curve, within) for curve, within in zip(curves, ranges, strict=True))
    heights = program.helpers(*limits / sizes)
    owners = [n for n, curve in enumerate(curves) for _ in curve.lines]
    slopes, intercepts = np.reshape([line for curve in curves for line in curve.lines], (-1, 2)).T / sizes[owners]
    program.at_least(heights[owners], slopes * outputs[owners] + intercepts)
    return sizes * heights


def _values_within(curve: Convex, within: Range) -> Range:
    """Limits on the highest of its lines, over this range of output."""
    if not np.isfinite(within).all():
        return Range(-inf, inf)
    at_ends = np.array([slope * np.array(within) + intercept for slope, intercept in curve.lines])
    return Range(at_ends.min(axis=1).max(), at_ends.max())
