"""Closed ranges of numbers."""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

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
