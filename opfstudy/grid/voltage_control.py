"""PV-PQ switching: a PV bus becomes PQ at a reactive limit, and PV again when its voltage crosses the set point."""

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices, Mask

SWITCHING_TOLERANCE = 1e-9  # per unit: a bus switches when it is so far beyond a Q limit or its set voltage
RETURNS_TOGETHER = 6  # so many times all buses return at once; then one at a time, which breaks most cycles
MAX_RETURNS = 60  # then those at a limit stay there


class VoltageControl:
    """The type, PV or PQ, of each bus in several power flows. All arrays are by row and bus."""

    def __init__(self, set_voltages: Array, low: Array, high: Array, may_return: bool) -> None:
        self._set_voltages, self._low, self._high = set_voltages, low, high
        self.is_pv: Mask = high > low
        self.q = np.where(self.is_pv, 0.0, low)  # of the PQ buses
        self._returns = np.full(len(low), 0 if may_return else MAX_RETURNS)

    def limit(self, rows: Indices, needed: Array) -> Mask:
        """Switch each PV bus that violates a Q limit to PQ, at that limit. Returns by row whether any switched."""
        allowed = needed.clip(self._low[rows], self._high[rows])
        is_violated = self.is_pv[rows] & (abs(allowed - needed) > SWITCHING_TOLERANCE)
        self.q[rows] = np.where(is_violated, allowed, self.q[rows])
        self.is_pv[rows] &= ~is_violated
        return np.asarray(is_violated.any(axis=1))

    def release(self, rows: Indices, vm: Array) -> Mask:
        """In converged flows, switch back to PV the buses on the wrong side of their set voltage. It resets `vm` too.

        A bus at its upper limit must lie below its set voltage, and one at its lower limit above it.
        """
        low, high, set_voltages = self._low[rows], self._high[rows], self._set_voltages[rows]
        beyond = np.where(self.q[rows] == high, 1, -1) * (vm[rows] - set_voltages)
        is_wrong = (
            (high > low)
            & ~self.is_pv[rows]
            & (beyond > SWITCHING_TOLERANCE)
            & (self._returns[rows, None] < MAX_RETURNS)
        )
        is_first = is_wrong.cumsum(axis=1) == 1
        is_wrong &= is_first | (self._returns[rows, None] < RETURNS_TOGETHER)
        self.is_pv[rows] |= is_wrong
        vm[rows] = np.where(is_wrong, set_voltages, vm[rows])
        self._returns[rows] += is_wrong.any(axis=1)
        return np.asarray(is_wrong.any(axis=1))
