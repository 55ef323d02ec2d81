"""The check of an answer: every balance and every limit, with no help from the model or its solver."""

from math import isnan
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from opfstudy.grid import network_limits
from opfstudy.grid.flows import branch_flows
from opfstudy.grid.point import Flows, Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.residuals import Residuals
from opfstudy.grid.solution import Obstacle

TOLERANCE = 1e-6
"""The largest violation that passes, in per unit, in radians, or as a share of a limit that has no per-unit base."""

BINDING = 1e-5
"""A point lies on a limit when it has less room than this."""


class WorstViolation(NamedTuple):
    size: float
    where: str

    @property
    def passes(self) -> bool:
        return self.size <= TOLERANCE


def check(problem: Problem, point: Point) -> WorstViolation:
    """The worst violation at a point."""
    return Inspection(problem, point).violation


class Inspection:
    """A point held against every limit of a problem. A value that is not a number violates without bound.

    Where the problem has one period, the point's rows may be rival points for it.
    """

    def __init__(self, problem: Problem, point: Point) -> None:
        self._network = problem.network
        with np.errstate(all="ignore"):
            self.flows = branch_flows(problem.network, point)
            found = _excesses(problem, point, self.flows)
        self._with_worst = list(map(_with_its_worst, found))
        self.residuals = [excess for excess, _ in self._with_worst]

    @property
    def violation(self) -> WorstViolation:
        excess, size = max(self._with_worst, key=itemgetter(1))
        if size <= 0:
            return WorstViolation(0.0, "")
        period, place = divmod(int(excess.sizes.argmax()), len(excess.elements))
        return WorstViolation(size, f"the {excess.limit} of {excess.elements[place]}{self._when(excess, period)}")

    @property
    def obstacles(self) -> list[Obstacle]:
        """The limits that are broken, with the worst first."""
        found: dict[tuple[int, str, str], Obstacle] = {}
        for excess in (excess for excess, worst in self._with_worst if worst > TOLERANCE):
            for period, place in np.argwhere(excess.sizes > TOLERANCE).tolist():
                obstacle = self._obstacle(excess, period, place)
                key = period, obstacle.limit, obstacle.element
                if key not in found or obstacle.size > found[key].size:
                    found[key] = obstacle
        return sorted(found.values(), key=lambda obstacle: -round(obstacle.size, 6))

    @property
    def binding(self) -> list[str]:
        """The limits of regions, branches and voltages that the point lies on."""
        names = []
        for excess, worst in self._with_worst:
            if excess.can_bind and worst > -BINDING:
                touched = np.flatnonzero(excess.sizes.max(axis=0) > -BINDING).tolist()
                names += [f"{excess.limit} of {excess.elements[place]}" for place in touched]
        return list(dict.fromkeys(names))

    def _obstacle(self, excess: Residuals, period: int, place: int) -> Obstacle:
        miss = excess.miss(period, place)
        return Obstacle(
            period=self._network.period_number(period),
            limit=excess.limit,
            element=str(excess.elements[place]),
            amount=miss.amount,
            unit=miss.unit,
            text=miss.text + self._when(excess, period),
            size=float(excess.sizes[period, place]),
        )

    def _when(self, excess: Residuals, period: int) -> str:
        """A limit on a total over the schedule has a single row, and belongs to no period."""
        return self._network.in_period(period) if len(excess.sizes) == self._network.periods else ""


def _with_its_worst(excess: Residuals) -> tuple[Residuals, float]:
    worst = float(excess.sizes.max(initial=-np.inf))
    if isnan(worst):
        return excess._replace(sizes=np.where(np.isnan(excess.sizes), np.inf, excess.sizes)), np.inf
    return excess, worst


def _excesses(problem: Problem, point: Point, flows: Flows) -> list[Residuals]:
    found = [*network_limits.balances(problem, point, flows), *network_limits.units(problem, point)]
    found += network_limits.one_way(problem, point)
    for feature in problem.features:
        own_excesses = feature.function("check", "residuals")
        if own_excesses is None:
            raise NotImplementedError(f"{feature.title} cannot be checked")
        found += own_excesses(feature, problem.network, point)
    if problem.formulation != "balance":
        found += [*network_limits.branches(problem, point, flows), *network_limits.buses(problem, point)]
    return found
