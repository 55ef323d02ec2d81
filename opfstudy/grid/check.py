"""The independent feasibility check: every balance and limit, recomputed without the model or its solver."""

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
"""A limit is binding when its slack is less than this."""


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
    """The residuals of a point against every limit of a problem. NaN counts as an infinite violation.

    Where the problem has one period, the point's rows may be alternative points for it, such as a swarm's particles.
    """

    def __init__(self, problem: Problem, point: Point) -> None:
        self._network = problem.network
        with np.errstate(all="ignore"):
            self.flows = branch_flows(problem.network, point)
            found = _all_residuals(problem, point, self.flows)
        self._with_maxima = list(map(_with_maximum, found))
        self.residuals = [residuals for residuals, _ in self._with_maxima]

    @property
    def violation(self) -> WorstViolation:
        residuals, size = max(self._with_maxima, key=itemgetter(1))
        if size <= 0:
            return WorstViolation(0.0, "")
        period, column = divmod(int(residuals.sizes.argmax()), len(residuals.elements))
        return WorstViolation(
            size, f"the {residuals.limit} of {residuals.elements[column]}{self._when(residuals, period)}"
        )

    @property
    def obstacles(self) -> list[Obstacle]:
        """The violated limits, worst first."""
        found: dict[tuple[int, str, str], Obstacle] = {}
        for residuals in (residuals for residuals, worst in self._with_maxima if worst > TOLERANCE):
            for period, column in np.argwhere(residuals.sizes > TOLERANCE).tolist():
                obstacle = self._obstacle(residuals, period, column)
                key = period, obstacle.limit, obstacle.element
                if key not in found or obstacle.size > found[key].size:
                    found[key] = obstacle
        return sorted(found.values(), key=lambda obstacle: -round(obstacle.size, 6))

    @property
    def binding(self) -> list[str]:
        """The binding limits of regions, branches and voltages."""
        names = []
        for residuals, worst in self._with_maxima:
            if residuals.can_bind and worst > -BINDING:
                touched = np.flatnonzero(residuals.sizes.max(axis=0) > -BINDING).tolist()
                names += [f"{residuals.limit} of {residuals.elements[column]}" for column in touched]
        return list(dict.fromkeys(names))

    def _obstacle(self, residuals: Residuals, period: int, column: int) -> Obstacle:
        violation = residuals.violation(period, column)
        return Obstacle(
            period=self._network.period_number(period),
            limit=residuals.limit,
            element=str(residuals.elements[column]),
            amount=violation.amount,
            unit=violation.unit,
            text=violation.text + self._when(residuals, period),
            size=float(residuals.sizes[period, column]),
        )

    def _when(self, residuals: Residuals, period: int) -> str:
        """A limit on a total over the schedule has a single row, and belongs to no period."""
        return self._network.in_period(period) if len(residuals.sizes) == self._network.periods else ""


def _with_maximum(residuals: Residuals) -> tuple[Residuals, float]:
    worst = float(residuals.sizes.max(initial=-np.inf))
    if isnan(worst):
        return residuals._replace(sizes=np.where(np.isnan(residuals.sizes), np.inf, residuals.sizes)), np.inf
    return residuals, worst


def _all_residuals(problem: Problem, point: Point, flows: Flows) -> list[Residuals]:
    found = [*network_limits.balances(problem, point, flows), *network_limits.units(problem, point)]
    found += network_limits.simultaneous_flows(problem, point)
    for feature in problem.features:
        feature_residuals = feature.function("check", "residuals")
        if feature_residuals is None:
            raise NotImplementedError(f"{feature.title} cannot be checked")
        found += feature_residuals(feature, problem.network, point)
    if problem.formulation != "balance":
        found += [*network_limits.branches(problem, point, flows), *network_limits.buses(problem, point)]
    return found
