"""What a particle holds, and the operating point that follows from it."""

from typing import NamedTuple

import numpy as np

from opfstudy.features.stepped_controls.data import SteppedControls
from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.grid.check import Inspection
from opfstudy.grid.curves import Array
from opfstudy.grid.point import Point
from opfstudy.grid.powerflow import PowerFlow, balanced_by
from opfstudy.grid.problem import Problem
from opfstudy.grid.totals import objective_rates
from opfstudy.methods.continuous.starts import flat_start

STRICT = 1e-8
"""Well inside the check's tolerance, or the swarm would learn to exploit it."""


class Scored(NamedTuple):
    """A row for each particle."""

    positions: Array
    objective: Array
    violation: Array  # the sum over all limits; zero for a feasible particle
    points: Point


class Space:
    """The controls of one period. The slack unit of each island is no control, since it closes the balance."""

    def __init__(self, problem: Problem) -> None:
        self.problem, network = problem, problem.network
        self._flat = flat_start(problem)
        self._steps = SteppedControls.of(network).steps(network)
        self._zoned = [
            g for g, own in ZonesAndFuels.of(network).at(network).items() if own.zones and not network.absent[0, g]
        ]
        names = ("p", "vm", "ratio", "shift", "susceptance", *network.variable_groups)
        limits = {name: problem.limits[name][:, 0] for name in names}
        self._outputs = limits["p"] = _reachable(problem)
        free = {name: high > low for name, (low, high) in limits.items()}
        self._flow = PowerFlow(network) if network.formulation == "ac" else None
        # Rounding cannot keep the slack unit out of its zones, so one with none is preferred.
        has_no_zones = [g not in self._zoned for g in range(len(network.generators))]
        last = np.lexsort((has_no_zones, free["p"]))[-1:]
        self._slack_units = self._flow.slack if self._flow else last
        free["p"][self._slack_units] = False
        free["vm"] &= self._flow.sources.regulated if self._flow else False
        self._elements = {name: np.flatnonzero(mask) for name, mask in free.items()}
        self.low, self.high = np.hstack([limits[name][:, each] for name, each in self._elements.items()])
        edges = np.cumsum([0, *map(len, self._elements.values())])
        self._columns = {name: slice(a, b) for name, a, b in zip(self._elements, edges, edges[1:], strict=False)}

    def drawn(self, count: int, random: np.random.Generator) -> Array:
        """Random positions. All outputs then move by the same share of their room, until they meet the demand."""
        positions = random.uniform(self.low, self.high, (count, len(self.low)))
        low, high = self._outputs
        p = random.uniform(low, high, (count, len(low)))
        imbalance = self.problem.network.net_demand.real.sum() - p.sum(axis=1, keepdims=True)
        room = np.where(imbalance > 0, high - p, p - low)
        p += room * (imbalance / room.sum(axis=1, keepdims=True).clip(STRICT)).clip(-1, 1)
        positions[:, self._columns["p"]] = p[:, self._elements["p"]]
        return positions

    def positions(self, points: Point) -> Array:
        return np.hstack([points[name][:, elements] for name, elements in self._elements.items()])

    def scored(self, positions: Array, near: Point | None = None) -> Scored:
        """Each particle's operating point. A voltage that its units could not hold is replaced by the one they did."""
        network, points = self.problem.network, self._flat.rows([0] * len(positions))
        if near:
            solved = ~np.isnan(near.vm).any(axis=1)
            points.va[solved] = near.va[solved]
            points.vm[solved] = near.vm[solved].clip(*self.problem.limits["vm"])
        for name, elements in self._elements.items():
            points[name][:, elements] = positions[:, self._columns[name]]
        self._round(points)
        with np.errstate(all="ignore"):
            points = self._flow.solve(points) if self._flow else balanced_by(self._slack_units[0], network, points)
            objective = objective_rates(self.problem, points)
        residuals = np.hstack([each.sizes for each in Inspection(self.problem, points).residuals])
        violation = np.where(residuals > STRICT, residuals, 0).sum(axis=1)
        voltages, held = self._columns["vm"], points.vm[:, self._elements["vm"]]
        positions = positions.copy()
        positions[:, voltages] = np.where(np.isnan(held), positions[:, voltages], held)
        return Scored(
            positions.clip(self.low, self.high), np.where(violation < np.inf, objective, np.inf), violation, points
        )

    def _round(self, points: Point) -> None:
        """Controls go to their nearest step (section 6.3.3), and an output in a zone to its nearer edge."""
        for (variable, i), steps in self._steps.items():
            points[variable][:, i] = steps.nearest(points[variable][:, i])
        for g in self._zoned:
            curves = self.problem.network.unit_curves[g]
            low, high = curves.ranges[:, curves.cheapest(points.p[:, g])]
            points.p[:, g] = points.p[:, g].clip(low, high)


def _reachable(problem: Problem) -> Array:
    """The outputs that the units' ranges and the features allow, with open ends closed far out."""
    network = problem.network
    low, high = network.output_limits[:, 0].copy()
    high = np.maximum(np.minimum(network.max_outputs, high), low)
    for g, allowed in network.unit_schedule.first_outputs.items():
        low[g], high[g] = np.clip(allowed, low[g], high[g])
    far = 2 * abs(network.net_demand).sum() + abs(low[np.isfinite(low)]).sum()
    return np.array([low.clip(-far), high.clip(max=far)])
