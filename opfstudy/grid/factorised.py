"""One LU factorisation of the base-case Jacobian, with a low-rank update for the power flow after each outage.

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
from opfstudy.grid.flows import susceptance_entries, ybus_entries, ybus_indices
from opfstudy.grid.jacobian import SPARSE
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point

MAX_CHANGED_ROWS = 100  # with more rows changed, a new factorisation is quicker

Inverse = Callable[[Array], Array]
"""The Newton step for a mismatch. Both are by unknown: the angles, and in AC then the magnitudes."""


class YbusEntries:
    """The entries of Ybus in a point's first period, or in DC those of the susceptance matrix Bbus."""

    def __init__(self, network: Network, point: Point) -> None:
        self.network, self._point, self.size = network, point, len(network.buses)
        self.rows, self.columns = ybus_indices(network)
        self.is_ac = network.formulation == "ac"
        self.entries: NDArray[Any] = ybus_entries(network, point)[0] if self.is_ac else susceptance_entries(network)

    @property
    def susceptance_sums(self) -> Array:
        """By bus, the sum of the absolute susceptances in its row. It changes when any of its branches does."""
        sizes = abs(self.entries.imag if self.is_ac else self.entries)
        return np.asarray(np.bincount(self.rows, sizes, self.size), dtype=float)

    def derivatives(self, is_wanted: Mask, fixed: Mask) -> tuple[Indices, Indices, Array]:
        """The Jacobian's wanted rows, as (equation, unknown, value). A fixed unknown has a row of the identity."""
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


class _LuFactors:
    """A matrix's LU factors, for many solves.

    SuperLU's own solve calls BLAS for each small block of its lower factor, and that takes most of its time. It goes
    through an upper factor in one plain loop. So each triangle is given to it as an upper one.
    """

    def __init__(self, matrix: csc_array) -> None:
        factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, **SPARSE)  # pivots would add fill
        self.row_permutation, self.column_permutation = factors.perm_r.astype(np.intp), factors.perm_c.astype(np.intp)
        self._lower_transposed, self._upper = (
            splu(each, permc_spec="NATURAL", diag_pivot_thresh=0.0, **SPARSE)
            for each in (factors.L.T.tocsc(), factors.U)
        )

    def solve(self, rhs: Array) -> Array:
        """The right-hand side and the solution are both in the factors' permuted order."""
        return self._upper.solve(self._lower_transposed.solve(rhs, "T"))


class Factorised:
    def __init__(self, ybus: YbusEntries, fixed: Mask) -> None:
        self._buses, self._susceptance_sums, self._fixed = ybus.network.bus_table, ybus.susceptance_sums, fixed
        equations, unknowns, values = ybus.derivatives(np.ones_like(fixed), fixed)
        matrix = csc_array((values, (equations, unknowns)), shape=(len(fixed), len(fixed)))
        self._factors = None
        with suppress(RuntimeError):  # it is singular
            self._factors = _LuFactors(matrix)

    def inverse(self, post_outage: YbusEntries, fixed: Mask) -> Inverse | None:
        """The inverse of the post-outage Jacobian. None if it is singular, or too many rows have changed."""
        factors, width = self._factors, len(self._fixed)
        buses = post_outage.network.bus_table.places_in(self._buses)
        is_touched = (
            abs(post_outage.susceptance_sums - self._susceptance_sums[buses]) > 1e-12 * self._susceptance_sums[buses]
        )
        places = np.append(buses, buses + len(self._buses)) if post_outage.is_ac else buses
        is_new = (np.resize(is_touched, len(fixed)) & ~fixed) | (fixed != self._fixed[places])
        new = np.flatnonzero(is_new)
        if factors is None or len(new) > MAX_CHANGED_ROWS:
            return None
        equations, unknowns, values = post_outage.derivatives(is_new, fixed)
        involved, column = np.unique(unknowns, return_inverse=True)
        new_rows = np.zeros((len(new), len(involved)))
        np.add.at(new_rows, (np.searchsorted(new, equations), column), values)
        unit_vectors = np.zeros((width, len(new)), order="F")
        rows, columns = factors.row_permutation[places], factors.column_permutation[places]
        unit_vectors[rows[new], np.arange(len(new))] = 1.0
        z = factors.solve(unit_vectors).T.take(columns, axis=1).T
        try:
            weights = np.linalg.inv(new_rows @ z[involved])
        except np.linalg.LinAlgError:
            return None

        def step(residual: Array) -> Array:
            padded = np.zeros(width)
            padded[rows] = residual
            y = factors.solve(padded)[columns]
            return y + z @ (weights @ (residual[new] - new_rows @ y[involved]))

        return step
