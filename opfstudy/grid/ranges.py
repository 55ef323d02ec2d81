"""Closed ranges of numbers."""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

import numpy as np

from opfstudy.grid.curves import Array

WIDE_MVA = 1e5  # stands for an infinite limit where power is shared by limits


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


def closed(limits: Array, base_mva: float) -> Array:
    """Limits by which power is shared, with a number for each that is infinite. Finite ones stay as they are."""
    wide = max(WIDE_MVA / base_mva, abs(limits[np.isfinite(limits)]).max(initial=0.0))
    return np.nan_to_num(limits, posinf=wide, neginf=-wide)
