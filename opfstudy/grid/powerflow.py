"""Newton's power flow, for many operating points of one network at once.

Each row of a point is solved by itself, but all Jacobians form one sparse matrix, which is factorised in one call.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices, Phasors
from opfstudy.grid.flows import admittance_entries, admittance_places, injections, mismatch, summed
from opfstudy.grid.network import Network
from opfstudy.grid.solution import Point

ACCURACY = 1e-10
SETTLED = 1e-2  # from this mismatch on, reactive outputs are good enough to hold against their limits
MOST_ITERATIONS = 30
WIDE = 1e3  # stands for an open range when output is shared by ranges

Mask = NDArray[np.bool_]


def slack_units(network: Network) -> Indices:
    """The units that take up the losses: one in each island, or one at each slack bus if every slack holds.

    A unit that the data names as slack comes first, then one that holds its voltage, then one at the reference, and
    among equals the widest in its worst period. A store comes last.
    """
    island, held, units = network.island_of, network.held_angles, network.generators
    low, high = network.firm_limits
    width = np.where(high > 0, high - low, 0.0)  # a load is no slack

    def claim(g: int) -> tuple[bool, bool, bool, bool, float]:
        at_reference = network.unit_buses[g] in held and width[g] > 0
        return (
            bool(units[g].slack),
            not units[g].stores,
            units[g].regulating and bool(high[g] > 0),
            at_reference,
            width[g],
        )

    by_island: dict[int, int] = {}
    by_bus: dict[int, int] = {}
    for g in sorted(range(len(units)), key=claim, reverse=True):
        i = int(network.unit_buses[g])
        by_island.setdefault(int(island[i]), g)
        if network.every_slack_holds and units[g].slack:
            by_bus.setdefault(i, g)
    return np.array(list(dict.fromkeys([*(by_island[n] for n in sorted(by_island)), *by_bus.values()])))


class PowerFlow:
    """Units keep their active output, but for the slack units, and hold their voltage while their Q range allows.

    With `keep_pq`, a unit that the data does not make regulating keeps its reactive output instead.
    """

    def __init__(self, network: Network, keep_pq: bool = False) -> None:
        self.network, size, units = network, len(network.buses), network.generators
        self.slack = slack_units(network)
        self._island, self._references = network.island_of, network.held_angles
        self._is_slack = np.isin(np.arange(size), network.unit_buses[self.slack])
        follows_p = np.array([unit.q_per_p is not None for unit in units])  # at a constant power factor
        self.keeps_q: Mask = np.array([keep_pq and not unit.regulating for unit in units]) & ~follows_p
        self.keeps_q[self.slack] = False
        self._free = ~follows_p & ~self.keeps_q
        self._q_per_p = np.array([unit.q_per_p or 0.0 for unit in units])
        self._ranges = np.where(self._free, network.limits["q"], 0.0)
        self.regulated: Mask = np.bincount(network.unit_buses, np.ptp(self._ranges, axis=0), size) > 0
        self._jacobian = _Jacobian(network)

    def solve(self, point: Point, q_limits: Array | None = None) -> Point:
        """From the point's own voltages. A row that does not converge comes back as NaN.

        `q_limits`, by end, row and unit, replaces the units' reactive ranges.
        """
        jacobian, size = self._jacobian, len(self.network.buses)
        ranges = self._ranges[:, None] if q_limits is None else np.where(self._free, q_limits, 0.0)
        low, high = (self._by_bus(np.broadcast_to(end, point.q.shape)) for end in ranges)
        y = summed(admittance_entries(self.network, point), jacobian.merged, len(jacobian.rows))
        given = injections(self.network, replace(point, q=self._given_q(point.p, point.q)))
        vm, va = point.vm.copy(), point.va.copy()
        holding = high > low
        q = np.where(holding, 0, low)  # of the buses that do not hold their voltage
        needed = np.full(vm.shape, complex(np.nan, np.nan))
        live = np.arange(len(vm))
        for _ in range(MOST_ITERATIONS):
            v = vm[live] * np.exp(1j * va[live])
            terms = v[:, jacobian.rows] * (y[live] * v[:, jacobian.columns]).conj()
            taken = summed(terms, jacobian.rows, size)
            lack = taken - given[live]
            settled = abs(self._residual(lack, q[live], holding[live])).max(axis=1, keepdims=True) < SETTLED
            allowed = lack.imag.clip(low[live], high[live])
            spent = settled & holding[live] & (abs(allowed - lack.imag) > ACCURACY)
            q[live], holding[live] = np.where(spent, allowed, q[live]), holding[live] & ~spent
            residual = self._residual(lack, q[live], holding[live])
            error = abs(residual).max(axis=1)
            done = error < ACCURACY * jacobian.stiffness
            needed[live[done]] = lack[done]
            going = ~done & (error < 1e6) & (vm[live].min(axis=1) > 0.1)
            if not (live := live[going]).size:
                break
            fixed = np.hstack([np.broadcast_to(self._is_slack, (len(live), size)), holding[live]])
            step = jacobian.solve(terms[going], taken[going], vm[live], fixed=fixed, residual=residual[going])
            va[live] -= step[:, :size]
            vm[live] -= step[:, size:]
        return self._completed(point, np.where(np.isnan(needed), np.nan, vm), va, needed)

    def _given_q(self, p: Array, q: Array) -> Array:
        """The reactive outputs that the flow does not decide, and zero for the others."""
        return np.where(self.keeps_q, q, self._q_per_p * p)

    def _by_bus(self, by_unit: Array) -> Array:
        return summed(by_unit.astype(complex), self.network.unit_buses, len(self.network.buses)).real

    def _residual(self, lack: Phasors, q: Array, holding: Mask) -> Array:
        return np.hstack([np.where(self._is_slack, 0.0, lack.real), np.where(holding, 0.0, lack.imag - q)])

    def _completed(self, point: Point, vm: Array, va: Array, needed: Phasors) -> Point:
        """The slack units' outputs, the reactive outputs, and angles from the references."""
        buses, p = self.network.unit_buses, point.p.copy()
        p[:, self.slack] += needed.real[:, buses[self.slack]]
        for i, angle in self._references.items():
            va[:, self._island == self._island[i]] += angle - va[:, [i]]
        return replace(point, vm=vm, va=va, p=p, q=self._shared(needed.imag) + self._given_q(p, point.q))

    def _shared(self, by_bus: Array) -> Array:
        """Every unit of a bus equally far along its own reactive range."""
        buses, (low, high) = self.network.unit_buses, self._ranges.clip(-WIDE, WIDE)
        weight = (high - low).clip(1e-12)
        least, width = (np.bincount(buses, each)[buses] for each in (low, weight))
        return low + (by_bus[:, buses] - least) * weight / width


