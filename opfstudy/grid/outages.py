"""Outages, and points carried from a network to what is left of it."""

from dataclasses import dataclass, replace

import numpy as np

from opfstudy.grid.elements import Indices
from opfstudy.grid.islands import after_outage, energised
from opfstudy.grid.network import Network
from opfstudy.grid.solution import Point

_PARTS = {
    "buses": ("vm", "va", "susceptance", "added_p", "added_q"),
    "generators": ("p", "q"),
    "branches": ("ratio", "shift"),
}


@dataclass(frozen=True)
class Outage:
    """Elements that are lost together, by their positions."""

    name: str
    units: frozenset[int] = frozenset()
    branches: frozenset[int] = frozenset()

    def applied(self, network: Network) -> Network:
        rest = replace(
            network,
            generators=tuple(unit for g, unit in enumerate(network.generators) if g not in self.units),
            branches=tuple(branch for k, branch in enumerate(network.branches) if k not in self.branches),
        )
        return after_outage(network, rest) if self.branches else rest

    def left(self, network: Network, emergency: bool) -> Network:
        """What can still be operated, with only the notes that the outage adds."""
        rest = self.applied(replace(network, notes=(), warnings=(), lost_load=0.0))
        rest = rest if network.formulation == "balance" else energised(rest)
        return _at_emergency_ratings(rest) if emergency else rest


def _at_emergency_ratings(network: Network) -> Network:
    branches = (
        replace(
            branch,
            max_apparent=k * branch.max_apparent,
            max_active=k * branch.max_active,
            max_current=(k * branch.max_current[0], k * branch.max_current[1]),
            emergency=1.0,
        )
        if (k := branch.emergency) != 1
        else branch
        for branch in network.branches
    )
    return replace(network, branches=tuple(branches))


def survivors(whole: Network, rest: Network, table: str) -> Indices:
    """Where the buses, generators or branches of the rest stand in the whole."""
    places = {element.id: i for i, element in enumerate(getattr(whole, table))}
    return np.array([places[element.id] for element in getattr(rest, table)], dtype=np.intp)


def carried(point: Point, whole: Network, rest: Network) -> Point:
    """The point without the elements that are gone."""
    kept = {table: survivors(whole, rest, table) for table in _PARTS}
    return Point(**{name: getattr(point, name)[:, kept[table]] for table, names in _PARTS.items() for name in names})
