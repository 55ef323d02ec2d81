"""A unit's cost and emission over its range of output.

An ordinary unit has one segment. A feature can give it several, on each of which every curve is smooth. Segments are
closed, so a unit may sit on the edge of one, and they may overlap.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.curves import Array, Curve, Smooth
from opfstudy.grid.ranges import Range, ends

FUEL_USE = "fuel use"
"""A quantity like the cost. A unit's cost and emission curves hold what that fuel adds to them."""

EDGE = 1e-9
NEAR = 1e-7  # an output this close to a segment lies in it


@dataclass(frozen=True)
class Segment:
    """The curves that hold over one range of output."""

    p: Range
    cost: Curve | None
    emissions: dict[str, Curve] = field(default_factory=dict)
    fuel_use: Curve | None = None

    def curves(self, quantity: str) -> list[Curve]:
        """The curves whose sum is the cost, the emission or a named pollutant."""
        if quantity == "cost":
            return [self.cost] if self.cost else []
        if quantity == FUEL_USE:
            return [self.fuel_use] if self.fuel_use else []
        return [curve for name, curve in self.emissions.items() if quantity in (name, "emission")]

    def smooth(self, quantity: str) -> Smooth:
        """Its cost, or its one curve for a pollutant."""
        return next((curve for curve in self.curves(quantity) if isinstance(curve, Smooth)), Smooth((0.0,)))

    def distance(self, p: float) -> float:
        gap = max(self.p.low - p, p - self.p.high)
        return gap if gap > NEAR else 0.0

    def rate(self, quantity: str, p: Array) -> Array:
        return sum((curve(p) for curve in self.curves(quantity)), np.zeros_like(p, dtype=float))


@dataclass(frozen=True)
class UnitCurves:
    """All segments of one unit, in rising order."""

    segments: tuple[Segment, ...]
    discrete: bool = False  # whether a search must choose among them

    @property
    def capacity(self) -> float:
        return max(segment.p.high for segment in self.segments)

    @cached_property
    def ranges(self) -> Array:
        """The lower and the upper end of each segment."""
        return ends(segment.p for segment in self.segments)

    @cached_property
    def pollutants(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for segment in self.segments for name in segment.emissions))

    def has(self, quantity: str) -> bool:
        """Whether the unit has a curve for the cost, for any emission, or for a named pollutant."""
        return any(segment.curves(quantity) for segment in self.segments)

    def is_polynomial(self, quantity: str, degree: int) -> bool:
        """Whether each smooth curve of the quantity is a convex polynomial of at most this degree."""
        curves = (curve for segment in self.segments for curve in segment.curves(quantity))
        return all(curve.is_convex_polynomial(degree) for curve in curves if isinstance(curve, Smooth))

    def rate(self, quantity: str, p: Array, chosen: NDArray[np.intp] | None = None) -> Array:
        """The hourly rate at these outputs: on the chosen segments, or else on the cheapest that hold them."""
        if len(self.segments) == 1:
            return self.segments[0].rate(quantity, p)
        by_segment = np.array([segment.rate(quantity, p) for segment in self.segments])
        chosen = self.cheapest(p) if chosen is None else chosen
        return np.take_along_axis(by_segment, np.asarray(chosen)[None], axis=0)[0]

    def cheapest(self, p: Array) -> NDArray[np.intp]:
        """For each output, the cheapest segment that holds it, or else the nearest."""
        distances = np.array([np.maximum(each.p.low - p, p - each.p.high).clip(EDGE) for each in self.segments])
        costs = np.array([segment.rate("cost", p) for segment in self.segments])
        return np.where(distances <= distances.min(axis=0), costs, np.inf).argmin(axis=0)
