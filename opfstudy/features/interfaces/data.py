"""Each interface's terms and its range. A term whose element is gone drops out of the sum."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id
from opfstudy.grid.feature import Need, Renaming, Requirement
from opfstudy.grid.flows import branch_flows
from opfstudy.grid.network import Feature, Network, Window
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import Range

Kind = Literal["from", "to", "output", "angle"]


class Term(NamedTuple):
    kind: Kind  # the active power that enters a branch at that end, a unit's active output, or a bus's angle
    element: Id
    weight: float

    def position(self, network: Network) -> int | None:
        positions = {"output": network.unit_position, "angle": network.position}
        return positions.get(self.kind, network.branch_position).get(self.element)


@dataclass(frozen=True)
class Interface:
    name: str
    terms: tuple[Term, ...]
    limits: Range

    def __str__(self) -> str:
        return f"interface '{self.name}'"

    def located(self, network: Network) -> Iterator[tuple[Term, int]]:
        """Each term whose element is there, with that element's position."""
        for term in self.terms:
            if (position := term.position(network)) is not None:
                yield term, position


@dataclass(frozen=True)
class Interfaces(Feature):
    interfaces: tuple[Interface, ...] = ()

    title = "interfaces"
    may_need = frozenset({Need.SEVERAL_AREAS, Need.BRANCHES})
    holds_after_outage = False

    def requirements(self, network: Network) -> Iterator[Requirement]:
        for interface in self.interfaces:
            if network.areas:
                yield Requirement(Need.SEVERAL_AREAS, f"the {interface} is a limit on the whole network")
            if any(term.kind != "output" for term in interface.terms):
                yield Requirement(Need.BRANCHES)

    def sums(self, network: Network, point: Point) -> Array:
        """By period and interface."""
        at_from, at_to = branch_flows(network, point)[0].real
        values = {"from": at_from, "to": at_to, "output": point.p, "angle": point.va}
        sums = np.zeros((len(point.p), len(self.interfaces)))
        for n, interface in enumerate(self.interfaces):
            for term, position in interface.located(network):
                sums[:, n] += term.weight * values[term.kind][:, position]
        return sums

    def restricted(self, network: Network) -> Self | None:
        """One balance has no flows and no angles, so it keeps only the interfaces that have none."""
        spare, kept = {unit.id for unit in network.spare_units}, []

        def is_left(term: Term) -> bool:
            return term.position(network) is not None or (term.kind == "output" and term.element in spare)

        for interface in self.interfaces:
            if network.formulation != "balance" or all(term.kind == "output" for term in interface.terms):
                kept.append(replace(interface, terms=tuple(filter(is_left, interface.terms))))
        return replace(self, interfaces=tuple(kept)) if kept else None

    def renamed(self, renaming: Renaming) -> Self:
        def new(term: Term) -> Term:
            rename = {"output": renaming.unit, "angle": renaming.bus}.get(term.kind, renaming.branch)
            return term._replace(element=rename(term.element))

        interfaces = (replace(each, terms=tuple(map(new, each.terms))) for each in self.interfaces)
        return replace(self, interfaces=tuple(interfaces))

    def as_area(self, name: str, buses: frozenset[Id]) -> Self:
        return replace(self, interfaces=tuple(replace(each, name=f"{each.name}@{name}") for each in self.interfaces))

    def joined(self, other: Self) -> Self:
        return replace(self, interfaces=self.interfaces + other.interfaces)

    def rebased(self, factor: float) -> Self:
        def new(term: Term) -> Term:
            return term._replace(weight=factor * term.weight) if term.kind == "angle" else term

        interfaces = (
            replace(each, terms=tuple(map(new, each.terms)), limits=each.limits.times(factor))
            for each in self.interfaces
        )
        return replace(self, interfaces=tuple(interfaces))

    def windowed(self, window: Window) -> Self:
        return self

    def not_aggregatable(self, network: Network) -> set[int]:
        return {g for each in self.interfaces for term, g in each.located(network) if term.kind == "output"}

    def shape(self, network: Network) -> object:
        return [(each.name, each.terms, np.isfinite(each.limits).tolist()) for each in self.interfaces]
