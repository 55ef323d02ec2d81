"""The price of active or reactive power that appears or vanishes at a bus."""

from dataclasses import dataclass, replace
from typing import Self

from opfstudy.grid.feature import Need
from opfstudy.model.terms.base import EveryBusFeature

BLAMED_LAST = 100.0
"""Among softened limits, an imbalance at this price weighs more than any of them."""


@dataclass(frozen=True)
class Imbalance(EveryBusFeature):
    price: float = BLAMED_LAST  # per unit

    title = "priced imbalances"
    always_needs = frozenset({Need.INJECTION, Need.PENALTIES})

    def rebased(self, factor: float) -> Self:
        return replace(self, price=self.price / factor)
