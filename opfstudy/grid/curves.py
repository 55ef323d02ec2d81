"""Hourly cost and emission as functions of a unit's per-unit output."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, zip_longest
from math import copysign, inf, sin
from typing import Self

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class ConvexTerm:
    """A convex curve that is never below zero, and has no elementary formula. A feature says what it is."""

    @property
    def knots(self) -> list[float]:
        """The ends of its range, and the outputs between them at which its curvature jumps."""
        raise NotImplementedError

    def __call__(self, p: Array) -> Array:
        raise NotImplementedError

    def slope(self, p: Array) -> Array:
        raise NotImplementedError

    def stretched(self, factor: float) -> Self:
        raise NotImplementedError


@dataclass(frozen=True)
class Smooth:
    """c0 + c1 p + c2 p² + ... + exp_scale exp(exp_rate p) (Pourakbari-Kasmaei 2015, 106 and 122-124).

    The valve term is |valve_amplitude sin(valve_rate (p - valve_origin))| (Pourakbari-Kasmaei et al. 2019, 10).
    """

    coefficients: tuple[float, ...]
    exp_scale: float = 0.0
    exp_rate: float = 0.0
    valve_amplitude: float = 0.0
    valve_rate: float = 0.0
    valve_origin: float = 0.0
    convex_term: ConvexTerm | None = None  # only beside a convex polynomial

    def __call__(self, p: Array) -> Array:
        polynomial = sum(c * p**n for n, c in enumerate(self.coefficients))
        valve = self.valve_amplitude * abs(np.sin(self.valve_rate * (p - self.valve_origin)))
        value = polynomial + self.exp_scale * np.exp(self.exp_rate * p) + valve
        return value + self.convex_term(p) if self.convex_term else value

    @property
    def kinked(self) -> bool:
        """Whether the curve has kinks that a continuous solver cannot take."""
        return self.valve_amplitude != 0

    @property
    def concave(self) -> bool:
        return any(c < 0 for c in self.coefficients[2:3])

    def slope(self, p: Array) -> Array:
        """The incremental cost or emission, without the valve-point term."""
        slope = Polynomial(self.coefficients or (0.0,)).deriv()(p)
        if self.convex_term:
            slope = slope + self.convex_term.slope(p)
        return np.asarray(slope + self.exp_scale * self.exp_rate * np.exp(self.exp_rate * p))

    def is_convex_polynomial(self, degree: int) -> bool:
        """Whether it is a convex polynomial of at most this degree, which is 1 or 2."""
        higher_terms = self.exp_scale, self.convex_term, *self.coefficients[degree + 1 :]
        return not any(higher_terms) and not self.concave

    def bends_down(self, low: float, high: float) -> bool:
        """Whether it may be concave somewhere in this range, leaving any valve term aside."""
        if self.exp_scale < 0:
            return True
        if not any(self.coefficients[3:]):
            return self.concave
        return _minimum_of(Polynomial(self.coefficients).deriv(2), low, high) < 0

    def least(self, low: float, high: float) -> float:
        """A lower bound over this range. It is the least value itself for a polynomial."""
        return -inf if self.exp_scale < 0 else _minimum_of(Polynomial(self.coefficients or (0.0,)), low, high)

    def signed_amplitude(self, arch: tuple[float, float]) -> float:
        """The amplitude with which a plain sine equals the valve-point term, between two adjacent valve points."""
        if not self.valve_amplitude:
            return 0.0
        return copysign(self.valve_amplitude, sin(self.valve_rate * (sum(arch) / 2 - self.valve_origin)))

    def stretched(self, factor: float) -> "Smooth":
        """The curve p -> self(factor p): a change of base, or of sign."""
        coefficients = tuple(c * factor**n for n, c in enumerate(self.coefficients))
        return replace(
            self,
            coefficients=coefficients,
            exp_rate=self.exp_rate * factor,
            valve_rate=self.valve_rate * abs(factor),
            convex_term=self.convex_term.stretched(factor) if self.convex_term else None,
        )


def _minimum_of(polynomial: Polynomial, low: float, high: float) -> float:
    polynomial = polynomial.trim()
    degree, leading = polynomial.degree(), polynomial.coef[-1]
    if degree and ((high == inf and leading < 0) or (low == -inf and leading * (-1) ** degree < 0)):
        return -inf
    candidates = np.clip([0.0, low, high, *polynomial.deriv().roots().real], low, high)
    return float(polynomial(candidates[np.isfinite(candidates)]).min())


@dataclass(frozen=True)
class Piecewise:
    """A piecewise-linear curve through (output, value) points. The first and last segments are extrapolated."""

    points: tuple[tuple[float, float], ...]

    def __post_init__(self) -> None:
        if len(self.points) < 2 or any(a[0] >= b[0] for a, b in pairwise(self.points)):
            raise ValueError("a piecewise-linear curve needs two or more points, in rising order of output")

    def __call__(self, p: Array) -> Array:
        """A convex offer is the highest of its lines, as in MATPOWER's optimum, however its points were rounded."""
        slopes, intercepts = np.array(self.lines).T
        if not self.kinked:
            return (np.multiply.outer(p, slopes) + intercepts).max(axis=-1)
        segment = np.searchsorted([x for x, _ in self.points[1:-1]], p)
        return slopes[segment] * p + intercepts[segment]

    def stretched(self, factor: float) -> "Piecewise":
        """The curve p -> self(factor p): a change of base, or of sign."""
        return Piecewise(tuple(sorted((x / factor, y) for x, y in self.points)))

    @property
    def lines(self) -> list[tuple[float, float]]:
        """The slope and intercept of each segment."""
        slopes = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(self.points)]
        return [(slope, y - slope * x) for slope, (x, y) in zip(slopes, self.points, strict=False)]

    def least(self, low: float, high: float) -> float:
        """The least value over this range."""
        if (low == -inf and self.lines[0][0] > 0) or (high == inf and self.lines[-1][0] < 0):
            return -inf
        candidates = np.clip([low, high, *(x for x, _ in self.points)], low, high)
        return float(self(candidates[np.isfinite(candidates)]).min())

    def line_at(self, p: float) -> Smooth:
        slope, intercept = self.lines[np.searchsorted([x for x, _ in self.points[1:-1]], p)]
        return Smooth((intercept, slope))

    @cached_property
    def kinked(self) -> bool:
        """Whether the curve is non-convex by more than the rounding of printed points."""
        x, y = np.array(self.points).T
        highest = np.max([slope * x + intercept for slope, intercept in self.lines], axis=0)
        return bool(np.any(highest - y > 1e-6 * np.abs(y).max()))


