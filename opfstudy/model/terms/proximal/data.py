"""The weight and the targets of each proximal term."""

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
    by_variable: Mapping[str, ProximalTerm] = field(default_factory=dict)

    title = "proximal terms"
    always_needs = frozenset({Need.PENALTIES, Need.NONLINEAR})

    def rebased(self, factor: float) -> Self:
        by_variable = dict(self.by_variable)
        for name in by_variable.keys() & _POWERS:
            term = by_variable[name]
            by_variable[name] = term._replace(weight=term.weight / factor**2, targets=factor * term.targets)
        return replace(self, by_variable=by_variable)

    def windowed(self, window: Window) -> Self:
        by_variable = {
            name: term._replace(targets=term.targets[window.periods]) for name, term in self.by_variable.items()
        }
        return replace(self, by_variable=by_variable)

    def shape(self, network: Network) -> object:
        return {name: term.elements for name, term in self.by_variable.items()}
