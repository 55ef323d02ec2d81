"""The independent feasibility check: every balance and limit, recomputed without the model or its solver."""

from collections.abc import Iterable
from math import isnan
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from opfstudy.grid import network_limits
from opfstudy.grid.early import as_built
from opfstudy.grid.elements import Branch, Bus, Generator
from opfstudy.grid.flows import branch_flows
from opfstudy.grid.network import Network
from opfstudy.grid.point import Flows, Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.residuals import Residuals
from opfstudy.grid.solution import Obstacle
from opfstudy.grid.tables import Elements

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


class Findings(NamedTuple):
    violation: float
    obstacles: list[Obstacle]
    binding: list[str]


def check(problem: Problem, point: Point) -> WorstViolation:
    """The worst violation at a point."""
    return Inspection(problem, point).violation


class Inspection:
    """The residuals of a point against every limit of a problem. NaN counts as an infinite violation.

    Where the problem has one period, the point's rows may be alternative points for it, such as a swarm's particles.
    """

    def __init__(self, problem: Problem, point: Point) -> None:
        problem = as_built(problem, point)
        self._network = problem.network
        with np.errstate(all="ignore"):
            self.flows = branch_flows(problem.network, point)
            found = _all_residuals(problem, point, self.flows)
        if problem.network.out_of_service:
            found = [_of_elements_in_service(each, problem.network) for each in found]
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
        return self.obstacles_beyond(TOLERANCE)

    def obstacles_beyond(self, tolerance: float) -> list[Obstacle]:
        return _worst_first(
            self._obstacle(residuals, period, column)
            for residuals, worst in self._with_maxima
            if worst > tolerance
            for period, column in np.argwhere(residuals.sizes > tolerance).tolist()
        )

    @property
    def binding(self) -> list[str]:
        """The binding limits of regions, branches and voltages."""
        names = []
        for residuals, worst in self._with_maxima:
            if residuals.can_bind and worst > -BINDING:
                touched = np.flatnonzero(residuals.sizes.max(axis=0) > -BINDING).tolist()
                names += [f"{residuals.limit} of {residuals.elements[column]}" for column in touched]
        return list(dict.fromkeys(names))

    def by_row(self) -> list[Findings]:
        """For a point whose rows are rivals, each by itself."""
        rows = range(len(self.flows.power[0]))
        worst, obstacles, binding = np.zeros(len(rows)), [list[Obstacle]() for _ in rows], [list[str]() for _ in rows]
        for residuals, largest in self._with_maxima:
            sizes = np.broadcast_to(residuals.sizes, (len(rows), len(residuals.elements)))
            if largest > 0:
                worst = np.maximum(worst, sizes.max(axis=1))
            for row, column in np.argwhere(sizes > TOLERANCE).tolist() if largest > TOLERANCE else ():
                obstacles[row].append(self._obstacle(residuals, row % len(residuals.sizes), column))
            if residuals.can_bind and largest > -BINDING:
                own, columns = np.nonzero(sizes > -BINDING)
                names = {n: f"{residuals.limit} of {residuals.elements[n]}" for n in np.unique(columns).tolist()}
                for row, column in zip(own.tolist(), columns.tolist(), strict=True):
                    binding[row].append(names[column])
        return [
            Findings(size, _worst_first(violated), list(dict.fromkeys(names)))
            for size, violated, names in zip(worst.tolist(), obstacles, binding, strict=True)
        ]

    def _obstacle(self, residuals: Residuals, period: int, column: int) -> Obstacle:
        amount, unit, text = residuals.violation(period, column)
        number, element, size = (
            self._network.period_number(period),
            residuals.elements[column],
            residuals.sizes.item(period, column),
        )
        return Obstacle(number, residuals.limit, str(element), amount, unit, text + self._when(residuals, period), size)

    def _when(self, residuals: Residuals, period: int) -> str:
        """A limit on a total over the schedule has a single row, and belongs to no period."""
        return self._network.in_period(period) if len(residuals.sizes) == self._network.periods else ""


def _worst_first(obstacles: Iterable[Obstacle]) -> list[Obstacle]:
    """Of several violations of one limit, only the largest counts."""
    found: dict[tuple[int, str, str], Obstacle] = {}
    for obstacle in obstacles:
        if (key := obstacle[:3]) not in found or obstacle.size > found[key].size:
            found[key] = obstacle
    return sorted(found.values(), key=lambda obstacle: -round(obstacle.size, 6))


def _of_elements_in_service(residuals: Residuals, network: Network) -> Residuals:
    """An element that an outage has taken has no limits and no balance."""
    if not (residuals.elements and (out := network.out_of_service)) or residuals.sizes.max() <= -BINDING:
        return residuals
    name = {Bus: "buses", Generator: "generators", Branch: "branches"}[type(residuals.elements[0])]
    if not isinstance(residuals.elements, Elements) or not (is_out := getattr(out, name)).any():
        return residuals  # the references, which stay, and the power factors, which hold at no output
    if residuals.elements is not getattr(network, name):
        is_out = is_out[:, residuals.elements.places_in(getattr(network, name))]
    return residuals._replace(sizes=np.where(is_out, -np.inf, residuals.sizes))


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
