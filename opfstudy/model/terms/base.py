"""What all terms share."""

from dataclasses import dataclass
from typing import Self

from opfstudy.grid.elements import Id
from opfstudy.grid.feature import Renaming
from opfstudy.grid.network import Feature, Network, Window


@dataclass(frozen=True)
class ProblemFeature(Feature):
    """A term that knows elements only by position. So new ids leave it as it is, and it cannot be cut or joined."""

    def renamed(self, renaming: Renaming) -> Self:
        return self

    def as_area(self, name: str, buses: frozenset[Id]) -> Self:
        raise self.cannot_be("joined")

    def rebased(self, factor: float) -> Self:
        return self

    def windowed(self, window: Window) -> Self:
        return self


@dataclass(frozen=True)
class EveryBusFeature(ProblemFeature):
    """A term that treats every bus alike, whichever there are."""

    def restricted(self, network: Network) -> Self:
        return self

    def as_area(self, name: str, buses: frozenset[Id]) -> Self:
        return self

    def joined(self, other: Self) -> Self:
        if other != self:
            raise self.cannot_be("joined to one with other settings")
        return self
