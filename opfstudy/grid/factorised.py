"""One LU factorisation of the base-case Jacobian, with a low-rank update for each of many power flows.

An outage changes only a few of its rows: those of the buses that lose a branch, or that begin or cease to be a slack or
to hold a voltage. Let J y = r, and let the columns of Z solve J Z = E for the unit vectors E of those rows. Then
y + Z c meets every other row whatever c is, and the new rows N ask for (N Z) c = r - N y. That is Woodbury's identity.
A bus that is gone keeps its old rows, on which nothing that is left depends.

Here a flow is a column, and its unknowns are the angles of the intact network, and in AC then the magnitudes.
"""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array, diags_array

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices, Mask
from opfstudy.grid.flows import susceptance_entries, ybus_entries, ybus_indices
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.remote_groups import RemoteGroups
from opfstudy.grid.triangular import LuFactors

MAX_CHANGED_ROWS = 100  # with more rows changed, a new factorisation is quicker


class MatrixEntries(NamedTuple):
    """Of one sparse matrix for each flow."""

    flows: Indices
    rows: Indices
    columns: Indices
    values: NDArray[Any]

    def only(self, chosen: Mask | Indices) -> "MatrixEntries":
        return MatrixEntries(*(each[chosen] for each in self))


class Factorised:
    def __init__(self, network: Network, point: Point, fixed: Mask, remote: RemoteGroups | None = None) -> None:
        """At the point's first period. The row of an unknown that is `fixed` says just that."""
        self.network, self._vm, self._va, self.fixed = network, point.vm[0], point.va[0], fixed
        self.size, self._is_ac = len(network.buses), network.formulation == "ac"
        self.remote = remote
        self._rows, self._columns = ybus_indices(network)
        self._entries = self._entries_of(network, point.rows([0]))[0]
        self.ybus = csr_array((self._entries, (self._rows, self._columns)), shape=(self.size, self.size))
        _, rows, columns, values = self.derivatives(
            MatrixEntries(0 * self._rows, self._rows, self._columns, self._entries)
        )
        self.jacobian = csr_array((values, (rows, columns)), shape=(len(fixed), len(fixed)))
        if remote:
            levels = (self.size + remote.buses, self.size + remote.targets)
            self.jacobian -= csr_array((remote.shares, levels), shape=self.jacobian.shape)
        self.factors = None
        with suppress(RuntimeError):  # it is singular
            self.factors = LuFactors(csc_array(diags_array(1.0 * ~fixed) @ self.jacobian + diags_array(1.0 * fixed)))

    def _entries_of(self, network: Network, point: Point) -> NDArray[Any]:
        """Of Ybus or, in DC, of the susceptance matrix. One row stands for all if they are alike."""
        return ybus_entries(network, point) if self._is_ac else susceptance_entries(network)[None]

    def derivatives(self, ybus: MatrixEntries) -> MatrixEntries:
        """What these entries of Ybus add to the Jacobian."""
        if not self._is_ac:
            return ybus
        (flows, near, far, values), vm, size = ybus, self._vm, self.size
        power = vm[near] * vm[far] * np.exp(1j * (self._va[near] - self._va[far])) * values.conj()
        slopes = np.concatenate([1j * power, -1j * power, power / vm[near], power / vm[far]])
        rows = np.concatenate([near] * 4 + [near + size] * 4)
        columns = np.concatenate([near, far, near + size, far + size] * 2)
        entries = MatrixEntries(np.tile(flows, 8), rows, columns, np.append(slopes.real, slopes.imag))
        if self.remote:
            entries.values[np.isin(columns, size + self.remote.targets)] = 0.0
        return entries

    def changes(self, network: Network, point: Point) -> MatrixEntries:
        """How Ybus differs in each row of a point of this network, which is what outages leave of the intact one."""
        intact, count = self.network, len(point.p)
        branches, buses = network.branch_table.places_in(intact.branch_table), self.buses_of(network)
        ends = len(intact.branches) * np.arange(4)[:, None]
        own = self._entries_of(network, point)
        differences = np.tile(-self._entries, (len(own), 1))
        differences[:, np.append(ends + branches, 4 * len(intact.branches) + buses)] += own
        flows, places = np.nonzero(abs(differences) > 1e-12 * abs(self._entries))
        values = differences[flows, places]
        if len(own) < count:
            flows, places, values = np.repeat(range(count), len(places)), np.tile(places, count), np.tile(values, count)
        if out := network.out_of_service:
            of_flow, lost = np.nonzero(out.branches)
            flows, places = np.append(flows, np.tile(of_flow, 4)), np.append(places, lost_places := ends + lost)
            values = np.append(values, -self._entries[lost_places])
        return MatrixEntries(flows.astype(np.intp), self._rows[places], self._columns[places], values)

    def buses_of(self, network: Network) -> Indices:
        return network.bus_table.places_in(self.network.bus_table)

    def spread(self, values: NDArray[Any], buses: Indices, elsewhere: Any = 0) -> NDArray[Any]:
        """From a row for each flow over these buses, to a column for each flow over the intact network's."""
        columns = np.full((self.size, len(values)), elsewhere, dtype=values.dtype)
        columns[buses] = values.T
        return columns


