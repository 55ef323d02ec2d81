"""Newton's power flow, for many operating points of one network at once, and the DC flow.

After an outage, a single point is first tried with the Jacobian from before it. Broyden's method improves that from
step to step, so nothing is factorised again (Kelley 1995, section 7.3). Where it does not settle, Newton's takes over.
"""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from scipy.sparse import coo_array, csc_array
from scipy.sparse.linalg import splu

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Branch, Mask, Phasors
from opfstudy.grid.factorised import Factorised, Inverse, Terms
from opfstudy.grid.flows import (
    admittance_entries,
    admittance_places,
    injections,
    mismatch,
    phasors,
    summed,
    susceptance_entries,
)
from opfstudy.grid.jacobian import SPARSE, Jacobian
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import closed
from opfstudy.grid.voltage_control import VoltageControl

ACCURACY = 1e-10
SETTLED = 1e-2  # of 100 MVA, or of a smaller demand: from this mismatch on, reactive outputs are held to their limits
MOST_ITERATIONS = 30  # since the last return to voltage control
QUICK_ACCURACY = 1e-8  # MATPOWER's; each further digit would take Broyden's method another step
MOST_QUICK_STEPS = 20
LOWEST_QUICK = 0.7  # per unit: below it lie the second solutions of the equations, which no network runs at


class PowerFlow:
    """Units keep their active output, but for the slack units, and hold their voltage while their Q range allows.

    With `keep_pq`, a unit that the data does not make regulating keeps its reactive output instead, and one at a limit
    returns to its voltage where it can. Without it the voltages are only guesses, which need no return. `before` is the
    Jacobian of the network that this one is left of.
    """

    def __init__(self, network: Network, keep_pq: bool = False, before: Factorised | None = None) -> None:
        self.network, size, units = network, len(network.buses), network.unit_table
        self.slack, self._before = network.slack_units, before
        self._island, self._references = network.island_of, network.held_angles
        self._is_slack = slack_mask(network)
        follows_p = ~np.isnan(units.column("q_per_p"))  # at a constant power factor
        self.keeps_q: Mask = keep_pq & ~units.column("regulating", bool) & ~follows_p
        self.keeps_q[self.slack] = False
        self._free = ~follows_p & ~self.keeps_q
        self._q_per_p = np.where(follows_p, units.column("q_per_p"), 0.0)
        self._ranges = np.where(self._free & ~network.off, network.limits["q"][:, None], 0.0)  # by period
        self.regulated: Mask = np.bincount(network.unit_buses, np.ptp(self._ranges, axis=0).max(axis=0), size) > 0
        self._accuracy, self._may_return = ACCURACY * _stiffness(network), keep_pq
        self._settled = SETTLED * min(100 / network.base_mva, abs(network.demand[0]).sum() or np.inf)

    @cached_property
    def _jacobian(self) -> Jacobian:
        return Jacobian(self.network)

    def factorised(self, point: Point, q_limits: Array) -> Factorised:
        low, high = self._bus_ranges(point, q_limits)
        return Factorised(Terms(self.network, point), np.append(self._is_slack, high[0] > low[0]))

    def solve(self, point: Point, q_limits: Array | None = None) -> Point:
        """From the point's own voltages. A row that does not converge comes back as NaN.

        `q_limits`, by end, row and unit, replaces the units' reactive ranges.
        """
        low, high = self._bus_ranges(point, q_limits)
        given = injections(self.network, replace(point, q=self._given_q(point.p, point.q)))
        control = partial(VoltageControl, point.vm, low, high, self._may_return)
        if self._before and len(given) == 1 and (found := self._quickly(self._before, point, given[0], control())):
            return found
        return self._by_newton(point, given, control())

    def _bus_ranges(self, point: Point, q_limits: Array | None) -> list[Array]:
        """The least and the most reactive output, by row and bus."""
        ranges = self._ranges if q_limits is None else np.where(self._free & ~self.network.off, q_limits, 0.0)
        return [self._by_bus(np.broadcast_to(end, point.q.shape)) for end in ranges]

    def _quickly(self, before: Factorised, point: Point, given: Phasors, control: VoltageControl) -> Point | None:
        """Each time that the flow has settled, buses go to their reactive limits, or else return from them."""
        terms, size = Terms(self.network, point), len(given)
        admittances = coo_array((terms.entries, (terms.rows, terms.columns)), shape=(size, size))
        unknowns, only_row = np.append(point.va, point.vm), np.zeros(1, dtype=np.intp)
        while inverse := before.inverse(terms, fixed := np.append(self._is_slack, control.holding)):
            steps = _Broyden(inverse)
            for _ in range(MOST_QUICK_STEPS):
                va, vm = unknowns[:size], unknowns[size:]
                v = phasors(vm, va)
                lack = v * (admittances @ v).conj() - given
                residual = np.where(fixed, 0.0, np.concatenate([lack.real, lack.imag - control.q[0]]))
                if (error := abs(residual).max()) < max(QUICK_ACCURACY, self._accuracy):
                    break
                if not error < 1e6 or vm.min() < LOWEST_QUICK:
                    return None
                unknowns = unknowns - np.where(fixed, 0.0, steps.after(residual))
            else:
                return None
            if not (control.limit(only_row, lack.imag[None]).any() or control.release(only_row, vm[None]).any()):
                return self._completed(point, vm[None], va[None], lack[None])
        return None

    def _by_newton(self, point: Point, given: Phasors, control: VoltageControl) -> Point:
        jacobian, size = self._jacobian, len(self.network.buses)
        y = summed(admittance_entries(self.network, point), jacobian.merged, len(jacobian.rows))
        vm, va = point.vm.copy(), point.va.copy()
        holding, q = control.holding, control.q
        needed = np.full(vm.shape, complex(np.nan, np.nan))
        live, steps_left = np.arange(len(vm)), np.full(len(vm), MOST_ITERATIONS)
        while live.size:
            v = phasors(vm[live], va[live])
            terms = v[:, jacobian.rows] * (y[live] * v[:, jacobian.columns]).conj()
            taken = summed(terms, jacobian.rows, size)
            lack = taken - given[live]
            settled = abs(self._residual(lack, q[live], holding[live])).max(axis=1) < self._settled
            control.limit(live[settled], lack.imag[settled])
            residual = self._residual(lack, q[live], holding[live])
            error = abs(residual).max(axis=1)
            done = error < self._accuracy
            returned = live[done][control.release(live[done], vm)]
            needed[live[done]] = lack[done]
            needed[returned], steps_left[returned] = complex(np.nan, np.nan), MOST_ITERATIONS
            steps_left[live] -= 1
            going = ~done & (error < 1e6) & (vm[live].min(axis=1) > 0.1) & (steps_left[live] > 0)
            if (rows := live[going]).size:
                fixed = np.hstack([np.broadcast_to(self._is_slack, (len(rows), size)), holding[rows]])
                step = jacobian.solve(terms[going], taken[going], vm[rows], fixed=fixed, residual=residual[going])
                va[rows] -= step[:, :size]
                vm[rows] -= step[:, size:]
            live = np.union1d(rows, returned)
        return self._completed(point, np.where(np.isnan(needed), np.nan, vm), va, needed)

    def _given_q(self, p: Array, q: Array) -> Array:
        """The reactive outputs that the flow does not decide, and zero for the others."""
        return np.where(self.keeps_q & ~self.network.off, q, self._q_per_p * p)

    def _by_bus(self, by_unit: Array) -> Array:
        return summed(by_unit, self.network.unit_buses, len(self.network.buses))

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
        buses, (low, high) = self.network.unit_buses, closed(self._ranges, self.network.base_mva)
        weight = np.where(self.network.off, 1e-300, (high - low).clip(1e-12))
        least, width = (self._by_bus(each)[:, buses] for each in (low, weight))
        return low + (by_bus[:, buses] - least) * weight / width


