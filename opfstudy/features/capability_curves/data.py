"""A machine's capability curve (Pourakbari-Kasmaei 2015, equations 113-118), and a case file's straight lines."""

from dataclasses import dataclass, replace
from math import sqrt
from typing import NamedTuple, Self

import numpy as np

from opfstudy.features.by_unit import UnitFeature
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.grid.segments import UnitCurves


@dataclass(frozen=True)
class Capability:
    """Three limits on (P, Q), which meet at the rated point (P", Q") and at its mirror image (P", -Q").

    The armature allows a circle of radius S. The field allows a circle about (0, -v²/Xs) through the rated
    point. Under-excited, the limit is the line from (0, Qmin) to the mirrored point.
    """

    rating: float
    reactance: float
    power_factor: float

    @property
    def rated(self) -> tuple[float, float]:
        return self.rating * self.power_factor, self.rating * sqrt(1 - self.power_factor**2)

    def underexcited_slope(self, q_min: float) -> float | None:
        """The slope of P ≤ slope (Q - Qmin), or nothing where that line never binds.

        From beyond -S²/Q", where the circle's tangent starts, it runs outside the circle for all Q ≤ -Q".
        """
        p, q = self.rated
        return p / (-q - q_min) if q_min < -q and -q_min * q < self.rating**2 else None

    def violation(self, p: Array, q: Array, v: Array, q_min: float) -> Array:
        """How far outside the curve a point lies."""
        centre, radius = self._field(v)
        distance = np.maximum(np.hypot(p, q) - self.rating, np.hypot(p, q - centre) - radius)
        if slope := self.underexcited_slope(q_min):
            return np.maximum(distance, (p - slope * (q - q_min)) / np.hypot(1, slope))
        return distance

    def active_limit(self, q: Array, v: Array, q_min: float) -> Array:
        """The maximum active output at this reactive output and voltage: the thesis's P^M(Q)."""
        centre, radius = self._field(v)
        limit = np.sqrt(np.minimum(self.rating**2 - q**2, radius**2 - (q - centre) ** 2).clip(0))
        if slope := self.underexcited_slope(q_min):
            return np.minimum(limit, slope * (q - q_min))
        return limit

    def _field(self, v: Array) -> tuple[Array, Array]:
        p, q = self.rated
        centre = -(v**2) / self.reactance
        return centre, np.hypot(p, q - centre)


class CapabilityLine(NamedTuple):
    """per_p P + per_q Q ≤ most, where (per_p, per_q) has the length 1."""

    per_p: float
    per_q: float
    most: float


@dataclass(frozen=True)
class UnitCapability:
    curve: Capability | None = None
    lines: tuple[CapabilityLine, ...] = ()

    def rebased(self, factor: float) -> Self:
        curve = self.curve
        if curve:
            curve = replace(curve, rating=factor * curve.rating, reactance=curve.reactance / factor)
        return replace(self, curve=curve, lines=tuple(line._replace(most=factor * line.most) for line in self.lines))


@dataclass(frozen=True)
class CapabilityCurves(UnitFeature[UnitCapability]):
    title = "capability curves"
    always_needs = frozenset({Need.REACTIVE_POWER, Need.NONLINEAR})

    def unit_curves(self, network: Network) -> dict[int, UnitCurves]:
        """No unit gives more than its rating."""
        rated = ((g, network.generators[g], own.curve.rating) for g, own in self.at(network).items() if own.curve)
        return {
            g: replace(unit, p=Range(unit.p.low, max(rating, unit.p.low))).curves
            for g, unit, rating in rated
            if rating < unit.p.high
        }
