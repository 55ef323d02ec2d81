"""What the rest of the program may ask of a feature, which is a limit or a device such as a region's emission limit.

A feature is a folder. Its `data.py` holds a subclass of `Feature`, and the files beside it hold plain functions, which
`Feature.function` finds by their names. So no code has to list the features that it serves.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id, Phasors
from opfstudy.grid.segments import UnitCurves
from opfstudy.grid.unit_schedule import UnitSchedule

if TYPE_CHECKING:
    from opfstudy.grid.network import Network
    from opfstudy.grid.solution import Point

T = TypeVar("T")


class Need(Enum):
    """What a feature asks of a solver, a scenario or a formulation. Each value completes "It ..."."""

    REACTIVE_POWER = "involves reactive power"
    NONLINEAR = "is not linear"
    DISCRETE = "chooses among segments or steps"
    STEPS = "moves a control in steps"
    SWITCHING = "opens branches"
    INJECTION = "injects power"
    PENALTIES = "adds penalties to the objective"
    LINKED_PERIODS = "links several periods"
    SEVERAL_AREAS = "spans several areas"
    BRANCHES = "needs the network's branches"
    DECISIONS = "has decisions of its own"
    ONE_WAY = "chooses the way in which power flows"
    UNIT_SERIES = "changes a unit's range or price by period"
    COMMITMENT = "turns units on and off"


ON = "on"
"""The part of a point that is 1 where a unit is on. It has a column for each unit in `Network.stoppable`."""

SWITCHING_COST, MOST_OUTPUT = "start-up and shut-down cost", "maximum available output"
"""Quantities with a column for each of those units. A unit's reserve is the second less its output."""

WAY = "way"
"""The part that is 1 where a pair of opposed flows goes forward. Only the problems within a search have it."""


class Requirement(NamedTuple):
    need: Need
    reason: str = ""  # which of the user's data has this need, if not all of it has


class Part(NamedTuple):
    """An array of decisions that a feature adds to a point."""

    limits: Array  # by end, period and element
    spread: ArrayLike  # how far from zero a random start may lie
    ids: Sequence[Id] = ()  # of its elements, if they are the feature's own
    saved: ArrayLike = 0.0  # where a power flow at the case's own set points has it
    is_whole: NDArray[np.bool_] | None = None  # by period and element: where a solver should choose a whole number


class Opposed(NamedTuple):
    """Two flows of one element, such as charge and discharge. Only one of them may be above zero at a time."""

    forward: str  # the name of a part
    backward: str
    place: int  # the element's column in both parts
    efficiency: float  # how much backward flow undoes one forward
    element: str  # what messages call it
    doing_both: str  # completes "It ..."


class Link(NamedTuple):
    """A way for power between two buses that is no branch, such as a DC line."""

    from_bus: Id
    to_bus: Id
    is_scheduled: bool  # it has one flow, and no range


class Window(NamedTuple):
    """A stretch of a network's schedule."""

    periods: slice
    whole: Network
    before: Sequence[Point] | None = None  # the stretches that were solved before it; none if they are not known

    @property
    def is_first(self) -> bool:
        return not self.periods.start

    @property
    def is_rolling(self) -> bool:
        """Whether later windows go on from this one, so that it must leave them a way to do so."""
        return self.before is not None and bool(self.periods_after)

    @property
    def periods_after(self) -> range:
        return range(self.periods.stop or self.whole.periods, self.whole.periods)

    def cut(self, values: tuple[T, ...]) -> tuple[T, ...]:
        """Its share of a value for each period. A single value holds in all periods."""
        return values if len(values) == 1 else values[self.periods]


class Renaming(NamedTuple):
    """The new id of each element."""

    bus: Callable[[Id], Id]
    unit: Callable[[Id], Id]
    branch: Callable[[Id], Id]


