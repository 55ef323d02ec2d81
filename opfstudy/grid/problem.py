"""What is asked of a network."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range

QUANTITIES = ("cost", "emission", "losses", "reactive")
"""What a study can minimise, beside each pollutant by its name. `emission` is the sum of the pollutants."""

Plan = frozenset[int]
"""The positions of the switched branches that are closed."""


@dataclass(frozen=True)
class Choice:
    """Branches that may each be closed or left open, for all periods."""

    costs: dict[int, float]  # by branch position: what closing it adds to the objective
    counts: tuple[tuple[Plan, Range], ...] = ()  # how many of each set may be closed
    follows: dict[int, int] = field(default_factory=dict)  # closed only if its identical twin is


class Budget(NamedTuple):
    """The most that a quantity may total over all periods."""

    most: float
    size: float  # what a violation is measured against; the budget itself may be zero


class Pull(NamedTuple):
    """Adds weight/2 (x - target)² to the objective, for these elements of one part of the point."""

    elements: tuple[int, ...]
    weight: float
    targets: Array  # by period and element


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise a weighted sum of quantities within the limits of a network.

    A weight is one number, or an array by period and unit. Losses count in MW, and reactive output and the
    quantity `load` in Mvar and MVA, so that a weight means the same on any base.
    """

    network: Network
    objective: Mapping[str, float | Array]
    budgets: Mapping[str, Budget] = field(default_factory=dict)
    growth: float | None = None  # lets the loads grow, down to this power factor
    shedding: bool = False  # lets them shrink, each at its own power factor; the quantity `shed` is their sum
    opened: Plan | None = None  # branches that carry nothing; any others can be opened by tuning the model
    choice: Choice | None = None
    shortage_price: float | None = None  # lets every balance be missed, at this price per unit
    pulls: Mapping[str, Pull] = field(default_factory=dict)

    @cached_property
    def limits(self) -> dict[str, Array]:
        """The network's limits, and those of the load that may be added: of its own sign, or against it if shed."""
        if self.shedding:
            most = self.network.demand.real.max(axis=0).clip(0)
            free = np.where(most > 0, inf, 0.0)
            return self.network.limits | {"added_p": np.array([-most, 0 * most]), "added_q": np.array([-free, free])}
        load = self.network.demand[0]
        room = np.where((load.real > 0) & (self.growth is not None), inf, 0.0)
        inductive = load.imag >= 0
        return self.network.limits | {
            "added_p": np.array([np.zeros_like(room), room]),
            "added_q": np.array([np.where(inductive, 0, -room), np.where(inductive, room, 0)]),
        }

    @cached_property
    def load_ratios(self) -> Array:
        """Q/P by period and bus, and zero where there is no active load."""
        load = self.network.demand
        return np.divide(load.imag, load.real, out=np.zeros(load.shape), where=load.real > 0)

    @cached_property
    def reactive_ratios(self) -> Array:
        """The most |Q|/P of each grown load (Pourakbari-Kasmaei 2015, 190), or its own if that is more."""
        return np.maximum(abs(self.load_ratios[0]), sqrt(1 / (self.growth or 1) ** 2 - 1))

    def decided(self, plan: Plan) -> "Problem":
        """The plain problem in which the open branches do not exist."""
        opened = set(self.choice.costs if self.choice else ()) - plan
        branches = tuple(branch for k, branch in enumerate(self.network.branches) if k not in opened)
        return replace(self, network=replace(self.network, branches=branches), choice=None)
