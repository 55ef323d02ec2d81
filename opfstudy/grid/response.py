"""What happens after an outage when nobody acts."""

from dataclasses import replace
from typing import Literal

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.powerflow import WIDE, PowerFlow, dc_flow, slack_units
from opfstudy.grid.solution import Point

Cover = Literal["slack", "capacity"]
MOST_ROUNDS = 30


def participation(network: Network, cover: Cover) -> Array:
    """Each unit's share of what its island lacks, with a row for each slack unit."""
    slack, (low, high) = slack_units(network), network.firm_limits
    island = network.island_of[network.unit_buses]
    able = (high > low) & [not (unit.exchange or unit.stores) for unit in network.generators]
    weights = np.zeros((len(slack), len(island)))
    if cover == "capacity":
        weights = np.where((island == island[slack][:, None]) & able, high.clip(0, WIDE), 0.0)
    uncovered = weights.sum(axis=1) == 0
    weights[uncovered, slack[uncovered]] = 1.0
    return weights / weights.sum(axis=1, keepdims=True)


def response(network: Network, before: Point, cover: Cover, reactive_limits: bool = False) -> Point | None:
    """The power flow with set points, taps and outputs held, but for what the cover adds. None if it diverges."""
    slack, shares = slack_units(network), participation(network, cover)
    low, high = limits = network.limits["q"]
    unlimited = np.isin(np.arange(len(low)), slack) | ((high > low) & (not reactive_limits))
    island = network.island_of[network.unit_buses]
    members = island == island[slack, None]
    flow, point = PowerFlow(network, keep_pq=True), before
    for _ in range(MOST_ROUNDS):
        if network.formulation == "dc":
            point = dc_flow(network, point)
        else:
            point = flow.solve(replace(before, p=point.p), np.where(unlimited, [[-np.inf], [np.inf]], limits)[:, None])
        if np.isnan(point.vm).any():
            return None
        if cover == "slack":
            return point
        moved = point.p - before.p
        shared = moved @ members.T @ shares
        if abs(shared - moved).max() < 1e-9:
            return point
        point = replace(point, p=before.p + shared)
    return None
