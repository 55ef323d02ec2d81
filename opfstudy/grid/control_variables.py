"""The control variables of an OPF: what must be given so that a power flow finds all the rest.

A feature with decisions of its own has a file `controls.py`, with those of these functions that it needs:

    control_groups(feature, network)         its control variables
    dependent_outputs(feature, network)      the units whose outputs follow from those, as a slack's does from the flow
    with_decisions(feature, network, point)  the point with those as the feature's variables hold them, before the flow
    with_states(feature, network, point, tolerance)  the point with the variables that follow from the flow
"""

from collections.abc import Callable, Iterator, Sequence
from math import degrees
from typing import NamedTuple

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Branch, Bus, Id, Indices
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem


class ControlGroup(NamedTuple):
    """The controls of one kind, such as the units' active outputs."""

    name: str  # `p_mw` for `p_mw[UNIT]`
    title: str  # for a table, with {} for the element
    variable: str  # of a point
    places: list[int]  # its columns there
    ids: Sequence[Id]
    unit: float = 1.0  # what one per unit measures
    shown_as: Sequence[str] = ()  # what a title calls each element, if not by its id
    limits: Array | None = None  # by end and control, if they are not the variable's own
    read: Callable[[Point], Array] | None = None  # the same for its values
    has_default: bool = False  # it is a whole number; one that is not given is NaN, and the feature finds it
    is_implied: bool = False  # that default is the only choice, so an algorithm has none to make

    @classmethod
    def of_branches(
        cls, name: str, title: str, variable: str, network: Network, places: list[int], unit: float = 1.0
    ) -> "ControlGroup":
        branches = [network.branches[k] for k in places]
        shown_as = [str(branch).removeprefix("branch ") for branch in branches]
        return cls(name, title, variable, places, [branch.id for branch in branches], unit, shown_as)

    @property
    def names(self) -> list[str]:
        return [f"{self.name}[{each}]" for each in self.ids]

    def values(self, point: Point) -> Array:
        return self.unit * (self.read(point) if self.read else point[self.variable][:, self.places])

    def ranges(self, problem: Problem) -> Array:
        """By end, period and control."""
        if self.limits is None:
            return self.unit * problem.limits[self.variable][:, :, self.places]
        return np.repeat(self.unit * self.limits[:, None], problem.network.periods, axis=1)


class ControlVariables:
    """Those of one problem, side by side, in the user's units. They include fixed ones and dependent outputs."""

    def __init__(self, problem: Problem) -> None:
        network = problem.network
        self.groups = [group for group in _groups(network) if group.places]
        self.names = [name for group in self.groups for name in group.names]
        self.ranges = np.concatenate([group.ranges(problem) for group in self.groups], axis=2)
        self.can_move = np.asarray(self.ranges[0].min(axis=0) < self.ranges[1].max(axis=0))
        self.is_dependent = np.isin(np.arange(len(self.names)), _dependent_outputs(network))  # outputs stand first

    @property
    def titles(self) -> list[str]:
        return [group.title.format(each) for group in self.groups for each in group.shown_as or group.ids]

    def values(self, point: Point) -> Array:
        """By row and control."""
        return np.hstack([group.values(point) for group in self.groups])

    def written(self, values: Array, point: Point) -> Point:
        """A copy of the point, with these controls."""
        variables, first = {name: np.array(each) for name, each in point.variables.items()}, 0
        for group in self.groups:
            variables.setdefault(group.variable, np.full(point.p.shape, np.nan))  # a choice by unit that no point holds
            variables[group.variable][:, group.places] = values[:, first : first + len(group.places)] / group.unit
            first += len(group.places)
        return Point.of(variables)


def _dependent_outputs(network: Network) -> list[int]:
    units = lasting_slacks(network).tolist()
    for feature in network.features:
        if own := feature.function("controls", "dependent_outputs"):
            units += own(feature, network)
    return list(units)


def lasting_slacks(network: Network) -> Indices:
    """The slack units of every period. One balance has none. Where a slack may be off, any unit may take its place."""
    if network.formulation == "balance" or not network.unit_schedule.surely_on[:, network.slack_units].all():
        return np.zeros(0, dtype=np.intp)
    return network.slack_units


def _groups(network: Network) -> Iterator[ControlGroup]:
    base, units, buses = network.base_mva, network.unit_table, network.bus_table

    def of_units(name: str, title: str, variable: str, places: list[int]) -> ControlGroup:
        return ControlGroup(name, title, variable, places, [units[g].id for g in places], base)

    def of_buses(name: str, title: str, variable: str, places: list[int], unit: float) -> ControlGroup:
        return ControlGroup(name, title, variable, places, [buses[i].id for i in places], unit)

    yield of_units("p_mw", "P, unit {} (MW)", "p", list(range(len(units))))
    if network.formulation == "ac":
        is_slack = np.isin(np.arange(len(units)), network.slack_units)
        regulated = np.unique(network.unit_buses[units.column("holds_voltage", bool) | is_slack])
        keeps_q = ~units.column("regulating", bool) & np.isnan(units.column("q_per_p")) & ~is_slack
        yield of_buses("vm_pu", "V, bus {} (pu)", "vm", regulated.tolist(), 1.0)
        yield of_units("q_mvar", "Q, unit {} (Mvar)", "q", np.flatnonzero(keeps_q).tolist())
    taps, shifters = (np.flatnonzero(network.branch_table.column(each, bool)) for each in (_has_tap, _has_shifter))
    yield ControlGroup.of_branches("ratio", "Tap {}", "ratio", network, taps.tolist())
    yield ControlGroup.of_branches("shift_deg", "Shift {} (deg)", "shift", network, shifters.tolist(), degrees(1))
    shunts = np.flatnonzero(buses.column(_has_shunt, bool)).tolist()
    yield of_buses("shunt_mvar", "Shunt {} (Mvar)", "susceptance", shunts, base)
    for feature in network.features:
        if own_groups := feature.function("controls", "control_groups"):
            yield from own_groups(feature, network)


def _has_tap(branch: Branch) -> bool:
    return branch.ratio_range is not None


def _has_shifter(branch: Branch) -> bool:
    return branch.shift_range is not None


def _has_shunt(bus: Bus) -> bool:
    return bus.susceptance is not None
