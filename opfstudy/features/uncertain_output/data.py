"""Each unit's distribution and prices. Its expected cost is a convex term of its cost curve."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from opfstudy.features.by_unit import UnitFeature
from opfstudy.features.uncertain_output.distributions import Solar, Wind
from opfstudy.grid.curves import Array, ConvexTerm


@dataclass(frozen=True)
class ExpectedCost(ConvexTerm):
    """The price of shortfall times its mean, plus the price of surplus times its mean."""

    available: Wind | Solar
    shortfall_price: float  # per hour, for one per unit
    surplus_price: float
    rating: float = 1.0  # the unit's maximum, once that is final

    def shortfall(self, p: Array) -> Array:
        return self.rating * self.available.shortfall(p / self.rating)

    def surplus(self, p: Array) -> Array:
        return np.maximum(self.shortfall(p) - p + self.rating * self.available.mean, 0.0)

    def __call__(self, p: Array) -> Array:
        return self.shortfall_price * self.shortfall(p) + self.surplus_price * self.surplus(p)

    def slope(self, p: Array) -> Array:
        is_short = self.available.probability_below(p / self.rating)
        return self.shortfall_price * is_short - self.surplus_price * (1 - is_short)

    @property
    def knots(self) -> list[float]:
        return [self.rating * share for share in (0.0, *(each for each in self.available.knees if each < 1), 1.0)]

    def stretched(self, factor: float) -> Self:
        return replace(
            self,
            shortfall_price=factor * self.shortfall_price,
            surplus_price=factor * self.surplus_price,
            rating=self.rating / factor,
        )

    def rebased(self, factor: float) -> Self:
        return self.stretched(1 / factor)


@dataclass(frozen=True)
class UncertainOutput(UnitFeature[ExpectedCost]):
    title = "uncertain output"
