"""For each period and exclusive pair, a direction that is 1 for forward and 0 for backward, or relaxed in between."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import DIRECTION, Need, VariableGroup
from opfstudy.grid.flows import pair_flows
from opfstudy.grid.network import Network, Window
from opfstudy.grid.point import Point
from opfstudy.model.terms.base import ProblemFeature


@dataclass(frozen=True, eq=False)
class Directions(ProblemFeature):
    limits: Array = field(default_factory=lambda: np.zeros((2, 1, 0)))  # by end, period and pair
    is_integer: NDArray[np.bool_] = field(default_factory=lambda: np.zeros((1, 0), dtype=bool))  # left to the solver

    title = "undecided directions"
    always_needs = frozenset({Need.DECISIONS})
    allows_simultaneous_flows = True

    @classmethod
    def relaxed_in(cls, network: Network) -> Self:
        """Every direction relaxed, so that a period may be split between forward and backward."""
        shape = network.periods, len(network.exclusive_pairs)
        return cls(np.array([np.zeros(shape), np.ones(shape)]), np.zeros(shape, dtype=bool))

    @classmethod
    def fixed_as(cls, network: Network, point: Point, by_power: bool = False) -> Self:
        """Each pair fixed to the direction in which its energy changes at this point, or to that of its net power."""
        forward, backward = pair_flows(network, point)
        is_forward = forward * [1.0 if by_power else pair.efficiency for pair in network.exclusive_pairs] >= backward
        return replace(cls.relaxed_in(network), limits=np.array([is_forward, is_forward], dtype=float))

    def decided(self, network: Network, point: Point) -> Self:
        """Every direction fixed as at this point. An idle pair takes the point's own direction, if it has one."""
        held = self.fixed_as(network, point)
        if DIRECTION not in point.feature_variables:
            return held
        return replace(
            held, limits=np.where(pair_flows(network, point).max(axis=0) > 1e-9, held.limits, point[DIRECTION].round())
        )

    def variable_groups(self, network: Network) -> dict[str, VariableGroup]:
        return {DIRECTION: VariableGroup(self.limits, spread=1.0, is_integer=self.is_integer)}

    def restricted(self, network: Network) -> Self:
        if len(network.exclusive_pairs) != self.limits.shape[2]:
            raise self.cannot_be("cut")
        return self

    def windowed(self, window: Window) -> Self:
        return replace(self, limits=self.limits[:, window.periods], is_integer=self.is_integer[window.periods])

    def shape(self, network: Network) -> object:
        return bool(self.is_integer.any())


def with_relaxed_directions(network: Network) -> Network:
    """With every direction relaxed, unless a search has set the directions already."""
    has_none = network.exclusive_pairs and not network.feature(Directions)
    return network.with_feature(Directions.relaxed_in(network)) if has_none else network


def with_directions_of(network: Network, point: Point) -> Network:
    """With every direction fixed as at this point, unless a search has set the directions already."""
    if not network.exclusive_pairs or network.feature(Directions):
        return network
    return network.with_feature(Directions.relaxed_in(network).decided(network, point))
