"""Features that limit a sum over the units of each of several regions."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Generic, Self, TypeVar

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id
from opfstudy.grid.feature import Need, Renaming, Requirement
from opfstudy.grid.network import Feature, Network, Window


@dataclass(frozen=True)
class RegionalLimit:
    name: str
    buses: frozenset[Id] | None  # none for the whole system
    amounts: tuple[float, ...]  # one for all periods, or one for each

    def __str__(self) -> str:
        return self.name

    def renamed(self, renaming: Renaming) -> Self:
        return self if self.buses is None else replace(self, buses=frozenset(map(renaming.bus, self.buses)))


L = TypeVar("L", bound=RegionalLimit)


def amounts(limits: Iterable[RegionalLimit], periods: int) -> Array:
    """By period and limit."""
    return np.array([np.broadcast_to(limit.amounts, periods) for limit in limits], dtype=float).T


@dataclass(frozen=True)
class RegionalFeature(Feature, Generic[L]):
    limits: tuple[L, ...] = ()

    holds_after_outage = False

    def with_only(self, limits: Iterable[L]) -> Self | None:
        kept = tuple(limits)
        return replace(self, limits=kept) if kept else None

    def requirements(self, network: Network) -> Iterator[Requirement]:
        if not network.areas:
            return
        for limit in self.limits:
            if limit.buses is None or len({network.area_of.get(bus) for bus in limit.buses}) > 1:
                yield Requirement(Need.SEVERAL_AREAS, f"the limit '{limit}' spans several areas")

    def restricted(self, network: Network) -> Self | None:
        """A region's limit outlasts its units."""
        return self

    def within_area(self, buses: frozenset[Id]) -> Self | None:
        return self.with_only(limit for limit in self.limits if limit.buses and limit.buses <= buses)

    def renamed(self, renaming: Renaming) -> Self:
        return replace(self, limits=tuple(limit.renamed(renaming) for limit in self.limits))

    def as_area(self, name: str, buses: frozenset[Id]) -> Self:
        limits = (replace(limit, name=f"{limit.name}@{name}", buses=limit.buses or buses) for limit in self.limits)
        return replace(self, limits=tuple(limits))

    def joined(self, other: Self) -> Self:
        return replace(self, limits=self.limits + other.limits)

    def windowed(self, window: Window) -> Self:
        limits = (replace(limit, amounts=window.cut(limit.amounts)) for limit in self.limits)
        return replace(self, limits=tuple(limits))
