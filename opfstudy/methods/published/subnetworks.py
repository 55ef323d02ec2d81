"""A network cut at its ties, with a dummy bus in the middle of each (Pourakbari-Kasmaei 2015, section 4.3)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Area, Branch, Bus, Generator
from opfstudy.grid.network import Network
from opfstudy.grid.point import VARIABLES, Point
from opfstudy.grid.ranges import FREE, Range

BORDER = ("vm", "va", "p", "q")
"""What neighbours exchange: the dummy bus's voltage, and the power that crosses it towards the tie's to bus."""


@dataclass(frozen=True, kw_only=True)
class Subnetwork:
    """One area with its halves of the ties. Dummy buses, their sources and the halves come last, in order."""

    name: str
    network: Network
    buses: list[int]  # positions in the full network
    generators: list[int]
    branches: list[int]
    ties: list[int]  # positions among the ties
    is_from_side: NDArray[np.bool_]  # by tie

    @cached_property
    def sides(self) -> Array:
        """By tie: -1 on its from side, and 1 on its to side."""
        return np.where(self.is_from_side, -1.0, 1.0)

    @cached_property
    def signs(self) -> Array:
        """What turns the area's own values into the exchanged ones, by border value, period and tie."""
        same = np.ones(len(self.ties))
        return np.array([same, same, self.sides, self.sides])[:, None]

    def dummies(self, variable: str) -> tuple[int, ...]:
        """The positions of the dummy buses, or of their sources."""
        first = len(getattr(self, VARIABLES[variable]))
        return tuple(range(first, first + len(self.ties)))

    def border(self, point: Point) -> Array:
        """The exchanged values, by kind, period and tie."""
        return np.array([point[variable][:, list(self.dummies(variable))] for variable in BORDER]) * self.signs


def split(network: Network) -> list[Subnetwork]:
    subnetworks = (_subnetwork(network, area) for area in network.areas if area.within is None)
    return [each for each in subnetworks if each.buses]


def _subnetwork(network: Network, area: Area) -> Subnetwork:
    buses = [i for i, bus in enumerate(network.buses) if bus.id in area.buses]
    units = network.units_in(area.buses)
    branches = [k for k, each in enumerate(network.branches) if {each.from_bus, each.to_bus} <= area.buses]
    every_tie = enumerate(network.branches[k] for k in network.ties)
    ties = {n: tie for n, tie in every_tie if {tie.from_bus, tie.to_bus} & area.buses}
    dummies = [Bus(f"middle of tie {tie.id}", Range(0.1, 2.0)) for tie in ties.values()]
    sources = [Generator(dummy.id, dummy.id, FREE, FREE) for dummy in dummies]
    is_from_side = [tie.from_bus in area.buses for tie in ties.values()]
    halves = map(_half, ties.values(), dummies, is_from_side)
    held = network.reference_angles
    own = network.with_features(feature.within_area(area.buses) for feature in network.features).cut_to(
        buses=(*(replace(network.buses[i], reference=held.get(i)) for i in buses), *dummies),
        generators=(*(network.generators[g] for g in units), *sources),
        branches=(*(network.branches[k] for k in branches), *halves),
        areas=(),
        references="marked",
    )
    return Subnetwork(
        name=area.name,
        network=own,
        buses=buses,
        generators=units,
        branches=branches,
        ties=list(ties),
        is_from_side=np.array(is_from_side, dtype=bool),
    )


def _half(tie: Branch, dummy: Bus, is_from_side: bool) -> Branch:
    """Half the series impedance, with the charging, the tap and the current limit of the real end."""
    half = replace(tie, impedance=tie.impedance / 2)
    if is_from_side:
        return replace(half, to_bus=dummy.id, charging=(tie.charging[0], 0j), max_current=(tie.max_current[0], np.inf))
    half = replace(half, ratio=1.0, shift=0.0, ratio_range=None, shift_range=None)
    return replace(half, from_bus=dummy.id, charging=(0j, tie.charging[1]), max_current=(np.inf, tie.max_current[1]))


def joined(template: Point, areas: list[Subnetwork], points: list[Point], network: Network) -> Point:
    """A point of the full network, with each area's own values. A tie's tap is on its from side."""
    variables = {name: template[name].copy() for name in VARIABLES}
    for area, point in zip(areas, points, strict=True):
        for name, table in VARIABLES.items():
            own = getattr(area, table)
            variables[name][:, own] = point[name][:, : len(own)]
            if table == "branches":
                tapped = np.flatnonzero(area.is_from_side)
                variables[name][:, [network.ties[area.ties[n]] for n in tapped]] = point[name][:, len(own) + tapped]
    return Point.of(variables)
