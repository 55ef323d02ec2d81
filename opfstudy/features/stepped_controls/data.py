"""The size of each control's steps. Its range is the element's own."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id
from opfstudy.grid.feature import COMPENSATION, Need, Renaming
from opfstudy.grid.network import Feature, Network, Window
from opfstudy.grid.ranges import Range


class Steps(NamedTuple):
    """The values low, low + size, ..., low + last size."""

    low: float
    size: float
    last: int

    @classmethod
    def over(cls, limits: Range, size: float) -> "Steps":
        return cls(limits.low, size, int((limits.high - limits.low) / size + 1e-6))

    def value(self, number: Any) -> Any:
        return self.low + number * self.size

    def nearest(self, values: Array) -> Array:
        return self.value(np.rint((values - self.low) / self.size).clip(0, self.last))


class Control(NamedTuple):
    variable: str  # of a point: `ratio`, `shift`, `susceptance` or `compensation`
    element: Id

    @property
    def is_shunt(self) -> bool:
        return self.variable == "susceptance"

    def located(self, network: Network) -> tuple[int, Range] | None:
        """Its element's position and its range, unless the element is gone or is no longer controlled."""
        position = (network.position if self.is_shunt else network.branch_position).get(self.element)
        if position is None:
            return None
        if self.is_shunt:
            limits = network.buses[position].susceptance
        elif self.variable == COMPENSATION:
            group = network.variable_groups.get(COMPENSATION)
            limits = Range(*group.limits[:, 0, position].tolist()) if group else None
        else:
            branch = network.branches[position]
            limits = branch.ratio_range if self.variable == "ratio" else branch.shift_range
        return (position, limits) if limits else None


@dataclass(frozen=True)
class SteppedControls(Feature):
    sizes: Mapping[Control, float] = field(default_factory=dict)
    as_integers: bool = False  # whether the model has them, or leaves the steps to a search

    title = "stepped controls"
    always_needs = frozenset({Need.DISCRETE, Need.STEPS})

    def steps(self, network: Network) -> dict[tuple[str, int], Steps]:
        """The steps by variable and position, in their order."""
        steps = {}
        for control, size in self.sizes.items():
            if located := control.located(network):
                position, limits = located
                steps[control.variable, position] = Steps.over(limits, size)
        return dict(sorted(steps.items()))

    def restricted(self, network: Network) -> Self | None:
        sizes = {control: size for control, size in self.sizes.items() if control.located(network)}
        return replace(self, sizes=sizes) if sizes else None

    def renamed(self, renaming: Renaming) -> Self:
        def new(control: Control) -> Control:
            rename = renaming.bus if control.is_shunt else renaming.branch
            return Control(control.variable, rename(control.element))

        return replace(self, sizes={new(control): size for control, size in self.sizes.items()})

    def joined(self, other: Self) -> Self:
        return replace(self, sizes={**self.sizes, **other.sizes})

    def rebased(self, factor: float) -> Self:
        sizes = {control: factor * size if control.is_shunt else size for control, size in self.sizes.items()}
        return replace(self, sizes=sizes)

    def windowed(self, window: Window) -> Self:
        return self
