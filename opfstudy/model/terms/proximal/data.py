"""The targets that some values of a point are pulled towards."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network, Window
from opfstudy.model.terms.base import ProblemFeature

_POWERS = ("p", "q", "susceptance")


class ProximalTerm(NamedTuple):
    elements: tuple[int, ...]  # by position
    weight: float
    targets: Array  # by period and element


@dataclass(frozen=True, eq=False)
class ProximalTerms(ProblemFeature):
    by_part: Mapping[str, ProximalTerm] = field(default_factory=dict)

    title = "pulls"
    always_needs = frozenset({Need.PENALTIES, Need.NONLINEAR})

    def rebased(self, factor: float) -> Self:
        by_part = dict(self.by_part)
        for name in by_part.keys() & _POWERS:
            term = by_part[name]
            by_part[name] = term._replace(weight=term.weight / factor**2, targets=factor * term.targets)
        return replace(self, by_part=by_part)

    def windowed(self, window: Window) -> Self:
        by_part = {name: term._replace(targets=term.targets[window.periods]) for name, term in self.by_part.items()}
        return replace(self, by_part=by_part)

    def shape(self, network: Network) -> object:
        return {name: term.elements for name, term in self.by_part.items()}
