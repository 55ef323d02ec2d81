"""Each branch's ratings and whether it is in service, by period, and whether those ratings may be passed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Mask


@dataclass(frozen=True, eq=False)
class BranchSchedule:
    """Branches go by their positions."""

    shape: tuple[int, int]  # the periods and the branches
    deratings: Mapping[int, Array] = field(default_factory=dict)  # the share of its ratings that holds in each period
    absences: Mapping[int, Mask] = field(default_factory=dict)  # of those that are out of service at times
    may_overload: bool = False
    being_sized: Sequence[int] = ()  # these have the largest rating that they could get

    @cached_property
    def shares(self) -> Array:
        """Of the ratings, by period and branch. One row stands for all periods if no branch is derated."""
        shares = np.ones(self.shape if self.deratings else (1, self.shape[1]))
        for k, own in self.deratings.items():
            shares[:, k] = own
        return shares

    @cached_property
    def absent(self) -> Mask:
        """By period and branch."""
        absent = np.zeros(self.shape, dtype=bool)
        for k, is_out in self.absences.items():
            absent[:, k] = is_out
        return absent
