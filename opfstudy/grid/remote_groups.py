"""Buses whose reactive power holds the voltage of another bus, their target.

The buses of one target give reactive power in the proportion of their shares: Q = share * level. In the Jacobian, that
level takes the column of the target's voltage, which is known, and every bus keeps its reactive balance. The level is
linear, so it need not be kept from step to step.
"""

from typing import NamedTuple

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices, Mask
from opfstudy.grid.flows import summed


class RemoteGroups(NamedTuple):
    """By regulating bus. A target with units of its own is one of them."""

    buses: Indices
    targets: Indices
    shares: Array

    def only(self, is_kept: Mask) -> "RemoteGroups | None":
        kept = RemoteGroups(self.buses[is_kept], self.targets[is_kept], self.shares[is_kept])
        return kept if is_kept.any() else None

    def listed(self, places: Indices) -> list[tuple[int, int, float]]:
        """Each bus with its target and its share, in a larger network that has the buses at these places."""
        return list(zip(places[self.buses].tolist(), places[self.targets].tolist(), self.shares.tolist(), strict=True))

    def totals(self, values: Array) -> Array:
        """By row and regulating bus: the sum over all that have its target."""
        targets, group = np.unique(self.targets, return_inverse=True)
        return summed(values, group, len(targets))[:, group]

    def due(self, q: Array, is_active: Mask) -> Array:
        """Each one's part of what the active ones give together. It is NaN where none is active."""
        shares = self.totals(self.shares * is_active)
        return self.shares * self.totals(np.where(is_active, q, 0.0)) / np.where(shares > 0, shares, np.nan)
