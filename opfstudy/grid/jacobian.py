"""The Newton-Raphson step for many operating points at once. Their Jacobians form one block-diagonal matrix."""

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Mask, Phasors
from opfstudy.grid.flows import summed, ybus_indices
from opfstudy.grid.network import Network
from opfstudy.grid.remote_groups import RemoteGroups

SPARSE = {"relax": 1, "panel_size": 1}  # SuperLU's defaults suit matrices far denser than a network's


class Jacobian:
    """The derivatives of (P, Q) by (angle, magnitude), on a pattern that is ordered once for little fill."""

    def __init__(self, network: Network, remote: RemoteGroups | None = None) -> None:
        size, self._remote = len(network.buses), remote
        rows, columns = ybus_indices(network)
        of_levels = remote.buses * size + remote.targets if remote else rows[:0]
        places, merged = np.unique(np.append(rows * size + columns, of_levels), return_inverse=True)
        self.merged, self._of_levels = merged[: len(rows)], 3 * len(places) + merged[len(rows) :]
        self.rows, self.columns = r, c = np.divmod(places, size)
        self._diagonal = np.flatnonzero(r == c)
        self._equation, unknown = np.concatenate([r, r, r + size, r + size]), np.concatenate([c, c + size, c, c + size])
        self._unknown, self._on_diagonal = unknown, self._equation == unknown
        dominant = csc_array((np.where(self._on_diagonal, 1.0 + 4 * size, 1.0), (self._equation, unknown)))
        # SuperLU counts in 32 bits, where the square of 46,341 unknowns overflows.
        self._place = splu(dominant, permc_spec="MMD_AT_PLUS_A", **SPARSE).perm_c.astype(np.int64)
        self._order = np.argsort(self._place[unknown] * 2 * size + self._place[self._equation])
        self._indices = self._place[self._equation][self._order]
        self._counts = np.bincount(self._place[unknown])

    def solve(
        self,
        terms: Phasors,
        bus_power: Phasors,
        vm: Array,
        *,
        load_slopes: Phasors,
        fixed: Mask,
        is_pv: Mask,
        residual: Array,
    ) -> Array:
        """The Newton step for each row. A fixed unknown has a row of the identity in place of its equation.

        `load_slopes` is how each bus's load rises with its voltage. A target that a remote group holds has the step of
        the group's level in place of its voltage's.
        """
        derivatives = self.derivatives(terms, bus_power, vm, load_slopes)
        if not (remote := self._remote):
            return self._solved_for(residual, derivatives, fixed, "N")
        shares, is_level = remote.shares * is_pv[:, remote.buses], np.zeros_like(fixed)
        is_level[:, vm.shape[1] + remote.targets] = remote.totals(shares) > 0
        derivatives[is_level[:, self._unknown]] = 0.0
        derivatives[:, self._of_levels] -= shares
        return self._solved_for(residual, derivatives, fixed, "N")

    def derivatives(self, terms: Phasors, bus_power: Phasors, vm: Array, load_slopes: Phasors) -> Array:
        by_angle, by_magnitude = -1j * terms, terms / vm[:, self.columns]
        by_angle[:, self._diagonal] += 1j * bus_power
        by_magnitude[:, self._diagonal] += bus_power / vm + load_slopes
        return np.hstack([by_angle.real, by_magnitude.real, by_angle.imag, by_magnitude.imag])

    def sensitivities(self, derivatives: Array, *, of: Mask, fixed: Mask) -> Array:
        """How the active power `of` these buses together changes with the P and the Q that each other bus injects."""
        counts = np.append(of, np.zeros_like(of))[self._equation]
        gradient = summed(derivatives[:, counts], self._unknown[counts], fixed.shape[1])
        return self._solved_for(gradient, derivatives, fixed, "T")

    def _solved_for(self, rhs: Array, derivatives: Array, fixed: Mask, transposed: str) -> Array:
        values, ordered = np.where(fixed[:, self._equation], self._on_diagonal, derivatives), np.empty_like(rhs)
        ordered[:, self._place] = rhs
        return self._solved(values[:, self._order], ordered, transposed)[:, self._place]

    def _solved(self, values: Array, rhs: Array, transposed: str) -> Array:
        count, size = rhs.shape
        indices = (self._indices + size * np.arange(count)[:, None]).ravel()
        matrix = csc_array((values.ravel(), indices, np.append(0, np.tile(self._counts, count).cumsum())))
        try:
            factors = splu(matrix, permc_spec="NATURAL", diag_pivot_thresh=0.01, **SPARSE)
        except RuntimeError:  # one singular row must not take the others with it
            if count == 1:
                return np.full_like(rhs, np.nan)
            return np.vstack([self._solved(values[[n]], rhs[[n]], transposed) for n in range(count)])
        return factors.solve(rhs.ravel(), transposed).reshape(count, size)
