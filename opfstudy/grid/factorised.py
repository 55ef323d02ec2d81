"""A network's Jacobian, factorised once at one point, for the power flows after all its outages.

An outage changes only a few of its rows: those of the buses that lose a branch, or that begin or cease to be a slack or
to hold a voltage. Let J y = r, and let the columns of Z solve J Z = E for the unit vectors E of those rows. Then
y + Z c meets every other row whatever c is, and the new rows N ask for (N Z) c = r - N y. That is Woodbury's identity.
A bus that is gone keeps its old rows, on which nothing that is left depends.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices, Mask
from opfstudy.grid.flows import admittance_entries, admittance_places, susceptance_entries
from opfstudy.grid.jacobian import SPARSE
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point

MOST_ROWS = 100  # with more rows changed, a new factorisation is quicker

Inverse = Callable[[Array], Array]
"""The step for a residual. Both are by unknown: the angles, and in AC then the magnitudes."""


class Terms:
    """The entries of a network's admittance matrix in a point's first period, or in DC of its susceptance matrix."""

    def __init__(self, network: Network, point: Point) -> None:
        self.network, self._point, self.size = network, point, len(network.buses)
        self.rows, self.columns = admittance_places(network)
        self.is_ac = network.formulation == "ac"
        self.entries: NDArray[Any] = (
            admittance_entries(network, point)[0] if self.is_ac else susceptance_entries(network)
        )

    @property
    def strengths(self) -> Array:
        """By bus, a sum that changes when any of its branches does."""
        sizes = abs(self.entries.imag if self.is_ac else self.entries)
        return np.asarray(np.bincount(self.rows, sizes, self.size), dtype=float)

    def derivatives(self, is_wanted: Mask, fixed: Mask) -> tuple[Indices, Indices, Array]:
        """The equation, unknown and value of each entry in the wanted rows. A fixed unknown's row says just that."""
        chosen = np.flatnonzero((is_wanted[: self.size] | is_wanted[-self.size :])[self.rows])
        equations, unknowns, values = self.rows[chosen], self.columns[chosen], self.entries[chosen]
        if self.is_ac:
            near, far, vm, va = equations, unknowns, self._point.vm[0], self._point.va[0]
            power = vm[near] * vm[far] * np.exp(1j * (va[near] - va[far])) * values.conj()
            slopes = np.concatenate([1j * power, -1j * power, power / vm[near], power / vm[far]])
            equations = np.concatenate([near] * 4 + [near + self.size] * 4)
            unknowns = np.concatenate([near, far, near + self.size, far + self.size] * 2)
            values = np.append(slopes.real, slopes.imag)
        kept, held = (is_wanted & ~fixed)[equations], np.flatnonzero(is_wanted & fixed)
        ones = np.ones(len(held))
        return np.append(equations[kept], held), np.append(unknowns[kept], held), np.append(values[kept], ones)


class _Triangles:
    """A matrix's two triangular factors, for many solves.

    SuperLU's own solve calls BLAS for each small block of its lower factor, and that takes most of its time. It goes
    through an upper factor in one plain loop. So each triangle is given to it as an upper one.
    """

    def __init__(self, matrix: csc_array) -> None:
        factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, **SPARSE)  # pivots would add fill
        self.place_of_row, self.place_of_column = factors.perm_r.astype(np.intp), factors.perm_c.astype(np.intp)
        self._turned_lower, self._upper = (
            splu(each, permc_spec="NATURAL", diag_pivot_thresh=0.0, **SPARSE)
            for each in (factors.L.T.tocsc(), factors.U)
        )

    def solve(self, right: Array) -> Array:
        """Both it and the answer are in the factors' own order."""
        return self._upper.solve(self._turned_lower.solve(right, "T"))


class Factorised:
    def __init__(self, terms: Terms, fixed: Mask) -> None:
        self._buses, self._strengths, self._fixed = terms.network.bus_table, terms.strengths, fixed
        equations, unknowns, values = terms.derivatives(np.ones_like(fixed), fixed)
        matrix = csc_array((values, (equations, unknowns)), shape=(len(fixed), len(fixed)))
        self._factors = None
        with suppress(RuntimeError):  # it is singular
            self._factors = _Triangles(matrix)

    def inverse(self, rest: Terms, fixed: Mask) -> Inverse | None:
        """For what an outage leaves of the network. None if this factorisation does not serve."""
        factors, width = self._factors, len(self._fixed)
        buses = rest.network.bus_table.places_in(self._buses)
        is_touched = abs(rest.strengths - self._strengths[buses]) > 1e-12 * self._strengths[buses]
        places = np.append(buses, buses + len(self._buses)) if rest.is_ac else buses
        is_new = (np.resize(is_touched, len(fixed)) & ~fixed) | (fixed != self._fixed[places])
        new = np.flatnonzero(is_new)
        if factors is None or len(new) > MOST_ROWS:
            return None
        equations, unknowns, values = rest.derivatives(is_new, fixed)
        involved, column = np.unique(unknowns, return_inverse=True)
        new_rows = np.zeros((len(new), len(involved)))
        np.add.at(new_rows, (np.searchsorted(new, equations), column), values)
        unit_vectors = np.zeros((width, len(new)), order="F")
        rows, columns = factors.place_of_row[places], factors.place_of_column[places]
        unit_vectors[rows[new], np.arange(len(new))] = 1.0
        shapes = factors.solve(unit_vectors).T.take(columns, axis=1).T
        try:
            weights = np.linalg.inv(new_rows @ shapes[involved])
        except np.linalg.LinAlgError:
            return None

        def step(residual: Array) -> Array:
            widened = np.zeros(width)
            widened[rows] = residual
            plain = factors.solve(widened)[columns]
            return plain + shapes @ (weights @ (residual[new] - new_rows @ plain[involved]))

        return step
