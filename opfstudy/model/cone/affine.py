"""Vectors of affine expressions, which are added, scaled and indexed as NumPy's arrays are."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from opfstudy.grid.elements import Indices


@dataclass(frozen=True, eq=False)
class Affine:
    """Each row is its constant, plus coefficients times variables. The variables are real; the rest may be complex."""

    constants: NDArray[Any]  # by row
    rows: Indices  # this and the following are by term
    variables: Indices
    coefficients: NDArray[Any]

    __array_ufunc__ = None  # so that NumPy leaves `array * affine` to this class

    @classmethod
    def constant(cls, values: ArrayLike) -> "Affine":
        none = np.zeros(0, dtype=np.intp)
        return cls(np.atleast_1d(values), rows=none, variables=none, coefficients=np.zeros(0))

    @classmethod
    def stacked(cls, vectors: Sequence["Affine"]) -> "Affine":
        """The rows of one vector after those of another."""
        vectors = [cls.constant([]), *vectors]
        firsts = np.cumsum([0, *map(len, vectors)])[:-1]
        return cls(
            constants=np.concatenate([each.constants for each in vectors]),
            rows=np.concatenate([each.rows + first for each, first in zip(vectors, firsts, strict=True)]),
            variables=np.concatenate([each.variables for each in vectors]),
            coefficients=np.concatenate([each.coefficients for each in vectors]),
        )

    def __len__(self) -> int:
        return len(self.constants)

    def __add__(self, other: "Affine | ArrayLike") -> "Affine":
        if not isinstance(other, Affine):
            return replace(self, constants=self.constants + np.broadcast_to(other, len(self)))
        if len(other) != len(self):
            raise ValueError(f"vectors of {len(self)} and {len(other)} rows cannot be added")
        return Affine(
            constants=self.constants + other.constants,
            rows=np.append(self.rows, other.rows),
            variables=np.append(self.variables, other.variables),
            coefficients=np.append(self.coefficients, other.coefficients),
        )

    def __sub__(self, other: "Affine | ArrayLike") -> "Affine":
        return self + (-other if isinstance(other, Affine) else -np.asarray(other))

    def __neg__(self) -> "Affine":
        return self * -1.0

    def __mul__(self, factors: ArrayLike) -> "Affine":
        by_row = np.broadcast_to(factors, len(self))
        return replace(self, constants=self.constants * by_row, coefficients=self.coefficients * by_row[self.rows])

    __rmul__ = __mul__

    def __getitem__(self, chosen: ArrayLike) -> "Affine":
        """The rows at these positions, which may repeat, or those that a mask marks."""
        positions = np.arange(len(self))[np.asarray(chosen) if np.size(chosen) else []]
        terms = self.matrix(width=self.variables.max(initial=0) + 1)[positions].tocoo()
        return Affine(self.constants[positions], rows=terms.row, variables=terms.col, coefficients=terms.data)

    @property
    def real(self) -> "Affine":
        return replace(self, constants=self.constants.real, coefficients=self.coefficients.real)

    @property
    def imag(self) -> "Affine":
        return replace(self, constants=self.constants.imag, coefficients=self.coefficients.imag)

    def conj(self) -> "Affine":
        return replace(self, constants=self.constants.conj(), coefficients=self.coefficients.conj())

    def summed(self, places: ArrayLike, size: int) -> "Affine":
        """A vector of this size, in which each of these rows is added at its place."""
        places = np.asarray(places, dtype=np.intp)
        constants = np.zeros(size, dtype=self.constants.dtype)
        np.add.at(constants, places, self.constants)
        return replace(self, constants=constants, rows=places[self.rows])

    def total(self) -> "Affine":
        return self.summed(np.zeros(len(self)), size=1)

    def matrix(self, width: int) -> csr_array:
        """The coefficients, by row and variable."""
        matrix = csr_array((self.coefficients, (self.rows, self.variables)), shape=(len(self), width))
        matrix.eliminate_zeros()
        return matrix
