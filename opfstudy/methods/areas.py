"""A network cut at its ties, with a dummy bus in the middle of each (Pourakbari-Kasmaei 2015, section 4.3)."""

from dataclasses import dataclass, replace

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Branch, Bus, Generator
from opfstudy.grid.islands import references
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.grid.solution import PARTS, Point

BORDER = ("vm", "va", "p", "q")
"""What neighbours exchange: the dummy bus's voltage, and the power that crosses it towards the tie's to bus."""


@dataclass(frozen=True)
class Part:
    """One area with its halves of the ties. Dummy buses, their sources and the halves come last, in order."""

    name: str
    network: Network
    buses: list[int]  # positions in the whole network
    units: list[int]
    branches: list[int]
    ties: list[int]  # positions among the ties
    signs: Array  # by border value and tie: what turns the part's own value into the exchanged one

    def elements(self, name: str) -> tuple[int, ...]:
        first = len(self.buses if name in ("vm", "va") else self.units)
        return tuple(range(first, first + len(self.ties)))

    def border(self, point: Point) -> Array:
        """The exchanged values, by kind, period and tie."""
        return np.array([getattr(point, name)[:, list(self.elements(name))] for name in BORDER]) * self.signs[:, None]


def split(network: Network) -> list[Part]:
    held = references(network)
    parts = []
    for area in (area for area in network.areas if area.within is None):
        buses = [i for i, bus in enumerate(network.buses) if bus.id in area.buses]
        units = network.units_in(area.buses)
        branches = [k for k, b in enumerate(network.branches) if {b.from_bus, b.to_bus} <= area.buses]
        ties = {n: network.branches[k] for n, k in enumerate(network.ties)}
        ties = {n: tie for n, tie in ties.items() if {tie.from_bus, tie.to_bus} & area.buses}
        dummies = [Bus(f"middle of tie {tie.id}", Range(0.1, 2.0)) for tie in ties.values()]
        own = replace(
            network,
            buses=(*(replace(network.buses[i], reference=held.get(i)) for i in buses), *dummies),
            generators=(*(network.generators[g] for g in units), *(Generator(d.id, d.id, FREE, FREE) for d in dummies)),
            branches=(
                *(network.branches[k] for k in branches),
                *(
                    _half(tie, dummy, tie.from_bus in area.buses)
                    for tie, dummy in zip(ties.values(), dummies, strict=True)
                ),
            ),
            caps=tuple(cap for cap in network.caps if cap.buses and cap.buses <= area.buses),
            reserves=tuple(each for each in network.reserves if each.buses and each.buses <= area.buses),
            areas=(),
            references="marked",
        )
        inward = [-1.0 if tie.from_bus in area.buses else 1.0 for tie in ties.values()]
        signs = np.array([np.ones(len(ties)), np.ones(len(ties)), inward, inward])
        if buses:
            parts.append(Part(area.name, own, buses, units, branches, list(ties), signs))
    return parts


def _half(tie: Branch, dummy: Bus, at_from: bool) -> Branch:
    """Half the series impedance, with the charging, the tap and the current limit of the real end."""
    half = replace(tie, impedance=tie.impedance / 2)
    if at_from:
        return replace(half, to_bus=dummy.id, charging=(tie.charging[0], 0j), max_current=(tie.max_current[0], np.inf))
    half = replace(half, ratio=1.0, shift=0.0, ratio_range=None, shift_range=None)
    return replace(half, from_bus=dummy.id, charging=(0j, tie.charging[1]), max_current=(np.inf, tie.max_current[1]))


def joined(whole: Point, parts: list[Part], points: list[Point], network: Network) -> Point:
    """A point of the whole network, with each area's own values."""
    arrays = {name: getattr(whole, name).copy() for name in PARTS}
    for part, point in zip(parts, points, strict=True):
        for name, array in arrays.items():
            own = part.units if name in ("p", "q") else part.branches if name in ("ratio", "shift") else part.buses
            array[:, own] = getattr(point, name)[:, : len(own)]
            if name in ("ratio", "shift"):
                tapped = np.flatnonzero(part.signs[2] < 0)
                array[:, [network.ties[part.ties[n]] for n in tapped]] = getattr(point, name)[:, len(own) + tapped]
    return Point(**arrays)
