"""PV-PQ switching: a PV bus becomes PQ at a reactive limit, and PV again when its target crosses the set point."""

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices, Mask
from opfstudy.grid.remote_groups import RemoteGroups

SWITCHING_TOLERANCE = 1e-9  # per unit: a bus switches when it is so far beyond a Q limit or its set voltage
RETURNS_TOGETHER = 6  # so many times all buses return at once; then one at a time, which breaks most cycles
MAX_RETURNS = 60  # then those at a limit stay there
FAR_BEYOND = 0.5  # of its reactive range: a bus that a step would take so far beyond a limit switches at once


class VoltageControl:
    """The type, PV or PQ, of each bus in several power flows. All arrays are by row and bus.

    A PV bus is one whose reactive power is free. It holds its own voltage, unless it is in one of the `remote` groups.
    """

    def __init__(
        self, set_voltages: Array, low: Array, high: Array, may_return: bool, remote: RemoteGroups | None = None
    ) -> None:
        self._set_voltages, self._low, self._high, self.remote = set_voltages, low, high, remote
        self.is_pv: Mask = high > low
        self.q = np.where(self.is_pv, 0.0, low)  # of the PQ buses
        self._returns = np.full(len(low), 0 if may_return else MAX_RETURNS)
        self._due = np.full((len(low), len(remote.buses) if remote else 0), np.nan)  # when limits were last tested

    def begin_at_limits(self, q: Array) -> None:
        """Switch the buses of remote groups that have these outputs at a limit. Most will stay there."""
        if self.remote:
            is_member = np.isin(np.arange(q.shape[1]), self.remote.buses)
            for end, sign in ((self._low, -1), (self._high, 1)):
                is_at_end = is_member & self.is_pv & (sign * (q - end) > -SWITCHING_TOLERANCE)
                self.q, self.is_pv = np.where(is_at_end, end, self.q), self.is_pv & ~is_at_end

    def safe_step(self, rows: Indices, needed: Array, step: Array) -> Array:
        """Newton's step in the angles and the voltages, without the levels of the remote groups.

        A small unit that chases a stiff target would take the flow out of reach before its limits are tested. So it
        switches now, and that row's step is dropped.
        """
        if not (remote := self.remote):
            return step
        own, levels = np.ix_(rows, remote.buses), needed.shape[1] + remote.targets
        is_active, low, high = self.is_pv[own], self._low[own], self._high[own]
        due = remote.due(needed[:, remote.buses], is_active)
        coming = due - remote.shares * step[:, levels]
        is_far = is_active & (abs(coming - coming.clip(low, high)) > FAR_BEYOND * (high - low))
        self.q[own], self.is_pv[own] = np.where(is_far, coming.clip(low, high), self.q[own]), is_active & ~is_far
        step[:, levels] = np.where(np.isnan(due), step[:, levels], 0.0)
        return np.where(is_far.any(axis=1, keepdims=True), 0.0, step)

    def is_local(self, rows: Indices) -> Mask:
        """The PV buses that hold their own voltage by themselves, and so have no reactive balance to meet."""
        is_local = self.is_pv[rows]
        if self.remote:
            is_local[:, self.remote.buses] = False
        return is_local

    def given(self, rows: Indices) -> Array:
        """The reactive power of the PQ buses, and zero at the others."""
        return np.where(self.is_pv[rows], 0.0, self.q[rows])

    def is_held(self, rows: Indices) -> Mask:
        return self._targets_of(self.is_pv[rows])

    def active(self, row: int) -> RemoteGroups | None:
        """The remote groups without their buses at a limit."""
        return self.remote and self.remote.only(self.is_pv[row, self.remote.buses])

    def has_active(self, rows: Indices, others: RemoteGroups | None, places: Indices) -> Mask:
        """By row, whether just these groups are active. They are of a network that has the buses at these places."""
        if not self.remote:
            return np.full(len(rows), others is None)
        known = set(zip(*(each.tolist() for each in others), strict=True)) if others else set()
        is_known = np.array([each in known for each in self.remote.listed(places)])
        is_alike = (self.is_pv[rows][:, self.remote.buses] == is_known).all(axis=1)
        return np.asarray(is_alike & (is_known.sum() == len(known)))

    def mismatch(self, rows: Indices, needed: Array) -> Array:
        """The reactive power that each bus needs beyond what it is to give."""
        is_pv = self.is_pv[rows]
        mismatch = np.where(is_pv, 0.0, needed - self.q[rows])
        if self.remote:
            own, is_active = needed[:, self.remote.buses], is_pv[:, self.remote.buses]
            mismatch[:, self.remote.buses] += np.where(is_active, own - self.remote.due(own, is_active), 0.0)
        return mismatch

    def limit(self, rows: Indices, needed: Array) -> Mask:
        """Switch each PV bus that violates a Q limit to PQ, at that limit. Returns by row whether any switched."""
        if self.remote:
            self._due[rows] = self.remote.due(needed[:, self.remote.buses], self.is_pv[rows][:, self.remote.buses])
        allowed = needed.clip(self._low[rows], self._high[rows])
        is_violated = self.is_pv[rows] & (abs(allowed - needed) > SWITCHING_TOLERANCE)
        self.q[rows] = np.where(is_violated, allowed, self.q[rows])
        self.is_pv[rows] &= ~is_violated
        return np.asarray(is_violated.any(axis=1))

    def release(self, rows: Indices, vm: Array) -> Mask:
        """In converged flows, switch back to PV the buses on the wrong side of their set voltage. It resets `vm` too.

        The target of a bus at its upper limit must lie below its set voltage, and that of one at its lower limit above
        it. While others still hold that target, the bus's share must lie beyond its limit.
        """
        low, high, set_voltages, q = self._low[rows], self._high[rows], self._set_voltages[rows], self.q[rows]
        too_high = vm[rows] - set_voltages
        if self.remote:
            buses, due = self.remote.buses, self._due[rows]
            too_high[:, buses] = np.where(np.isnan(due), too_high[:, self.remote.targets], q[:, buses] - due)
        is_wrong = (
            (high > low)
            & ~self.is_pv[rows]
            & (np.where(q == high, too_high, -too_high) > SWITCHING_TOLERANCE)
            & (self._returns[rows, None] < MAX_RETURNS)
        )
        is_first = is_wrong.cumsum(axis=1) == 1
        is_wrong &= is_first | (self._returns[rows, None] < RETURNS_TOGETHER)
        self.is_pv[rows] |= is_wrong
        vm[rows] = np.where(self._targets_of(is_wrong), set_voltages, vm[rows])
        self._returns[rows] += is_wrong.any(axis=1)
        return np.asarray(is_wrong.any(axis=1))

    def _targets_of(self, is_chosen: Mask) -> Mask:
        if not self.remote:
            return is_chosen
        is_target = is_chosen.copy()
        is_target[:, self.remote.buses] = False
        is_target[:, self.remote.targets] = self.remote.totals(is_chosen[:, self.remote.buses].astype(float)) > 0
        return is_target
