"""When each branch is out, and what share of its ratings holds. Its own ratings are those of its best period."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from opfstudy.grid.branch_schedule import BranchSchedule
from opfstudy.grid.elements import Id
from opfstudy.grid.feature import Need, Renaming
from opfstudy.grid.network import Feature, Network, Window


class ByPeriod(NamedTuple):
    """Each tuple has a value for every period, or none."""

    is_out: tuple[bool, ...] = ()
    shares: tuple[float, ...] = ()


@dataclass(frozen=True)
class BranchSchedules(Feature):
    by_branch: Mapping[Id, ByPeriod] = field(default_factory=dict)

    title = "dated outages and ratings of branches"
    always_needs = frozenset({Need.BRANCHES, Need.BRANCH_SERIES})

    def changed(self, branch: Id, **changes: tuple) -> Self:
        return replace(
            self, by_branch={**self.by_branch, branch: self.by_branch.get(branch, ByPeriod())._replace(**changes)}
        )

    def scheduled_branches(self, schedule: BranchSchedule, network: Network) -> BranchSchedule:
        positions = network.branch_position
        at = sorted((positions[branch], own) for branch, own in self.by_branch.items() if branch in positions)
        return replace(
            schedule,
            deratings={k: np.array(own.shares) for k, own in at if own.shares},
            absences={k: np.array(own.is_out) for k, own in at if own.is_out},
        )

    def restricted(self, network: Network) -> Self | None:
        kept = {branch: own for branch, own in self.by_branch.items() if branch in network.branch_position}
        return replace(self, by_branch=kept) if kept else None

    def renamed(self, renaming: Renaming) -> Self:
        return replace(self, by_branch={renaming.branch(branch): own for branch, own in self.by_branch.items()})

    def joined(self, other: Self) -> Self:
        return replace(self, by_branch={**self.by_branch, **other.by_branch})

    def rebased(self, factor: float) -> Self:
        return self

    def windowed(self, window: Window) -> Self:
        cut = {
            branch: ByPeriod(window.cut(own.is_out), window.cut(own.shares)) for branch, own in self.by_branch.items()
        }
        return replace(self, by_branch=cut)

    def shape(self, network: Network) -> object:
        return list(network.branch_schedule.deratings), list(network.branch_schedule.absences)
