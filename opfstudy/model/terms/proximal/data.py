"""The targets that some values of a point are pulled towards."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network, Window
from opfstudy.model.terms.base import ProblemFeature

_POWERS = ("p", "q", "susceptance")


class Pull(NamedTuple):
    elements: tuple[int, ...]  # by position
    weight: float
    targets: Array  # by period and element


@dataclass(frozen=True, eq=False)
class Pulls(ProblemFeature):
    by_part: Mapping[str, Pull] = field(default_factory=dict)

    title = "pulls"
    always_needs = frozenset({Need.PENALTIES, Need.NONLINEAR})

    def rebased(self, factor: float) -> Self:
        by_part = dict(self.by_part)
        for name in by_part.keys() & _POWERS:
            pull = by_part[name]
            by_part[name] = pull._replace(weight=pull.weight / factor**2, targets=factor * pull.targets)
        return replace(self, by_part=by_part)

    def windowed(self, window: Window) -> Self:
        by_part = {name: pull._replace(targets=pull.targets[window.periods]) for name, pull in self.by_part.items()}
        return replace(self, by_part=by_part)

    def shape(self, network: Network) -> object:
        return {name: pull.elements for name, pull in self.by_part.items()}
