"""The Newton-Raphson AC power flow, for many operating points of one network at once, and the DC power flow.

After an outage, a single point is first tried with the base-case Jacobian. Broyden's method improves that from step to
step, so nothing is factorised again (Kelley 1995, section 7.3). If it fails, Newton-Raphson takes over.
"""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from scipy.sparse import coo_array, csc_array
from scipy.sparse.linalg import splu

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Branch, Mask, Phasors
from opfstudy.grid.factorised import Factorised, Inverse, YbusEntries
from opfstudy.grid.flows import (
    injections,
    mismatch,
    phasors,
    summed,
    susceptance_entries,
    ybus_entries,
    ybus_indices,
)
from opfstudy.grid.jacobian import SPARSE, Jacobian
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import closed
from opfstudy.grid.voltage_control import VoltageControl

ACCURACY = 1e-10
Q_LIMIT_MISMATCH = 1e-2  # of 100 MVA, or of a smaller demand: below this mismatch, Q limits are enforced
MAX_ITERATIONS = 30  # since a bus last switched back from PQ to PV
BROYDEN_ACCURACY = 1e-8  # MATPOWER's; each further digit would take Broyden's method another step
MAX_BROYDEN_STEPS = 20
MIN_BROYDEN_VOLTAGE = 0.7  # per unit: below it lie the low-voltage solutions, at which no network runs


