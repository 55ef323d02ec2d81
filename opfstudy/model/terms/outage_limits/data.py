"""The post-contingency limits that a DC SCOPF has added so far. Each outage has a slack variable, `insecurity`."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import Need, VariableGroup
from opfstudy.grid.network import Network, Window
from opfstudy.grid.outage_factors import LodfRow
from opfstudy.grid.point import Point
from opfstudy.model.terms.base import ProblemFeature

INSECURITY = "insecurity"


@dataclass(frozen=True, eq=False)
class OutageLimits(ProblemFeature):
    rows: tuple[LodfRow, ...] = ()
    sizes: tuple[int, int] = (0, 0)  # how many branches and units the network has that the rows were made for

    title = "limits after outages"
    always_needs = frozenset({Need.BRANCHES, Need.DECISIONS})

    @property
    def outages(self) -> list[int]:
        """The outages, in the order of their columns in the variable `insecurity`."""
        return sorted({row.outage for row in self.rows})

    @property
    def limits(self) -> Array:
        """By end, period and row."""
        return np.stack([row.limits for row in self.rows], axis=2)

    def variable_groups(self, network: Network) -> dict[str, VariableGroup]:
        nothing = np.zeros((network.periods, len(self.outages)))
        return {INSECURITY: VariableGroup(np.array([nothing, nothing + np.inf]), spread=1.0)}

    def rates(self, quantity: str, network: Network, point: Point) -> Array | None:
        return point[INSECURITY].sum(axis=1, keepdims=True) if quantity == INSECURITY else None

    def restricted(self, network: Network) -> Self:
        if (len(network.branches), len(network.generators)) != self.sizes:
            raise self.cannot_be("cut")
        return self

    def rebased(self, factor: float) -> Self:
        return replace(self, rows=tuple(row._replace(limits=row.limits * factor) for row in self.rows))

    def windowed(self, window: Window) -> Self:
        return replace(self, rows=tuple(row._replace(limits=row.limits[:, window.periods]) for row in self.rows))

    def shape(self, network: Network) -> object:
        return [(row.outage, row.flows, row.outputs, row.committable) for row in self.rows]
