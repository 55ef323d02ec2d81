"""Convex underestimators of a unit's curves, which may be non-convex or discontinuous."""

from collections.abc import Sequence
from math import ceil, floor, pi
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from opfstudy.grid.curves import Array, Curve, Piecewise, Smooth
from opfstudy.grid.ranges import Range

STEPS = 256  # between the samples of a unit's range
DECIMALS = 7  # outputs that agree to so many are too close for a slope between them


class CurveRange(NamedTuple):
    """Over this range of output, a rate is the sum of these curves."""

    within: Range
    curves: list[Curve]


class Convex(NamedTuple):
    """A parabola, plus the highest of some lines if there are any."""

    parabola: Sequence[float] = (0.0, 0.0, 0.0)  # the constant, linear and quadratic coefficients
    lines: Sequence[tuple[float, float]] = ()  # each a slope and an intercept
    is_exact: bool = True


def span(pieces: Sequence[CurveRange]) -> Range:
    return Range(min(piece.within.low for piece in pieces), max(piece.within.high for piece in pieces))


def convex_under(pieces: Sequence[CurveRange]) -> Convex | None:
    """The curve itself if a cone program can hold it, and else its lower hull. None if that needs a finite range."""
    first, *others = pieces
    own = _exact_form(first.curves) if all(other.curves == first.curves for other in others) else None
    if not np.isfinite(span(pieces)).all():
        return own
    if own and not others:
        return own
    return Convex(lines=_lower_hull(pieces), is_exact=False)


def _exact_form(curves: list[Curve]) -> Convex | None:
    if any(curve.kinked for curve in curves):
        return None
    if len(curves) == 1 and isinstance(curves[0], Piecewise):
        return Convex(lines=curves[0].lines)
    parabola = [0.0, 0.0, 0.0]
    for curve in curves:
        if not (isinstance(curve, Smooth) and curve.is_convex_polynomial(degree=2)):
            return None
        for power, coefficient in enumerate(curve.coefficients[:3]):
            parabola[power] += coefficient
    return Convex(parabola)


def _lower_hull(pieces: Sequence[CurveRange]) -> list[tuple[float, float]]:
    """The lower convex hull's lines. Isotonic regression gives the slopes, and each line is set under every sample."""
    from scipy.optimize import isotonic_regression  # slow to import

    grid = np.linspace(*span(pieces), STEPS + 1)
    outputs, values = np.hstack([_samples(piece, grid) for piece in pieces])
    distinct, place = np.unique(outputs.round(DECIMALS), return_inverse=True)
    lowest = np.full(len(distinct), np.inf)
    np.minimum.at(lowest, place, values)
    slopes = [0.0]
    if len(distinct) > 1:
        widths = np.diff(distinct)
        slopes = np.unique(isotonic_regression(np.diff(lowest) / widths, weights=widths).x).tolist()
    return [(slope, float((values - slope * outputs).min())) for slope in slopes]


def _samples(piece: CurveRange, grid: Array) -> Array:
    """Outputs and values, such that the straight lines between them lie nowhere above the piece.

    Every kink is a sample. Between two samples that are h apart, a curve sags below their chord by at most h²/8 times
    its largest second derivative.
    """
    kinks = [kink for curve in piece.curves for kink in _kinks(curve, piece.within)]
    outputs = np.unique(np.append(grid, kinks).clip(*piece.within))
    step = np.diff(outputs).max(initial=0.0)
    values = np.zeros(len(outputs))
    for curve in piece.curves:
        values += curve(outputs) - step**2 / 8 * _max_curvature(curve, piece.within)
        if isinstance(curve, Smooth) and curve.convex_term:  # it sags by at most h/4 times the rise of its slope
            values -= step / 4 * np.diff(curve.convex_term.slope(outputs)).max(initial=0.0)
    return np.array([outputs, values])


def _kinks(curve: Curve, within: Range) -> list[float]:
    if isinstance(curve, Piecewise):
        return [output for output, _ in curve.points]
    if not (curve.valve_amplitude and curve.valve_rate):
        return []
    arch = pi / abs(curve.valve_rate)
    first, last = ((end - curve.valve_origin) / arch for end in within)
    return [curve.valve_origin + n * arch for n in range(ceil(first), floor(last) + 1)]


def _max_curvature(curve: Curve, within: Range) -> float:
    """An upper bound on the second derivative between kinks, at least zero. A valve-point term is concave there."""
    if isinstance(curve, Piecewise):
        return 0.0
    second = Polynomial(curve.coefficients or (0.0,)).deriv(2)
    of_polynomial = -Smooth(tuple(-second.coef)).least(*within)
    of_exponential = max(curve.exp_scale * curve.exp_rate**2 * np.exp(curve.exp_rate * end) for end in within)
    return max(of_polynomial + of_exponential, 0.0)