class PowerFlow:
    """The AC power flow with Q limits. All units but the slacks keep P, and a PV bus becomes PQ at a reactive limit.

    With `keep_pq`, a unit that the data does not make regulating keeps its reactive output instead, and a bus at a
    limit returns to PV where it can. Without it the voltages are only guesses, which need no return. `before` is the
    factorised Jacobian of the intact network.
    """

    def __init__(self, network: Network, keep_pq: bool = False, before: Factorised | None = None) -> None:
        self.network, size, units = network, len(network.buses), network.unit_table
        self.slack, self._before = network.slack_units, before
        self._island, self._references = network.island_of, network.reference_angles
        self._is_slack = slack_mask(network)
        follows_p = ~np.isnan(units.column("q_per_p"))  # at a constant power factor
        self.keeps_q: Mask = keep_pq & ~units.column("regulating", bool) & ~follows_p
        self.keeps_q[self.slack] = False
        self._free = ~follows_p & ~self.keeps_q
        self._q_per_p = np.where(follows_p, units.column("q_per_p"), 0.0)
        self._ranges = np.where(self._free & ~network.off, network.limits["q"][:, None], 0.0)  # by period
        self.regulated: Mask = np.bincount(network.unit_buses, np.ptp(self._ranges, axis=0).max(axis=0), size) > 0
        self._accuracy, self._may_return_to_pv = ACCURACY * _rounding_scale(network), keep_pq
        self._q_limit_mismatch = Q_LIMIT_MISMATCH * min(100 / network.base_mva, abs(network.demand[0]).sum() or np.inf)

    @cached_property
    def _jacobian(self) -> Jacobian:
        return Jacobian(self.network)

    def factorised(self, point: Point, q_limits: Array) -> Factorised:
        low, high = self._bus_ranges(point, q_limits)
        return Factorised(YbusEntries(self.network, point), np.append(self._is_slack, high[0] > low[0]))

    def solve(self, point: Point, q_limits: Array | None = None) -> Point:
        """Solve from the point's own voltages. A row that does not converge comes back as NaN.

        `q_limits`, by end, row and unit, replaces the units' reactive ranges.
        """
        low, high = self._bus_ranges(point, q_limits)
        scheduled = injections(self.network, replace(point, q=self._given_q(point.p, point.q)))
        control = partial(VoltageControl, point.vm, low, high, self._may_return_to_pv)
        if (
            self._before
            and len(scheduled) == 1
            and (found := self._by_broyden(self._before, point, scheduled[0], control()))
        ):
            return found
        return self._by_newton(point, scheduled, control())

    def _bus_ranges(self, point: Point, q_limits: Array | None) -> list[Array]:
        """Qmin and Qmax, by row and bus."""
        ranges = self._ranges if q_limits is None else np.where(self._free & ~self.network.off, q_limits, 0.0)
        return [self._by_bus(np.broadcast_to(end, point.q.shape)) for end in ranges]

    def _by_broyden(
        self, before: Factorised, point: Point, scheduled: Phasors, control: VoltageControl
    ) -> Point | None:
        """Solve by Broyden's method, with PV-PQ switching after each convergence. None if that fails."""
        entries, size = YbusEntries(self.network, point), len(scheduled)
        ybus = coo_array((entries.entries, (entries.rows, entries.columns)), shape=(size, size))
        unknowns, only_row = np.append(point.va, point.vm), np.zeros(1, dtype=np.intp)
        while inverse := before.inverse(entries, fixed := np.append(self._is_slack, control.is_pv)):
            steps = _Broyden(inverse)
            for _ in range(MAX_BROYDEN_STEPS):
                va, vm = unknowns[:size], unknowns[size:]
                v = phasors(vm, va)
                imbalance = v * (ybus @ v).conj() - scheduled
                residual = np.where(fixed, 0.0, np.concatenate([imbalance.real, imbalance.imag - control.q[0]]))
                if (error := abs(residual).max()) < max(BROYDEN_ACCURACY, self._accuracy):
                    break
                if not error < 1e6 or vm.min() < MIN_BROYDEN_VOLTAGE:
                    return None
                unknowns = unknowns - np.where(fixed, 0.0, steps.after(residual))
            else:
                return None
            if not (control.limit(only_row, imbalance.imag[None]).any() or control.release(only_row, vm[None]).any()):
                return self._completed(point, vm[None], va[None], imbalance[None])
        return None

    def _by_newton(self, point: Point, scheduled: Phasors, control: VoltageControl) -> Point:
        jacobian, size = self._jacobian, len(self.network.buses)
        ybus = summed(ybus_entries(self.network, point), jacobian.merged, len(jacobian.rows))
        vm, va = point.vm.copy(), point.va.copy()
        is_pv, q = control.is_pv, control.q
        needed = np.full(vm.shape, complex(np.nan, np.nan))
        active, steps_left = np.arange(len(vm)), np.full(len(vm), MAX_ITERATIONS)
        while active.size:
            v = phasors(vm[active], va[active])
            terms = v[:, jacobian.rows] * (ybus[active] * v[:, jacobian.columns]).conj()
            bus_power = summed(terms, jacobian.rows, size)
            imbalance = bus_power - scheduled[active]
            is_near = abs(self._residual(imbalance, q[active], is_pv[active])).max(axis=1) < self._q_limit_mismatch
            control.limit(active[is_near], imbalance.imag[is_near])
            residual = self._residual(imbalance, q[active], is_pv[active])
            error = abs(residual).max(axis=1)
            done = error < self._accuracy
            returned = active[done][control.release(active[done], vm)]
            needed[active[done]] = imbalance[done]
            needed[returned], steps_left[returned] = complex(np.nan, np.nan), MAX_ITERATIONS
            steps_left[active] -= 1
            continues = ~done & (error < 1e6) & (vm[active].min(axis=1) > 0.1) & (steps_left[active] > 0)
            if (rows := active[continues]).size:
                fixed = np.hstack([np.broadcast_to(self._is_slack, (len(rows), size)), is_pv[rows]])
                step = jacobian.solve(
                    terms[continues], bus_power[continues], vm[rows], fixed=fixed, residual=residual[continues]
                )
                va[rows] -= step[:, :size]
                vm[rows] -= step[:, size:]
            active = np.union1d(rows, returned)
        return self._completed(point, np.where(np.isnan(needed), np.nan, vm), va, needed)

    def _given_q(self, p: Array, q: Array) -> Array:
        """The reactive outputs that the flow does not decide, and zero for the others."""
        return np.where(self.keeps_q & ~self.network.off, q, self._q_per_p * p)

    def _by_bus(self, by_unit: Array) -> Array:
        return summed(by_unit, self.network.unit_buses, len(self.network.buses))

    def _residual(self, imbalance: Phasors, q: Array, is_pv: Mask) -> Array:
        return np.hstack([np.where(self._is_slack, 0.0, imbalance.real), np.where(is_pv, 0.0, imbalance.imag - q)])

    def _completed(self, point: Point, vm: Array, va: Array, needed: Phasors) -> Point:
        """The slack units' outputs, the reactive outputs, and angles from the references."""
        buses, p = self.network.unit_buses, point.p.copy()
        p[:, self.slack] += needed.real[:, buses[self.slack]]
        for i, angle in self._references.items():
            va[:, self._island == self._island[i]] += angle - va[:, [i]]
        return replace(point, vm=vm, va=va, p=p, q=self._shared_q(needed.imag) + self._given_q(p, point.q))

    def _shared_q(self, by_bus: Array) -> Array:
        """Share each bus's reactive output among its units, so that all are equally far along their ranges."""
        buses, (low, high) = self.network.unit_buses, closed(self._ranges, self.network.base_mva)
        weight = np.where(self.network.off, 1e-300, (high - low).clip(1e-12))
        least, width = (self._by_bus(each)[:, buses] for each in (low, weight))
        return low + (by_bus[:, buses] - least) * weight / width


