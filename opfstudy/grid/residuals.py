"""Residuals of constraints, and the messages that describe their violations."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from opfstudy.grid.curves import Array


class Violation(NamedTuple):
    """One limit that is violated in one period, in the user's units."""

    amount: float
    unit: str
    text: str


class Residuals(NamedTuple):
    limit: str  # what the kind of limit is called
    elements: Sequence[object]  # what it applies to, which `str` names
    sizes: Array  # by period and element, in per unit; at most zero where the limit holds
    words: Callable[[int, int, float], Violation] | None = None  # for a period, an element's column, and its residual
    can_bind: bool = False  # whether a result names it when it is binding

    def violation(self, period: int, column: int) -> Violation:
        size = self.sizes.item(period, column)
        if self.words:
            return self.words(period, column, size)
        return Violation(size, "pu", f"{self.elements[column]} misses its {self.limit} by {short(size)} pu")


def outside(values: Array, limits: Array) -> Array:
    """How far each value lies outside its lower and its upper limit."""
    low, high = limits
    return np.maximum(low - values, values - high)


def short(value: float) -> str:
    """A number for a message, with three digits, or four from 100 up, and no exponent."""
    if "e" not in (text := f"{value:.4g}" if value >= 100 else f"{value:.3g}"):
        return text
    return np.format_float_positional(value, precision=4 if value >= 100 else 3, fractional=False, trim="-")
