"""PV-PQ switching: a bus lets its voltage go at a reactive limit, and takes it back when the voltage crosses back."""

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices, Mask

PAST = 1e-9  # per unit: so far beyond a limit or a set voltage, a bus is on the wrong side of it
RETURNS_TOGETHER = 6  # so many times all buses return at once; then one at a time, which breaks most cycles
MOST_RETURNS = 60  # then those at a limit stay there


class VoltageControl:
    """The state of each bus in several flows. All arrays are by row and bus."""

    def __init__(self, set_voltages: Array, low: Array, high: Array, may_return: bool) -> None:
        self._set_voltages, self._low, self._high = set_voltages, low, high
        self.holding: Mask = high > low
        self.q = np.where(self.holding, 0.0, low)  # of the buses that do not hold their voltage
        self._returns = np.full(len(low), 0 if may_return else MOST_RETURNS)

    def limit(self, rows: Indices, needed: Array) -> Mask:
        """Hold each bus that needs more than its range at that limit. Returns by row whether any was."""
        allowed = needed.clip(self._low[rows], self._high[rows])
        is_past = self.holding[rows] & (abs(allowed - needed) > PAST)
        self.q[rows] = np.where(is_past, allowed, self.q[rows])
        self.holding[rows] &= ~is_past
        return np.asarray(is_past.any(axis=1))

    def release(self, rows: Indices, vm: Array) -> Mask:
        """In flows that have converged, return the buses on the wrong side to their set voltage, in `vm` too.

        A bus at its upper limit must lie below its set voltage, and one at its lower limit above it.
        """
        low, high, set_voltages = self._low[rows], self._high[rows], self._set_voltages[rows]
        beyond = np.where(self.q[rows] == high, 1, -1) * (vm[rows] - set_voltages)
        is_wrong = (high > low) & ~self.holding[rows] & (beyond > PAST) & (self._returns[rows, None] < MOST_RETURNS)
        is_first = is_wrong.cumsum(axis=1) == 1
        is_wrong &= is_first | (self._returns[rows, None] < RETURNS_TOGETHER)
        self.holding[rows] |= is_wrong
        vm[rows] = np.where(is_wrong, set_voltages, vm[rows])
        self._returns[rows] += is_wrong.any(axis=1)
        return np.asarray(is_wrong.any(axis=1))