class _Broyden:
    """Broyden's quasi-Newton steps: an approximate inverse Jacobian, with a rank-one update for each step."""

    def __init__(self, inverse: Inverse) -> None:
        self._inverse = inverse
        self._steps: list[Array] = []
        self._scaled_steps: list[Array] = []  # each step over the square of its length

    def after(self, residual: Array) -> Array:
        step = self._inverse(residual)
        for scaled_step, following in zip(self._scaled_steps, self._steps[1:], strict=False):
            step += following * (scaled_step @ step)
        with np.errstate(all="ignore"):  # a step that is no number ends the attempt
            if self._steps:
                step /= 1 - self._scaled_steps[-1] @ step
            self._steps.append(step)
            self._scaled_steps.append(step / (step @ step))
        return step


def dc_flow(network: Network, point: Point, before: Factorised | None = None) -> Point:
    """The DC power flow: the angles, and the outputs with which the slack units close the balance."""
    island, slack = network.island_of, network.slack_units
    slack_buses, p = network.unit_buses[slack], point.p.copy()
    is_slack = slack_mask(network)
    surplus = np.where(is_slack, 0.0, mismatch(network, point).real)
    inverse = before.inverse(YbusEntries(network, point), is_slack) if before else None
    va = point.va + ([inverse(each) for each in surplus] if inverse else _angles(network, surplus, is_slack))
    imbalance = mismatch(network, replace(point, va=va)).real
    if inverse and not abs(imbalance[:, ~is_slack]).max(initial=0.0) < ACCURACY * _rounding_scale(network):
        return dc_flow(network, point)
    p[:, slack] -= imbalance[:, slack_buses]
    for i, angle in network.reference_angles.items():
        va[:, island == island[i]] += angle - va[:, [i]]
    return replace(point, p=p, va=va)


def _angles(network: Network, injected: Array, is_slack: Mask) -> Array:
    angles, free = np.zeros_like(injected), np.flatnonzero(~is_slack)
    if free.size:
        matrix = csc_array((susceptance_entries(network), ybus_indices(network)))[free][:, free]
        angles[:, free] = splu(matrix, permc_spec="MMD_AT_PLUS_A", **SPARSE).solve(injected[:, free].T).T
    return angles


def slack_mask(network: Network) -> Mask:
    """By bus, whether a slack unit is there."""
    return np.bincount(network.unit_buses[network.slack_units], minlength=len(network.buses)) > 0


def _rounding_scale(network: Network) -> float:
    """The factor on the tolerance, since rounding errors grow with the largest admittance."""
    return max(1.0, 1e-4 / network.branch_table.column(_impedance_size).min(initial=np.inf))


def _impedance_size(branch: Branch) -> float:
    return abs(branch.impedance)
