"""What a feature declares: its needs, its variables, and the flows that exclude each other."""

from collections.abc import Callable, Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id, Mask
from opfstudy.grid.ranges import Range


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
    DIRECTION = "chooses the direction in which power flows"
    UNIT_SERIES = "changes a unit's range or price by period"
    COMMITMENT = "turns units on and off"
    REACTANCE = "changes a branch's reactance"
    EPIGRAPH = "is modelled by variables that lie above it"
    BRANCH_SERIES = "changes branches by period"
    SHORTAGE = "lets load or limits give way at a price"
    MONEY = "has prices that are weighed against the cost"
    SIZES = "chooses how much to build"
    WHOLE_SIZES = "builds in whole steps"


ON = "on"
"""The commitment variable, which is 1 where a unit is on. It has a column for each unit in `Network.committable`."""

STARTS, MAX_AVAILABLE_OUTPUT = "starts per hour", "maximum available output"
"""Quantities with a column for each of those units."""

BUILT = "built"
"""What is added to each element that is being sized. It is the same in every period."""

UNSERVED = "unserved"
"""The active load that is shed at a price. It has a column for every bus."""

COMPENSATION = "compensation"
"""The share of its reactance that a series capacitor takes away. It has a column for every branch."""

DIRECTION = "direction"
"""The variable that is 1 where an `ExclusivePair` flows forward. Only the problems within a search have it."""


class Requirement(NamedTuple):
    need: Need
    reason: str = ""  # which of the user's data has this need, if not all of it has


class VariableGroup(NamedTuple):
    """An array of decision variables that a feature adds to a point."""

    limits: Array  # by end, period and element
    spread: ArrayLike  # how far from zero a random start may lie
    ids: Sequence[Id] = ()  # of its elements, if they are the feature's own
    saved: ArrayLike = 0.0  # where a power flow at the case's own set points has it
    is_integer: NDArray[np.bool_] | None = None  # by period and element: where a solver should choose an integer
    is_shared: bool = False  # each element has one value for all periods
    is_early: NDArray[np.bool_] | None = None  # by element: whether it is decided before an outcome is known


class ExclusivePair(NamedTuple):
    """Two flows of one element, such as charge and discharge. Only one of them may be above zero at a time."""

    forward: str  # the name of a variable group
    backward: str
    place: int  # the element's column in both groups
    efficiency: float  # how much backward flow undoes one forward
    element: str  # what messages call it
    doing_both: str  # completes "It ..."


class Link(NamedTuple):
    """A connection between two buses that is not a branch, such as a DC line."""

    from_bus: Id
    to_bus: Id
    is_scheduled: bool  # it has one flow, and no range


class VoltageTarget(NamedTuple):
    """The voltage that a converter holds in a power flow. The fields are those of a `Generator`."""

    set_voltage: float
    regulated_bus: Id | None = None
    q_share: float = 1.0


class Converter(NamedTuple):
    """An end of a link that holds a voltage with its reactive power."""

    link: str  # what messages call that
    bus: Id
    control: VoltageTarget
    q: Range
    is_on: Mask  # by period
    group: str  # the variable group that has its reactive output
    place: int  # its column there

    def __str__(self) -> str:
        return f"{self.link} (bus {self.bus})"


class Renaming(NamedTuple):
    """The new id of each element."""

    bus: Callable[[Id], Id]
    unit: Callable[[Id], Id]
    branch: Callable[[Id], Id]