class _Broyden:
    """Steps from an approximate inverse of the Jacobian, each corrected by what the steps before it have shown."""

    def __init__(self, inverse: Inverse) -> None:
        self._inverse = inverse
        self._steps: list[Array] = []
        self._duals: list[Array] = []  # each step over the square of its length

    def after(self, residual: Array) -> Array:
        step = self._inverse(residual)
        for dual, following in zip(self._duals, self._steps[1:], strict=False):
            step += following * (dual @ step)
        with np.errstate(all="ignore"):  # a step that is no number ends the attempt
            if self._steps:
                step /= 1 - self._duals[-1] @ step
            self._steps.append(step)
            self._duals.append(step / (step @ step))
        return step


def dc_flow(network: Network, point: Point, before: Factorised | None = None) -> Point:
    """The angles of the DC flow, with the slack units closing the balance."""
    island, slack = network.island_of, network.slack_units
    slack_buses, p = network.unit_buses[slack], point.p.copy()
    is_slack = slack_mask(network)
    surplus = np.where(is_slack, 0.0, mismatch(network, point).real)
    inverse = before.inverse(Terms(network, point), is_slack) if before else None
    va = point.va + ([inverse(each) for each in surplus] if inverse else _angles(network, surplus, is_slack))
    left = mismatch(network, replace(point, va=va)).real
    if inverse and not abs(left[:, ~is_slack]).max(initial=0.0) < ACCURACY * _stiffness(network):
        return dc_flow(network, point)
    p[:, slack] -= left[:, slack_buses]
    for i, angle in network.held_angles.items():
        va[:, island == island[i]] += angle - va[:, [i]]
    return replace(point, p=p, va=va)


def _angles(network: Network, injected: Array, is_slack: Mask) -> Array:
    angles, free = np.zeros_like(injected), np.flatnonzero(~is_slack)
    if free.size:
        matrix = csc_array((susceptance_entries(network), admittance_places(network)))[free][:, free]
        angles[:, free] = splu(matrix, permc_spec="MMD_AT_PLUS_A", **SPARSE).solve(injected[:, free].T).T
    return angles


def slack_mask(network: Network) -> Mask:
    """By bus, whether a slack unit is there."""
    return np.bincount(network.unit_buses[network.slack_units], minlength=len(network.buses)) > 0


def _stiffness(network: Network) -> float:
    """Rounding errors grow with the largest admittance, and no tighter accuracy can be reached."""
    return max(1.0, 1e-4 / network.branch_table.column(_impedance_size).min(initial=np.inf))


def _impedance_size(branch: Branch) -> float:
    return abs(branch.impedance)
