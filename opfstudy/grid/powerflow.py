"""The Newton-Raphson AC power flow, for many operating points of one network at once, and the DC power flow.

Where one Jacobian can serve many flows, as after outages or over the periods of a schedule, Broyden's method is tried
first. Newton-Raphson takes over the flows that it does not settle.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from opfstudy.grid.broyden import by_broyden
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Branch, Indices, Mask, Phasors
from opfstudy.grid.factorised import Factorised, UpdatedInverse
from opfstudy.grid.flows import (
    added_by_features,
    injections,
    mismatch,
    off_nominal,
    phasors,
    summed,
    susceptance_entries,
    ybus_entries,
    ybus_indices,
    zip_parts,
)
from opfstudy.grid.jacobian import SPARSE, Jacobian
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.reactive_sources import ReactiveSources
from opfstudy.grid.regulation import Regulation, has_remote_control
from opfstudy.grid.voltage_control import SWITCHING_TOLERANCE, VoltageControl

ACCURACY = 1e-10
Q_LIMIT_MISMATCH = 1e-2  # of 100 MVA, or of a smaller demand: below this mismatch, Q limits are enforced
MAX_ITERATIONS = 30  # since a bus last switched back from PQ to PV
MANY_PERIODS = 8  # from so many on, one factorisation for them all pays
BROYDEN_ACCURACY = 1e-8  # MATPOWER's; each further digit would take Broyden's method another step


class _BusState(NamedTuple):
    """By row and bus. A flow that has converged has what each bus needs beyond its schedule, and any other has NaN."""

    vm: Array
    va: Array
    needed: Phasors


def flows_at_a_time(network: Network) -> int:
    """More would share more work, and would no longer fit into the processor's cache."""
    return int(np.clip(100_000 // len(network.buses), 32, 256))


class PowerFlow:
    """The AC power flow with Q limits. All units but the slacks keep P, and a PV bus becomes PQ at a reactive limit.

    With `keep_pq`, a unit that the data does not make regulating keeps its reactive output instead, and a bus at a
    limit returns to PV where it can. Without it the voltages are only guesses, which need no return. `before` is the
    factorised Jacobian of the intact network. `as_saved` lets converters hold voltages, and units hold remote buses.
    """

    def __init__(
        self, network: Network, keep_pq: bool = False, before: Factorised | None = None, as_saved: bool = False
    ) -> None:
        self.network, self.slack, self._before = network, network.slack_units, before
        self._island, self._references = network.island_of, network.reference_angles
        self._is_slack = slack_mask(network)
        self.sources = ReactiveSources(network, keep_pq, network.converters if as_saved else ())
        self._remote = Regulation(network).remote if as_saved and has_remote_control(network) else None
        self._zip_parts: Phasors | None = None  # of the point that is being solved
        self._accuracy, self._may_return_to_pv = ACCURACY * _rounding_scale(network), keep_pq
        self._q_limit_mismatch = Q_LIMIT_MISMATCH * min(100 / network.base_mva, abs(network.demand[0]).sum() or np.inf)

    @cached_property
    def _jacobian(self) -> Jacobian:
        return Jacobian(self.network, self._remote)

    def factorised(self, point: Point, q_limits: Array, set_voltages: Array | None = None) -> Factorised:
        """At the first row. Where `set_voltages` are given, a bus whose target has left its own counts as PQ."""
        control = self._control(point, q_limits)
        if set_voltages is not None:
            is_kept = abs(point.vm - set_voltages) < SWITCHING_TOLERANCE
            if self._remote:
                is_kept[:, self._remote.buses] = is_kept[:, self._remote.targets]
            control.is_pv &= is_kept
        return self._factorised(point, control)

    def _factorised(self, point: Point, control: VoltageControl) -> Factorised:
        fixed = np.append(self._is_slack, control.is_local(np.arange(1)))
        return Factorised(self.network, point, fixed, control.active(0))

    def _control(self, point: Point, q_limits: Array | None) -> VoltageControl:
        low, high = self.sources.bus_ranges(len(point.p), q_limits)
        control = VoltageControl(point.vm, low, high, self._may_return_to_pv, self._remote)
        if self._remote:
            control.begin_at_limits(self.sources.bus_outputs(point))
        return control

    def solve(self, point: Point, q_limits: Array | None = None) -> Point:
        """Solve from the point's own voltages. A row that does not converge comes back as NaN.

        `q_limits`, by end, row and source, replaces the reactive ranges.
        """
        at_nominal = replace(self.sources.undecided(point), vm=np.ones_like(point.vm))
        scheduled = injections(self.network, at_nominal)
        if self.network.zip_shares is not None:
            self._zip_parts = zip_parts(self.network, self.network.demand + added_by_features(self.network, point))
        control = partial(self._control, point, q_limits)
        state = _BusState(point.vm.copy(), point.va.copy(), np.full(point.vm.shape, complex(np.nan, np.nan)))
        rows = np.arange(len(scheduled))
        if self._before:
            self._by_broyden(self._before, state, point, scheduled, control(), max(BROYDEN_ACCURACY, self._accuracy))
        elif self._may_return_to_pv and len(rows) >= MANY_PERIODS:
            self._from_the_first_period(state, point, scheduled, control)
        unsettled = rows[np.isnan(state.needed[:, 0])]
        if unsettled.size and not self.network.out_of_service:
            state.vm[unsettled], state.va[unsettled] = point.vm[unsettled], point.va[unsettled]
            self._by_newton(state, point, scheduled, control(), unsettled)
        return self._completed(point, np.where(np.isnan(state.needed), np.nan, state.vm), state.va, state.needed)

    def _zip_parts_of(self, rows: Indices) -> Phasors | None:
        return None if self._zip_parts is None else self._zip_parts[:, rows]

    def _from_the_first_period(
        self, state: _BusState, point: Point, scheduled: Phasors, control: Callable[[], VoltageControl]
    ) -> None:
        """The other periods start from its solution, and from its Jacobian."""
        self._by_newton(state, point, scheduled, control(), np.arange(1))
        if np.isnan(state.needed[0, 0]):
            return
        others = control()
        others.begin_at_limits(state.needed[:1].imag)
        is_held = others.is_held(np.arange(1, len(point.p)))
        state.vm[1:], state.va[1:] = np.where(is_held, point.vm[1:], state.vm[0]), state.va[0]
        solved = replace(point, vm=state.vm[:1].copy(), va=state.va[:1].copy()).rows([0])
        self._by_broyden(self._factorised(solved, others), state, point, scheduled, others, self._accuracy)

    def _by_broyden(
        self,
        base: Factorised,
        state: _BusState,
        point: Point,
        scheduled: Phasors,
        control: VoltageControl,
        accuracy: float,
    ) -> None:
        """Each time that a flow has converged, its buses switch from PV to PQ, or else back, and it is solved again.

        A flow whose remote groups are not those of the factorisation is left to Newton-Raphson.
        """
        changes, buses, size = base.changes(self.network, point), base.buses_of(self.network), base.size
        out = self.network.out_of_service
        is_gone = out.buses if out else np.zeros(scheduled.shape, dtype=bool)
        waiting, at_a_time = np.flatnonzero(np.isnan(state.needed[:, 0])), flows_at_a_time(self.network)
        while (waiting := waiting[control.has_active(waiting, base.remote, buses)]).size:
            rows, waiting = np.sort(waiting[:at_a_time]), waiting[at_a_time:]
            own = changes.only(np.isin(changes.flows, rows))
            is_slack = np.broadcast_to(self._is_slack, (len(rows), len(buses)))
            parts, given = self._zip_parts_of(rows), control.given(rows)
            unknowns, imbalance = by_broyden(
                base,
                own._replace(flows=np.searchsorted(rows, own.flows)),
                np.vstack([base.spread(state.va[rows], buses), base.spread(state.vm[rows], buses, 1.0)]),
                base.spread(scheduled[rows] + 1j * given, buses),
                zip_parts=None if parts is None else np.array([base.spread(each, buses) for each in parts]),
                fixed=np.vstack([base.spread(is_slack, buses), base.spread(control.is_local(rows), buses)]),
                is_gone=np.tile(base.spread(is_gone[rows], buses, True), (2, 1)),
                accuracy=accuracy,
            )
            needed = np.where(is_gone[rows], 0.0, imbalance[buses].T + 1j * given)
            state.va[rows], state.vm[rows] = unknowns[buses].T, unknowns[size + buses].T
            rows, needed = rows[converged := ~np.isnan(imbalance[0])], needed[converged]
            switches = control.limit(rows, needed.imag)
            switches[~switches] = control.release(rows[~switches], state.vm)
            state.needed[rows[~switches]], waiting = needed[~switches], np.append(rows[switches], waiting)

    def _by_newton(
        self, state: _BusState, point: Point, scheduled: Phasors, control: VoltageControl, active: Indices
    ) -> None:
        jacobian, size, (vm, va, needed) = self._jacobian, len(self.network.buses), state
        ybus = summed(ybus_entries(self.network, point), jacobian.merged, len(jacobian.rows))
        ybus = np.broadcast_to(ybus, (len(vm), ybus.shape[1]))
        steps_left = np.full(len(vm), MAX_ITERATIONS)
        while active.size:
            v = phasors(vm[active], va[active])
            terms = v[:, jacobian.rows] * (ybus[active] * v[:, jacobian.columns]).conj()
            bus_power = summed(terms, jacobian.rows, size)
            imbalance, load_slopes = bus_power - scheduled[active], np.zeros((len(active), 1), dtype=complex)
            if (parts := self._zip_parts_of(active)) is not None:
                imbalance, load_slopes = (
                    imbalance + off_nominal(parts, vm[active]),
                    2 * parts[0] * vm[active] + parts[1],
                )
            is_near = abs(self._residual(imbalance, control, active)).max(axis=1) < self._q_limit_mismatch
            control.limit(active[is_near], imbalance.imag[is_near])
            residual = self._residual(imbalance, control, active)
            error = abs(residual).max(axis=1)
            done = error < self._accuracy
            returned = active[done][control.release(active[done], vm)]
            needed[active[done]] = imbalance[done]
            needed[returned], steps_left[returned] = complex(np.nan, np.nan), MAX_ITERATIONS
            steps_left[active] -= 1
            continues = ~done & (error < 1e6) & (vm[active].min(axis=1) > 0.1) & (steps_left[active] > 0)
            if (rows := active[continues]).size:
                fixed = np.hstack([np.broadcast_to(self._is_slack, (len(rows), size)), control.is_local(rows)])
                step = jacobian.solve(
                    terms[continues],
                    bus_power[continues],
                    vm[rows],
                    load_slopes=load_slopes[continues],
                    fixed=fixed,
                    is_pv=control.is_pv[rows],
                    residual=residual[continues],
                )
                step = control.safe_step(rows, imbalance.imag[continues], step)
                va[rows] -= step[:, :size]
                vm[rows] -= step[:, size:]
            active = np.union1d(rows, returned)

    def _residual(self, imbalance: Phasors, control: VoltageControl, rows: Indices) -> Array:
        return np.hstack([np.where(self._is_slack, 0.0, imbalance.real), control.mismatch(rows, imbalance.imag)])

    def _completed(self, point: Point, vm: Array, va: Array, needed: Phasors) -> Point:
        """The slack units' outputs, the reactive outputs, and angles from the references."""
        buses, p = self.network.unit_buses, point.p.copy()
        p[:, self.slack] += needed.real[:, buses[self.slack]]
        for i, angle in self._references.items():
            va[:, self._island == self._island[i]] += angle - va[:, [i]]
        return self.sources.sharing(replace(point, vm=vm, va=va, p=p), needed.imag)


def dc_flow(network: Network, point: Point, before: Factorised | None = None) -> Point:
    """The DC power flow: the angles, and the outputs with which the slack units close the balance."""
    island, slack = network.island_of, network.slack_units
    slack_buses, p = network.unit_buses[slack], point.p.copy()
    is_slack = slack_mask(network)
    surplus = np.where(is_slack, 0.0, mismatch(network, point).real)
    va = point.va + (
        _updated_angles(before, network, point, surplus) if before else _angles(network, surplus, is_slack)
    )
    imbalance = mismatch(network, replace(point, va=va)).real
    is_balanced = ~is_slack & ~network.out_of_service.buses if network.out_of_service else ~is_slack
    is_exact = abs(imbalance * is_balanced).max(axis=1, initial=0.0) < ACCURACY * _rounding_scale(network)
    if before and network.out_of_service:
        point = replace(point, vm=np.where(is_exact[:, None], point.vm, np.nan))
    elif before and not is_exact.all():
        return dc_flow(network, point)
    p[:, slack] -= imbalance[:, slack_buses]
    for i, angle in network.reference_angles.items():
        va[:, island == island[i]] += angle - va[:, [i]]
    return replace(point, p=p, va=va)


def balanced_by(g: int, network: Network, point: Point) -> Point:
    """The point with the output of this unit that closes one balance (AlRashidi 2007, section 5.5.2).

    With Kron's loss formula that is a quadratic equation.
    """
    p = point.p.copy()
    p[:, g] = 0
    imbalance, formula = -mismatch(network, replace(point, p=p))[:, 0].real, network.unit_losses
    gain, curvature = (1 - formula.slopes(p)[:, g], formula.b[g][g]) if formula else (1.0, 0.0)
    p[:, g] = 2 * imbalance / (gain + np.sqrt((gain**2 - 4 * curvature * imbalance).clip(0)))
    return replace(point, p=p)


def _updated_angles(base: Factorised, network: Network, point: Point, injected: Array) -> Array:
    if base.factors is None:
        return np.full(injected.shape, np.nan)
    buses, out = base.buses_of(network), network.out_of_service
    is_gone = base.spread(out.buses if out else np.zeros(injected.shape, dtype=bool), buses, True)
    fixed = base.spread(np.broadcast_to(slack_mask(network), injected.shape), buses)
    inverse = UpdatedInverse(base, base.factors, base.changes(network, point), fixed, is_gone)
    return inverse.step(base.spread(injected, buses) * ~is_gone, np.arange(len(injected)))[buses].T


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
