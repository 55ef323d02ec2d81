"""The post-contingency power flow with no corrective action, with a single or a distributed slack."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Generator
from opfstudy.grid.factorised import Factorised
from opfstudy.grid.network import Network
from opfstudy.grid.outage_cases import OutageCases
from opfstudy.grid.point import Point
from opfstudy.grid.powerflow import PowerFlow, dc_flow, slack_mask
from opfstudy.grid.ranges import closed
from opfstudy.grid.reactive_sources import reactive_ranges
from opfstudy.grid.regulation import Regulation
from opfstudy.grid.transform import windowed

Cover = Literal["slack", "capacity", "headroom"]
MAX_ROUNDS = 30
SHARING_TOLERANCE = 1e-7  # per unit: each unit is then this near to its share


def participation(network: Network, cover: Cover) -> Array:
    """Participation factors: each unit's share of its island's imbalance, with a row for each slack unit."""
    slack, (low, high) = network.slack_units, network.unit_schedule.firm_limits
    island = network.island_of[network.unit_buses]
    able = (high > low) & network.unit_table.column(_is_machine, bool)
    weights = np.zeros((len(slack), len(island)))
    if cover == "capacity":
        weights = np.where((island == island[slack][:, None]) & able, closed(high, network.base_mva).clip(0), 0.0)
    uncovered = weights.sum(axis=1) == 0
    weights[uncovered, slack[uncovered]] = 1.0
    return weights / weights.sum(axis=1, keepdims=True)


def at_set_voltages(network: Network, point: Point) -> Point:
    """The point with each bus that a unit or a converter holds at its voltage set point."""
    return replace(point, vm=Regulation(network).voltages(point.vm)) if network.formulation == "ac" else point


def alike_periods(network: Network, as_saved: bool = False) -> list[slice]:
    """The spans of periods that have the same branches and the same slack. A DC optimisation has one slack for all."""
    is_changed = np.zeros(network.periods - 1, dtype=bool)
    if (as_saved or network.formulation == "ac") and (network.absences or network.committable):
        is_changed |= np.diff(network.off, axis=0).any(axis=1)
    if network.branch_schedule.absences:
        is_changed |= np.diff(network.branch_schedule.absent, axis=0).any(axis=1)
    changes = (np.flatnonzero(is_changed) + 1).tolist()
    return [slice(first, end) for first, end in pairwise([0, *changes, network.periods])]


def _by_headroom(network: Network, by_slack: Array, outputs: Array) -> Array:
    """Each machine that is on takes a share by how far it can still move that way. With none, the slack takes all."""
    island, slacks = network.island_of[network.unit_buses], network.slack_units
    able = network.unit_table.column(_is_machine, bool) & ~network.off
    rooms = (
        closed(network.capacities - outputs, network.base_mva),
        closed(outputs - network.ranges_when_on[0], network.base_mva),
    )
    shared = np.zeros(outputs.shape)
    for slack, needed in zip(slacks.tolist(), by_slack.T[:, :, None], strict=True):
        room = np.where(able & (island == island[slack]), np.where(needed > 0, *rooms).clip(min=0), 0.0)
        room[room.sum(axis=1) < SHARING_TOLERANCE, slack] = 1.0
        shared += needed * room / room.sum(axis=1, keepdims=True)
    return shared


def _is_machine(unit: Generator) -> bool:
    return not (unit.exchange or unit.stores or unit.is_firm)


class PostOutageFlow(NamedTuple):
    """The power flow at fixed set points, taps and outputs.

    `cover` chooses a single slack, or one distributed by capacity or by headroom.
    """

    cover: Cover
    reactive_limits: bool = False
    as_saved: bool = False
    """At the case's own set points, converters and units with no reactive range hold voltages, and remote ones too."""

    def factorised(self, network: Network, point: Point, set_voltages: Array | None = None) -> Factorised:
        """The base-case factorisation, which the flows after this network's outages reuse."""
        if network.formulation == "dc":
            return Factorised(network, point, slack_mask(network))
        flow = PowerFlow(network, keep_pq=True, as_saved=self.as_saved)
        return flow.factorised(point, self._q_limits(network), set_voltages)

    def solve(self, network: Network, before: Point, factorised: Factorised | None = None) -> Point:
        """The power flow from the point before. A period in which it diverges has NaN for its voltages."""
        if not network.out_of_service and len(spans := alike_periods(network, self.as_saved)) > 1:
            windows = [(windowed(network, each), before.rows(np.arange(network.periods)[each])) for each in spans]
            return Point.stacked(
                [
                    self.solve(window, at_set_voltages(window, start) if self.as_saved else start)
                    for window, start in windows
                ]
            )
        if network.split_periods.size:
            return replace(before, vm=np.full_like(before.vm, np.nan))
        flow, point = self._flow(network, factorised), before
        for _ in range(MAX_ROUNDS):
            point = flow(replace(before, p=point.p))
            diverged = np.isnan(point.vm).any(axis=1, keepdims=True)
            if self.cover == "slack" or (diverged.all() if network.out_of_service else diverged.any()):
                return point
            island, moved = network.island_of[network.unit_buses], np.where(diverged, 0.0, point.p - before.p)
            members = island == island[network.slack_units, None]
            shared = self._shared(network, moved @ members.T, before.p)
            if (is_shared := abs(shared - moved).max(axis=1, keepdims=True) < SHARING_TOLERANCE).all():
                return point
            point = replace(point, p=before.p + shared)
        return replace(point, vm=np.where(is_shared, point.vm, np.nan))

    def _shared(self, network: Network, by_slack: Array, outputs: Array) -> Array:
        """By row and unit. A unit that an outage has taken leaves its share to the others."""
        if self.cover == "headroom":
            return _by_headroom(network, by_slack, outputs)
        if not isinstance(network, OutageCases):
            return by_slack @ participation(network, self.cover)
        shares, in_service = participation(network.intact, self.cover), ~network.out.generators
        return by_slack / (in_service @ shares.T).clip(min=1e-300) @ shares * in_service

    def _flow(self, network: Network, factorised: Factorised | None) -> Callable[[Point], Point]:
        if network.formulation == "dc":
            return partial(dc_flow, network, before=factorised)
        flow = PowerFlow(network, keep_pq=True, before=factorised, as_saved=self.as_saved)
        return partial(flow.solve, q_limits=self._q_limits(network))

    def _q_limits(self, network: Network) -> Array:
        """What holds a remote bus always keeps to its limits, since nothing else would bound its own voltage."""
        low, high = limits = reactive_ranges(network, network.converters if self.as_saved else ())
        unlimited = ((high > low) | self.as_saved) & (not self.reactive_limits)
        if self.as_saved:
            of_converters = np.array(
                [each.control.regulated_bus is not None for each in network.converters], dtype=bool
            )
            unlimited &= ~np.append(network.unit_table.column("holds_remote_bus", bool), of_converters)
        unlimited[network.slack_units] = True
        return np.where(unlimited, [[-np.inf], [np.inf]], limits)[:, None]