class UpdatedInverse:
    """The inverse of each flow's own Jacobian. One with too many changes gets steps that are no numbers."""

    def __init__(
        self,
        base: Factorised,
        factors: LuFactors,
        changes: MatrixEntries,
        fixed: Mask,
        is_gone: Mask,
        precision: type = float,
    ) -> None:
        """The masks are by unknown and flow."""
        self._factors, (width, count), slopes = factors, fixed.shape, base.derivatives(changes)
        is_new = np.zeros_like(fixed)
        is_new[slopes.rows, slopes.flows] = True
        is_new = ((is_new & ~fixed) | (fixed != base.fixed[:, None])) & ~is_gone
        self._has_too_many = is_new.sum(axis=0) > MAX_CHANGED_ROWS
        self._flows, self._rows = flows, rows = np.nonzero((is_new & ~self._has_too_many).T)
        self._slots = np.arange(len(flows)) - np.searchsorted(flows, flows)
        slopes = slopes.only(is_new[slopes.rows, slopes.flows] & ~self._has_too_many[slopes.flows])
        places = np.searchsorted(flows * width + rows, slopes.flows * width + slopes.rows)
        self._new = _new_rows(base.jacobian[rows].tocoo(), slopes._replace(rows=places), rows, fixed[rows, flows])
        distinct, shapes = np.unique(rows, return_inverse=True)
        unit_vectors: Array = np.zeros((width, len(distinct)), dtype=precision)
        unit_vectors[distinct, np.arange(len(distinct))] = 1.0
        self._z, rank = factors.solve(unit_vectors), int(self._slots.max(initial=-1)) + 1
        self._shape_of = np.full((count, rank), len(distinct))  # by flow and slot; an empty slot has the last
        self._shape_of[flows, self._slots] = shapes
        products = np.hstack([csr_array(self._new, shape=(len(rows), width)) @ self._z, np.zeros((len(rows), 1))])
        small = np.tile(np.eye(rank), (count, 1, 1))
        small[flows, self._slots] = np.take_along_axis(products, self._shape_of[flows], axis=1)
        try:
            self._weights = np.linalg.inv(small)
        except np.linalg.LinAlgError:
            self._weights = np.linalg.pinv(small)

    def step(self, residuals: Array, flows: Indices) -> Array:
        """`residuals` has a column for each of these flows."""
        y, (values, (rows, columns)) = self._factors.solve(residuals), self._new
        place = np.zeros(len(self._shape_of), dtype=np.intp)
        place[flows] = np.arange(len(flows))
        own = place[self._flows]
        met = np.bincount(rows, values * y[columns, own[rows]], minlength=len(own))
        unmet = np.zeros(self._shape_of.shape)
        unmet[self._flows, self._slots] = residuals[self._rows, own] - met
        c = np.zeros((self._z.shape[1] + 1, len(flows)), dtype=y.dtype)
        c[self._shape_of[flows], place[flows, None]] = np.einsum("fij,fj->fi", self._weights[flows], unmet[flows])
        y += self._z @ c[:-1]
        y[:, self._has_too_many[flows]] = np.nan
        return y


def _new_rows(
    old: Any, slopes: MatrixEntries, unknowns: Indices, is_fixed: Mask
) -> tuple[Array, tuple[Indices, Indices]]:
    """The entries of N: the old rows with their changes, and a plain 1 in the row of an unknown that is fixed."""
    rows, columns = np.append(old.row, slopes.rows), np.append(old.col, slopes.columns)
    kept, fixed = ~is_fixed[rows], np.flatnonzero(is_fixed)
    values = np.append(np.append(old.data, slopes.values)[kept], np.ones(len(fixed)))
    return values, (np.append(rows[kept], fixed), np.append(columns[kept], unknowns[fixed]))
