"""The range of each branch's compensation. Its reactance is x (1 - compensation)."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from opfstudy.grid.elements import Id
from opfstudy.grid.feature import COMPENSATION, Need, Renaming, VariableGroup
from opfstudy.grid.network import Feature, Network, Window
from opfstudy.grid.ranges import Range


@dataclass(frozen=True)
class SeriesCompensation(Feature):
    by_branch: Mapping[Id, Range] = field(default_factory=dict)

    title = "series compensation"
    always_needs = frozenset({Need.REACTIVE_POWER, Need.BRANCHES, Need.REACTANCE})

    def at(self, network: Network) -> dict[int, Range]:
        """The ranges by the branches' positions, in their order."""
        positions = network.branch_position
        return dict(sorted((positions[name], own) for name, own in self.by_branch.items() if name in positions))

    def variable_groups(self, network: Network) -> dict[str, VariableGroup]:
        limits = np.zeros((2, 1, len(network.branches)))
        for k, own in self.at(network).items():
            limits[:, 0, k] = own
        by_period = np.broadcast_to(limits, (2, network.periods, len(network.branches)))
        ids, saved = network.branch_table.labels("id"), np.clip(0.0, *limits[:, 0])
        return {COMPENSATION: VariableGroup(by_period, spread=1.0, ids=ids, saved=saved)}

    def restricted(self, network: Network) -> Self | None:
        by_branch = {name: own for name, own in self.by_branch.items() if name in network.branch_position}
        return replace(self, by_branch=by_branch) if by_branch else None

    def renamed(self, renaming: Renaming) -> Self:
        return replace(self, by_branch={renaming.branch(name): own for name, own in self.by_branch.items()})

    def joined(self, other: Self) -> Self:
        return replace(self, by_branch={**self.by_branch, **other.by_branch})

    def rebased(self, factor: float) -> Self:
        return self

    def windowed(self, window: Window) -> Self:
        return self
