"""Closed ranges of numbers."""

from collections.abc import Iterable
from math import inf
from typing import Any, NamedTuple

import numpy as np

from opfstudy.grid.curves import Array


class Range(NamedTuple):
    low: float
    high: float

    @classmethod
    def point(cls, value: float) -> "Range":
        return cls(value, value)

    def times(self, factor: float) -> "Range":
        return Range(*sorted((self.low * factor, self.high * factor)))


FREE = Range(-inf, inf)


def ends(ranges: Iterable[tuple[float, float]]) -> Array:
    """The lower ends and the upper ends, as the two rows of an array."""
    return np.array(list(ranges), dtype=float).reshape(-1, 2).T


class Steps(NamedTuple):
    """The values low, low + size, ..., low + last size."""

    low: float
    size: float
    last: int

    @classmethod
    def over(cls, limits: Range, size: float) -> "Steps":
        return cls(limits.low, size, int((limits.high - limits.low) / size + 1e-6))

    def value(self, number: Any) -> Any:
        return self.low + number * self.size

    def nearest(self, values: Array) -> Array:
        return self.value(np.rint((values - self.low) / self.size).clip(0, self.last))
