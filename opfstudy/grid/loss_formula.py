"""Kron's loss formula: losses as a quadratic function of the units' outputs, by B coefficients."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from opfstudy.grid.curves import Array


@dataclass(frozen=True)
class LossFormula:
    """P'BP + B0·P + B00, with B symmetric (AlRashidi 2007, equation 5.6, with the customary further terms)."""

    b: tuple[tuple[float, ...], ...]
    b0: tuple[float, ...]
    b00: float

    @classmethod
    def of(cls, b: Array, b0: Array, b00: float) -> "LossFormula":
        return cls(tuple(map(tuple, ((b + b.T) / 2).tolist())), tuple(b0.tolist()), b00)

    @cached_property
    def matrix(self) -> Array:
        return np.array(self.b)

    def __call__(self, p: Array) -> Array:
        """The losses for each row of outputs."""
        return ((p @ self.matrix + self.b0) * p).sum(axis=-1) + self.b00

    def slopes(self, p: Array) -> Array:
        """Each unit's incremental losses."""
        return 2 * p @ self.matrix + self.b0

    def among(self, rows: list[int]) -> "LossFormula":
        """The formula with all other units at zero."""
        return LossFormula.of(self.matrix[np.ix_(rows, rows)], np.array(self.b0)[rows], self.b00)