class _Jacobian:
    """The derivatives of (P, Q) by (angle, magnitude), on a pattern that is ordered once for little fill."""

    def __init__(self, network: Network) -> None:
        size = len(network.buses)
        rows, columns = admittance_places(network)
        places, self.merged = np.unique(rows * size + columns, return_inverse=True)
        self.rows, self.columns = r, c = np.divmod(places, size)
        self._diagonal = np.flatnonzero(r == c)
        # Rounding errors grow with the largest admittance, and no tighter accuracy can be reached.
        self.stiffness = max([1.0, *(1e-4 / abs(branch.impedance) for branch in network.branches)])
        self._equation, unknown = np.concatenate([r, r, r + size, r + size]), np.concatenate([c, c + size, c, c + size])
        self._on_diagonal = self._equation == unknown
        dominant = csc_array((np.where(self._on_diagonal, 1.0 + 4 * size, 1.0), (self._equation, unknown)))
        self._place = splu(dominant, permc_spec="MMD_AT_PLUS_A").perm_c
        self._order = np.lexsort((self._place[self._equation], self._place[unknown]))
        self._indices = self._place[self._equation][self._order]
        self._counts = np.bincount(self._place[unknown])

    def solve(self, terms: Phasors, taken: Phasors, vm: Array, fixed: Mask, residual: Array) -> Array:
        """Newton's step for each row. Where an unknown is fixed, its equation says just that."""
        by_angle, by_magnitude = -1j * terms, terms / vm[:, self.columns]
        by_angle[:, self._diagonal] += 1j * taken
        by_magnitude[:, self._diagonal] += taken / vm
        values = np.hstack([by_angle.real, by_magnitude.real, by_angle.imag, by_magnitude.imag])
        values = np.where(fixed[:, self._equation], self._on_diagonal, values)
        ordered = np.empty_like(residual)
        ordered[:, self._place] = residual
        return self._solved(values[:, self._order], ordered)[:, self._place]

    def _solved(self, values: Array, right: Array) -> Array:
        count, size = right.shape
        indices = (self._indices + size * np.arange(count)[:, None]).ravel()
        matrix = csc_array((values.ravel(), indices, np.append(0, np.tile(self._counts, count).cumsum())))
        try:
            factors = splu(matrix, permc_spec="NATURAL", diag_pivot_thresh=0.01, relax=1, panel_size=1)
        except RuntimeError:  # one singular row must not take the others with it
            if count == 1:
                return np.full_like(right, np.nan)
            return np.vstack([self._solved(values[[n]], right[[n]]) for n in range(count)])
        return factors.solve(right.ravel()).reshape(count, size)


def dc_flow(network: Network, point: Point) -> Point:
    """The angles of the DC flow, with the slack units closing the balance."""
    size, island, slack = len(network.buses), network.island_of, slack_units(network)
    slack_buses, p, va = network.unit_buses[slack], point.p.copy(), point.va.copy()
    if (free := np.setdiff1d(np.arange(size), slack_buses)).size:
        b = np.array([1 / (branch.impedance.imag * branch.ratio) for branch in network.branches])
        matrix = csc_array((np.concatenate([b, -b, -b, b, np.zeros(size)]), admittance_places(network)))
        va[:, free] += splu(matrix[free][:, free]).solve(mismatch(network, point).real[:, free].T).T
    p[:, slack] -= mismatch(network, replace(point, va=va)).real[:, slack_buses]
    for i, angle in network.held_angles.items():
        va[:, island == island[i]] += angle - va[:, [i]]
    return replace(point, p=p, va=va)
