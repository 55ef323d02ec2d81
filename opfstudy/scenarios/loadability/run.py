"""The maximum loadability point, and the buses that are weak and strong there (Pourakbari-Kasmaei 2015, 5.2)."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import rates
from opfstudy.methods.base import Method, progress
from opfstudy.model.terms.growth.data import Growth
from opfstudy.results.answer import Answer
from opfstudy.scenarios.base import Work
from opfstudy.scenarios.loadability.keys import INITIAL, LOADABILITY, MAXIMUM, LoadGrowth

MARGIN = 1e-7
"""Loads at their maximum are eased by this share of their growth, or no interior would be left to dispatch in."""


def answers(scenario: LoadGrowth, network: Network, work: Work) -> Iterator[Answer]:
    method = work.method
    progress.info(INITIAL)
    initial = method.solve(Problem(network, {"cost": 1.0}))
    yield Answer(INITIAL, initial)
    if initial.point is None:
        return
    progress.info(LOADABILITY)
    growing = network.with_feature(Growth(min_power_factor=scenario.power_factor))
    limit = method.solve(Problem(growing, {"load": -1.0}), starts=scenario.starts)
    yield Answer(
        LOADABILITY, limit, {"load_mva": float(rates(growing, limit.point, "load").sum())} if limit.point else {}
    )
    if limit.point is None:
        return
    progress.info(MAXIMUM)
    maximum = cheapest_at(grown(network, limit.point), limit.point, method)
    if maximum.point is None:
        yield Answer(MAXIMUM, maximum)
    else:
        yield _ranked(scenario, maximum, 100 * (1 - maximum.point.vm[0] / initial.point.vm[0]))


def grown(network: Network, limit: Point, areas: Collection[str] = ("all",)) -> Network:
    """The network with the loads of these areas at their maximum."""
    buses = (
        replace(bus, load=bus.load + (1 - MARGIN) * added) if {"all", network.area_of.get(bus.id)} & {*areas} else bus
        for bus, added in zip(network.buses, Growth().added_load(network, limit)[0].tolist(), strict=True)
    )
    return replace(network, buses=tuple(buses))


def cheapest_at(network: Network, limit: Point, method: Method) -> Solution:
    return method.solve(Problem(network, {"cost": 1.0}), start=limit)


def _ranked(scenario: LoadGrowth, maximum: Solution, change: np.ndarray) -> Answer:
    """Within each area, rank 1 is the bus whose voltage falls least (equation 191): the strongest."""
    network = maximum.problem.network
    ranks = np.full(len(change), np.nan)
    strong, weak = [], []
    for area in dict.fromkeys(network.area_of.values()) or [""]:
        members = [i for i, bus in enumerate(network.buses) if bus.numbers and network.area_of.get(bus.id, "") == area]
        members.sort(key=lambda i: round(change[i], 5))
        ranks[members] = np.arange(len(members)) + 1
        count = scenario.count.get(area) or max(round(scenario.share * len(members)), 1)
        strong += [network.buses[i].id for i in members[:count]]
        weak += [network.buses[i].id for i in members[count:][::-1][:count]]
    columns = {"voltage_change_percent": change, "rank": ranks}
    return Answer(MAXIMUM, maximum, {"strong_buses": strong, "weak_buses": weak}, bus_columns=columns)
