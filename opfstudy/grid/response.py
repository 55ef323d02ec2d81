"""What happens after an outage when nobody acts."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Generator
from opfstudy.grid.factorised import Factorised, Terms
from opfstudy.grid.network import Network
from opfstudy.grid.powerflow import WIDE, PowerFlow, dc_flow, slack_mask
from opfstudy.grid.solution import Point

Cover = Literal["slack", "capacity"]
MOST_ROUNDS = 30
SHARED = 1e-7  # per unit: each unit is then this near to its share


def participation(network: Network, cover: Cover) -> Array:
    """Each unit's share of what its island lacks, with a row for each slack unit."""
    slack, (low, high) = network.slack_units, network.firm_limits
    island = network.island_of[network.unit_buses]
    able = (high > low) & network.unit_table.column(_is_machine, bool)
    weights = np.zeros((len(slack), len(island)))
    if cover == "capacity":
        weights = np.where((island == island[slack][:, None]) & able, high.clip(0, WIDE), 0.0)
    uncovered = weights.sum(axis=1) == 0
    weights[uncovered, slack[uncovered]] = 1.0
    return weights / weights.sum(axis=1, keepdims=True)


def _is_machine(unit: Generator) -> bool:
    return not (unit.exchange or unit.stores)


class Response(NamedTuple):
    """The power flow with set points, taps and outputs held, but for what the cover adds."""

    cover: Cover
    reactive_limits: bool = False
    as_saved: bool = False  # at the case's own set points, a unit holds its voltage even if it has no reactive range

    def factorised(self, network: Network, point: Point) -> Factorised:
        """What makes the flows after this network's outages quick."""
        if network.formulation == "dc":
            return Factorised(Terms(network, point), slack_mask(network))
        return PowerFlow(network, keep_pq=True).factorised(point, self._q_limits(network))

    def solve(self, network: Network, before: Point, factorised: Factorised | None = None) -> Point | None:
        """None if the flow diverges."""
        flow, point = self._flow(network, factorised), before
        for _ in range(MOST_ROUNDS):
            point = flow(replace(before, p=point.p))
            if np.isnan(point.vm).any():
                return None
            if self.cover == "slack":
                return point
            island, moved = network.island_of[network.unit_buses], point.p - before.p
            members = island == island[network.slack_units, None]
            shared = moved @ members.T @ participation(network, self.cover)
            if abs(shared - moved).max() < SHARED:
                return point
            point = replace(point, p=before.p + shared)
        return None

    def _flow(self, network: Network, factorised: Factorised | None) -> Callable[[Point], Point]:
        if network.formulation == "dc":
            return partial(dc_flow, network, before=factorised)
        return partial(PowerFlow(network, keep_pq=True, before=factorised).solve, q_limits=self._q_limits(network))

    def _q_limits(self, network: Network) -> Array:
        low, high = limits = network.limits["q"]
        unlimited = ((high > low) | self.as_saved) & (not self.reactive_limits)
        unlimited[network.slack_units] = True
        return np.where(unlimited, [[-np.inf], [np.inf]], limits)[:, None]