@dataclass(frozen=True)
class Feature:
    """One feature's data for one network, in per unit. Its fields all have defaults, which stand for no data."""

    title: ClassVar[str]
    """What messages and the manual call it."""

    always_needs: ClassVar[frozenset[Need]] = frozenset()
    may_need: ClassVar[frozenset[Need]] = frozenset()
    """The needs that depend on the data. `requirements` says which of them hold."""

    holds_after_outage: ClassVar[bool] = True
    """False for a rule of planned operation. A screen leaves it out, and a diagnosis blames it before the network."""

    lets_flows_overlap: ClassVar[bool] = False
    """Whether opposed flows may both be above zero while it is there, as they may during the search for their ways."""

    @classmethod
    def of(cls, network: Network) -> Self:
        """The network's feature of this kind, or else an empty one."""
        return network.feature(cls) or cls()

    @classmethod
    def folder(cls) -> str:
        return cls.__module__.split(".")[-2]

    @classmethod
    def file(cls, name: str) -> ModuleType | None:
        """The file of this name in the feature's folder, if it has one."""
        return module_if_any(cls.__module__.removesuffix("data") + name)

    @classmethod
    def function(cls, file: str, name: str) -> Callable[..., Any] | None:
        return getattr(cls.file(file), name, None)

    def requirements(self, network: Network) -> Iterator[Requirement]:
        return (Requirement(need) for need in Need if need in self.always_needs)

    # What becomes of it when the network changes. A feature that does not say refuses the change.

    def restricted(self, network: Network) -> Self | None:
        """What is left of it in a network that has lost some elements, or None if nothing is."""
        raise self.cannot_be("cut")

    def within_area(self, buses: frozenset[Id]) -> Self | None:
        """The share of an area that is solved by itself. It is restricted to the area's elements afterwards."""
        return self

    def without_planning_rules(self) -> Self | None:
        return self if self.holds_after_outage else None

    def decided(self, network: Network, point: Point) -> Self:
        """With its choices held as they are at this point."""
        return self

    def relaxed(self) -> Self:
        """With no integers in its model. It allows all that it did, at no greater cost."""
        return self

    def renamed(self, renaming: Renaming) -> Self:
        raise self.cannot_be("renamed")

    def as_area(self, name: str, buses: frozenset[Id]) -> Self:
        """For a case that becomes an area of a larger one."""
        return self

    def joined(self, other: Self) -> Self:
        """For two networks that stand side by side, with no id in common."""
        raise self.cannot_be("joined")

    def rebased(self, factor: float) -> Self:
        """On another base, on which every power in per unit is `factor` times as large."""
        raise self.cannot_be("rebased")

    def windowed(self, window: Window) -> Self:
        """For a stretch of the schedule. If what came before is not known, it must allow all that the whole allows."""
        raise self.cannot_be("windowed")

    def cannot_be(self, changed: str) -> NotImplementedError:
        return NotImplementedError(f"a network with {self.title} cannot be {changed}")

    # What it does to the units and the loads. Units go by their positions.

    def scheduled(self, schedule: UnitSchedule, network: Network) -> UnitSchedule:
        """With what it says of the units by period. It sees what the features before it in the alphabet have said."""
        return schedule

    def unit_curves(self, network: Network) -> Mapping[int, UnitCurves]:
        """For the units whose range it narrows, or to which it gives a choice among several segments."""
        return {}

    def singled_out(self, network: Network) -> set[int]:
        """The units whose own output counts, so that they cannot be merged with others at their bus."""
        return set()

    def limited_quantities(self) -> set[str]:
        """Of the cost, the emission, the pollutants and the losses, those that it holds down."""
        return set()

    def quantity_limits(self, network: Network) -> list[tuple[Self, dict[str, float | Array]]]:
        """Each of those limits by itself, with the objective whose least shows whether it can be met."""
        return []

    def parts(self, network: Network) -> dict[str, Part]:
        return {}

    def opposed_flows(self, network: Network) -> list[Opposed]:
        return []

    def added_load(self, network: Network, point: Point) -> Phasors | float:
        """What it consumes on top of the demand, by period and bus."""
        return 0.0

    def rates(self, quantity: str, network: Network, point: Point) -> Array | None:
        """The hourly rate of a quantity of its own, by period and by whatever it has such a rate for."""
        return None

    def shape(self, network: Network) -> object:
        """All of it that a model holds as structure. The numbers that are left out here must be parameters."""
        return self


@dataclass(frozen=True)
class Links(Feature):
    """A feature that carries power between buses, beside the branches."""

    def links(self) -> list[Link]:
        raise NotImplementedError

    def delivered(self, network: Network, point: Point) -> Phasors:
        """What they inject, by period and bus. Whatever the active part sums to below zero is their loss."""
        raise NotImplementedError

    def without_ties(self, network: Network) -> Self | None:
        """For areas that each stand alone."""
        raise NotImplementedError


@cache
def module_if_any(name: str) -> ModuleType | None:
    return import_module(name) if find_spec(name) else None
