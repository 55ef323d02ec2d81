"""A plant's output as a quadratic in its volume and its discharge, and planes above and below it."""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from opfstudy.grid.ranges import Range


class Plane(NamedTuple):
    constant: float
    slopes: tuple[float, float]  # by volume, and by discharge


class OutputCurve(NamedTuple):
    """In per unit of power."""

    vv: float = 0.0
    qq: float = 0.0
    vq: float = 0.0
    v: float = 0.0
    q: float = 0.0
    constant: float = 0.0

    def __call__(self, volume: Any, discharge: Any) -> Any:
        terms = volume**2, discharge**2, volume * discharge, volume, discharge
        return sum((factor * term for factor, term in zip(self, terms, strict=False) if factor), self.constant)

    @property
    def is_linear(self) -> bool:
        return not (self.vv or self.qq or self.vq)

    def times(self, factor: float) -> "OutputCurve":
        return OutputCurve(*(factor * each for each in self))

    def plane_above(self, ranges: tuple[Range, Range], at: tuple[float, float]) -> Plane:
        """The tangent at this point. A curve that is not concave is first bent until it is, and only rises by that."""
        low, high = np.transpose(ranges)
        widths, x = np.maximum(high - low, 1e-9), np.clip(at, low, high)
        squares = np.array([[self.vv, self.vq / 2], [self.vq / 2, self.qq]])
        bend = max(np.linalg.eigvalsh(squares * np.outer(widths, widths)).max(), 0.0) / widths**2
        value = self(*x) + bend @ ((x - low) * (high - x))
        slopes = 2 * squares @ x + [self.v, self.q] + bend * (low + high - 2 * x)
        return Plane(float(value - slopes @ x), (float(slopes[0]), float(slopes[1])))

    def planes_above(self, ranges: tuple[Range, Range], counts: tuple[int, int]) -> list[Plane]:
        volumes, discharges = (np.linspace(*own, count).tolist() for own, count in zip(ranges, counts, strict=True))
        return list(dict.fromkeys(self.plane_above(ranges, at) for at in product(volumes, discharges)))

    def planes_below(self, ranges: tuple[Range, Range]) -> Iterator[Plane]:
        """McCormick's two planes under the product, with the chord or the middle tangent under each square."""
        (v_low, v_high), (q_low, q_high) = ranges
        constant, slopes = self.constant, [self.v, self.q]
        for n, (factor, (low, high)) in enumerate(zip((self.vv, self.qq), ranges, strict=True)):
            slopes[n] += factor * (low + high)
            constant -= factor * (low * high if factor < 0 else (low + high) ** 2 / 4)
        for v, q in zip((v_low, v_high), (q_low, q_high) if self.vq > 0 else (q_high, q_low), strict=True):
            yield Plane(constant - self.vq * v * q, (slopes[0] + self.vq * q, slopes[1] + self.vq * v))
