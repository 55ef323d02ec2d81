"""The prices of shortage, per hour and per unit of power. An infinite price allows none.

The unserved load is a decision. An overload follows from the flows, and `reserves` prices its own shortfall.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf
from typing import Self

import numpy as np

from opfstudy.grid.branch_schedule import BranchSchedule
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Phasors
from opfstudy.grid.feature import UNSERVED, Need, Renaming, Requirement, VariableGroup
from opfstudy.grid.flows import branch_flows
from opfstudy.grid.loading import overloads
from opfstudy.grid.network import Feature, Network, Window
from opfstudy.grid.point import Point


@dataclass(frozen=True)
class Shortage(Feature):
    load_price: float = inf
    reserve_price: float = inf
    overload_price: float = inf

    title = "priced shortage"
    always_needs = frozenset({Need.SHORTAGE, Need.MONEY, Need.DECISIONS})
    may_need = frozenset({Need.INJECTION})

    def requirements(self, network: Network) -> Iterator[Requirement]:
        yield from super().requirements(network)
        if self.load_price < inf:
            yield Requirement(Need.INJECTION)

    def loaded_buses(self, network: Network) -> list[int]:
        return np.flatnonzero((network.demand.real > 0).any(axis=0)).tolist() if self.load_price < inf else []

    def variable_groups(self, network: Network) -> dict[str, VariableGroup]:
        if self.load_price == inf:
            return {}
        load, buses = network.demand.real.clip(0), network.bus_table.labels("id")
        return {UNSERVED: VariableGroup(np.array([np.zeros_like(load), load]), spread=0.0, ids=buses)}

    def unserved(self, point: Point) -> Array:
        """By period and bus."""
        return point[UNSERVED] if self.load_price < inf else np.zeros(point.vm.shape)

    def overloaded(self, network: Network, point: Point) -> Array:
        """By period and branch. What the check would let pass is no overload."""
        if not (network.branch_schedule.may_overload and network.branches):
            return np.zeros((len(point.p), len(network.branches)))
        beyond = overloads(network, branch_flows(network, point))
        return np.where(beyond > TOLERANCE, beyond, 0.0)

    def added_load(self, network: Network, point: Point) -> Phasors:
        """A load is shed at its own power factor."""
        return np.asarray(-self.unserved(point) * (1 + 1j * network.load_ratios), dtype=complex)

    def scheduled_branches(self, schedule: BranchSchedule, network: Network) -> BranchSchedule:
        return replace(schedule, may_overload=self.overload_price < inf and not network.has_firm_ratings)

    def penalties(self, network: Network, point: Point) -> Array | float:
        priced = (self.load_price, self.unserved(point).clip(0)), (self.overload_price, self.overloaded(network, point))
        return sum((price * amounts.sum(axis=1) for price, amounts in priced if price < inf), 0.0)

    def restricted(self, network: Network) -> Self:
        return self

    def renamed(self, renaming: Renaming) -> Self:
        return self

    def joined(self, other: Self) -> Self:
        """The higher of each price holds for all."""
        return replace(self, **{name: max(price, getattr(other, name)) for name, price in vars(self).items()})

    def rebased(self, factor: float) -> Self:
        return replace(self, **{name: price / factor for name, price in vars(self).items()})

    def windowed(self, window: Window) -> Self:
        return self

    def shape(self, network: Network) -> object:
        return self, self.loaded_buses(network)
