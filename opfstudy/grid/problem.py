"""An optimisation problem: a network and an objective."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.equipment import Formulation
from opfstudy.grid.network import Feature, Network


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise a weighted sum of quantities on a network, in its formulation and with its features.

    A weight is one number, or an array by period and unit. Losses count in MW and reactive output in Mvar, so that a
    weight means the same on any base.
    """

    network: Network
    objective: Mapping[str, float | Array]

    @property
    def formulation(self) -> Formulation:
        return self.network.formulation

    @property
    def features(self) -> tuple[Feature, ...]:
        return self.network.features

    @property
    def is_in_money(self) -> bool:
        """Whether cost alone is minimised, so that marginal values are prices."""
        others = (weight for name, weight in self.objective.items() if name != "cost")
        return bool(np.all(self.objective.get("cost") == 1)) and not any(map(np.any, others))

    @property
    def weight_of_money(self) -> Array:
        """The weight of the cost, in a column by period or in one row."""
        return np.atleast_2d(self.objective.get("cost", 0.0))[:, :1]

    def with_feature(self, feature: Feature) -> "Problem":
        return replace(self, network=self.network.with_feature(feature))

    @cached_property
    def limits(self) -> dict[str, Array]:
        """The limits of each variable of a point but the angles, by end, period and element."""
        network = self.network
        limits = {
            name: np.broadcast_to(ends[:, None], (2, network.periods, ends.shape[1]))
            for name, ends in network.limits.items()
        }
        limits["p"], limits["q"] = network.output_limits, network.unit_schedule.or_off(limits["q"])
        limits["vm"] = network.voltage_limits
        if last := network.unit_schedule.last_outputs.items():
            limits["p"] = limits["p"].copy()
            for g, allowed in last:
                limits["p"][:, -1, g] = np.clip(allowed, *limits["p"][:, -1, g])
        return limits | {name: group.limits for name, group in network.variable_groups.items()}
