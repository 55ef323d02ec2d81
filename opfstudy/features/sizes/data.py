"""What may be built. While the sizes are being chosen, the network has each element at its largest.

So every bound and big-M of the other features still holds, and this one adds only the rows that tie an element to its
size. A point is checked on the network as built, which `early.held` makes.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import ceil, floor, inf
from typing import Literal, Self

import numpy as np

from opfstudy.grid.branch_schedule import BranchSchedule
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id
from opfstudy.grid.feature import BUILT, Need, Renaming, Requirement, VariableGroup
from opfstudy.grid.network import Feature, Network, Window
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import Range

Sized = Literal["unit", "energy of", "branch", "DC line"]
ANY_SIZE = Range(0.0, inf)
HOURS_OF_A_YEAR = 8760.0


@dataclass(frozen=True)
class Size:
    """What may be added to one element, in per unit, or times hours for an energy."""

    of: Sized
    element: Id
    investment: float  # for each per unit
    limits: Range = ANY_SIZE
    step: float = 0.0  # zero if any size can be had
    hours: float = 0.0  # the energy that a store gains with its power
    low_share: float = 0.0  # how the element's lower limit moves with it: -1 for what works both ways
    high_share: float = 1.0  # the same for its upper limit
    mvar_share: float = 0.0  # the reactive range that it adds to a unit, each way
    is_whole: bool = False  # it takes the place of what the element has, so that all of it is paid for
    obstacle: str = ""  # why it cannot be chosen, if it cannot; completes "It ..."
    existing: float = 0.0
    added: float = 0.0  # what the element has of it in the network
    is_held: bool = False  # it is decided, and is just that

    def __str__(self) -> str:
        return f"{self.of} {self.element}"

    @property
    def bounds(self) -> Range:
        if self.is_held:
            return Range.point(self.added)
        low, high = self.limits.low, min(self.limits.high, self.added)
        if not self.step:
            return Range(low, high)
        return Range(self.step * ceil(low / self.step - 1e-9), self.step * floor(high / self.step + 1e-9))

    @property
    def is_in_steps(self) -> bool:
        return bool(self.step) and not self.is_held and self.bounds.low < self.bounds.high


@dataclass(frozen=True)
class Sizes(Feature):
    """An element that an outage has taken keeps its size, since that has been paid for."""

    sizes: tuple[Size, ...] = ()
    hours: float = 0.0  # of operation, that weigh against the investment; zero until a scenario chooses the sizes

    title = "sizes to build"
    may_need = frozenset({Need.DECISIONS, Need.SIZES, Need.WHOLE_SIZES, Need.LINKED_PERIODS})

    def requirements(self, network: Network) -> Iterator[Requirement]:
        if self.are_open:
            yield from (Requirement(Need.DECISIONS), Requirement(Need.SIZES))
            yield from [Requirement(Need.LINKED_PERIODS)] * (network.periods > 1)
            yield from [Requirement(Need.WHOLE_SIZES)] * any(size.is_in_steps for size in self.sizes)

    @property
    def are_open(self) -> bool:
        return bool(self.hours) and not all(size.is_held for size in self.sizes)

    @property
    def investments(self) -> Array:
        return np.array([size.investment for size in self.sizes])

    def with_size(self, size: Size) -> Self:
        return replace(self, sizes=(*self.without(size.of, size.element).sizes, size))

    def without(self, of: Sized, element: Id) -> Self:
        return replace(self, sizes=tuple(each for each in self.sizes if (each.of, each.element) != (of, element)))

    def variable_groups(self, network: Network) -> dict[str, VariableGroup]:
        bounds = np.transpose([size.bounds for size in self.sizes])
        limits = np.broadcast_to(bounds[:, None], (2, network.periods, len(self.sizes)))
        ids, is_early = list(map(str, self.sizes)), np.full(len(self.sizes), True)
        return {BUILT: VariableGroup(limits, spread=1.0, ids=ids, is_shared=self.are_open, is_early=is_early)}

    def penalties(self, network: Network, point: Point) -> Array | float:
        """The investment, spread over the hours of operation."""
        return point[BUILT] @ self.investments / self.hours

    def decided(self, network: Network, point: Point) -> Self:
        """Only the whole steps are a discrete choice."""
        sizes = (
            replace(size, limits=Range.point(size.step * round(built / size.step))) if size.is_in_steps else size
            for size, built in zip(self.sizes, point[BUILT][0].tolist(), strict=True)
        )
        return replace(self, sizes=tuple(sizes))

    def relaxed(self) -> Self:
        return replace(self, sizes=tuple(replace(size, limits=size.bounds, step=0.0) for size in self.sizes))

    def not_aggregatable(self, network: Network) -> set[int]:
        units = (network.unit_position.get(size.element) for size in self.sizes if size.of == "unit")
        return {g for g in units if g is not None}

    def restricted(self, network: Network) -> Self:
        return self

    def renamed(self, renaming: Renaming) -> Self:
        new = {"unit": renaming.unit, "energy of": renaming.unit, "branch": renaming.branch}
        sizes = (replace(size, element=new[size.of](size.element)) if size.of in new else size for size in self.sizes)
        return replace(self, sizes=tuple(sizes))

    def as_area(self, name: str, buses: frozenset[Id]) -> Self:
        sizes = (
            replace(size, element=f"{size.element}@{name}") if size.of == "DC line" else size for size in self.sizes
        )
        return replace(self, sizes=tuple(sizes))

    def joined(self, other: Self) -> Self:
        return replace(self, sizes=self.sizes + other.sizes)

    def rebased(self, factor: float) -> Self:
        def rebased_size(size: Size) -> Size:
            size = replace(size, investment=size.investment / factor, limits=size.limits.times(factor))
            return replace(size, step=factor * size.step, existing=factor * size.existing, added=factor * size.added)

        return replace(self, sizes=tuple(map(rebased_size, self.sizes)))

    def windowed(self, window: Window) -> Self:
        """What an earlier window has built stays."""
        if not window.before:
            return self
        built = zip(self.sizes, window.before[0][BUILT][0].tolist(), strict=True)
        return replace(self, sizes=tuple(replace(size, limits=Range.point(amount)) for size, amount in built))

    def shape(self, network: Network) -> object:
        """The limits are only bounds."""
        return [(replace(size, limits=ANY_SIZE), size.is_in_steps) for size in self.sizes], self.hours

    def scheduled_branches(self, schedule: BranchSchedule, network: Network) -> BranchSchedule:
        branches = (size.element for size in self.sizes if size.of == "branch" and not size.is_held)
        return replace(
            schedule, being_sized=[k for each in branches if (k := network.branch_position.get(each)) is not None]
        )
