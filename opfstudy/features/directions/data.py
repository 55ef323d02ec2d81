"""For each period and pair of opposed flows, a number that is 1 for forward and 0 for backward, or lies in between."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from opfstudy.features.of_problems import ProblemFeature
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import Need, Part, Window
from opfstudy.grid.network import Network

WAY = "way"


@dataclass(frozen=True, eq=False)
class Directions(ProblemFeature):
    limits: Array = field(default_factory=lambda: np.zeros((2, 1, 0)))  # by end, period and pair
    is_whole: NDArray[np.bool_] = field(default_factory=lambda: np.zeros((1, 0), dtype=bool))  # a solver decides these

    title = "undecided directions"
    always_needs = frozenset({Need.DECISIONS})
    lets_flows_overlap = True

    @classmethod
    def open_in(cls, network: Network) -> Self:
        """Nothing is decided, so a period may be split between the two ways."""
        shape = network.periods, len(network.opposed_flows)
        return cls(np.array([np.zeros(shape), np.ones(shape)]), np.zeros(shape, dtype=bool))

    def parts(self, network: Network) -> dict[str, Part]:
        return {WAY: Part(self.limits, spread=1.0, is_whole=self.is_whole)}

    def restricted(self, network: Network) -> Self:
        if len(network.opposed_flows) != self.limits.shape[2]:
            raise self.cannot_be("cut")
        return self

    def windowed(self, window: Window) -> Self:
        return replace(self, limits=self.limits[:, window.periods], is_whole=self.is_whole[window.periods])

    def shape(self, network: Network) -> object:
        return bool(self.is_whole.any())


def with_open_ways(network: Network) -> Network:
    return network.with_feature(Directions.open_in(network)) if network.opposed_flows else network