Curve = Smooth | Piecewise


def scaled_curve(curve: Curve, factor: float) -> Curve:
    """The curve times a factor that is not negative."""
    if isinstance(curve, Piecewise):
        return Piecewise(tuple((x, factor * y) for x, y in curve.points)) if factor else Smooth((0.0,))
    coefficients, amplitude = tuple(factor * c for c in curve.coefficients), factor * curve.valve_amplitude
    return replace(curve, coefficients=coefficients, exp_scale=factor * curve.exp_scale, valve_amplitude=amplitude)


def curve_sum(one: Curve | None, other: Curve) -> Curve:
    """`ValueError` if no curve of our forms is their sum. Its text completes "They cannot be added, since ..."."""
    if one is None:
        return other
    if isinstance(one, Smooth) and isinstance(other, Smooth):
        return _smooth_sum(one, other)
    if any(isinstance(each, Smooth) and (each.kinked or not each.is_convex_polynomial(1)) for each in (one, other)):
        raise ValueError("one has points and the other is curved; give both as points")
    knots = np.unique([x for each in (one, other) if isinstance(each, Piecewise) for x, _ in each.points])
    knots = knots[np.diff(knots, prepend=-inf) > 1e-9]
    return Piecewise(tuple(zip(knots.tolist(), (one(knots) + other(knots)).tolist(), strict=True)))


def _smooth_sum(one: Smooth, other: Smooth) -> Smooth:
    if one.exp_scale and other.exp_scale and one.exp_rate != other.exp_rate:
        raise ValueError("their exponential terms have different rates")
    if one.kinked and other.kinked and one.valve_rate != other.valve_rate:
        raise ValueError("their valve terms have different rates")
    return Smooth(
        tuple(a + b for a, b in zip_longest(one.coefficients, other.coefficients, fillvalue=0.0)),
        exp_scale=one.exp_scale + other.exp_scale,
        exp_rate=(one if one.exp_scale else other).exp_rate,
        valve_amplitude=one.valve_amplitude + other.valve_amplitude,
        valve_rate=(one if one.kinked else other).valve_rate,
    )
