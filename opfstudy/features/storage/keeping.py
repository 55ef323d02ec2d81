"""Tie-breaking: among equally cheap schedules, the one that keeps the most energy stored."""

from dataclasses import replace

import numpy as np

from opfstudy.features.storage.data import STORED, Storage
from opfstudy.grid.check import check
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.totals import marginal_scale

REWARD = 1e-6  # for energy that is handed on, as a share of what the units' energy usually counts


def with_reward(problem: Problem, period: int) -> Problem:
    """The problem with a reward for the energy at the end of this period, so small that it only breaks ties."""
    network = problem.network
    if not (storage := network.feature(Storage)):
        return problem
    weights = np.zeros((network.periods, len(storage.at(network))))
    weights[period] = -REWARD * marginal_scale(problem) / network.period_hours
    return replace(problem, objective={**problem.objective, STORED: weights})


def with_least_spill(problem: Problem, point: Point) -> Point:
    """The same charge and discharge, with water spilled only where it cannot be kept.

    Going back from the end gives the most that each period can hold on top of the point's energy. Going forward, the
    store then keeps all of its spill that fits.
    """
    network = problem.network
    if not (storage := network.feature(Storage)) or not point["spill"].any():
        return point
    stores, hours = storage.at(network).values(), network.period_hours
    retained = np.array([store.retained(hours) for store in stores])
    spill, unspilled = point["spill"].clip(min=0), (storage.inflows(network) - point["spill"]).clip(min=0)
    room = (problem.limits["stored"][1] - point["stored"]).clip(min=0)
    room[-1, [store.start is None for store in stores]] = 0.0  # it ends as it began
    for t in reversed(range(network.periods - 1)):
        room[t] = np.minimum(room[t], (room[t + 1] + hours * unspilled[t + 1]) / retained)
    kept, before = np.zeros_like(room), np.zeros(len(stores))
    for t in range(network.periods):
        kept[t] = np.minimum(room[t], retained * before + hours * spill[t])
        spill[t] = (spill[t] - (kept[t] - retained * before) / hours).clip(min=0)
        before = kept[t]
    fuller = replace(
        point, feature_variables={**point.feature_variables, "spill": spill, "stored": point["stored"] + kept}
    )
    return fuller if check(problem, fuller).passes else point
