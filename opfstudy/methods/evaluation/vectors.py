"""From control vectors to operating points, and to how far those violate each limit.

A unit holds its voltage whatever reactive power that takes, so a reactive limit is violated and not enforced.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from opfstudy.grid.check import TOLERANCE, Inspection
from opfstudy.grid.control_variables import ControlVariables, lasting_slacks
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import Need
from opfstudy.grid.point import Point
from opfstudy.grid.powerflow import balanced_by
from opfstudy.grid.problem import Problem
from opfstudy.grid.response import PostOutageFlow
from opfstudy.grid.running import as_decided
from opfstudy.grid.totals import objective_rates
from opfstudy.methods.security.set_points import starts_at_set_points

MOST_IN_A_BLOCK = 200_000  # vectors times buses


class Scores(NamedTuple):
    """A row for each vector."""

    objective: Array
    residuals: Array  # a column for each limit, in per unit, and infinite where no flow is found


class VectorFlows:
    """The power flows of one problem. Vectors are arrays by vector, period and control.

    One balance has no slack. `closing` names a unit that closes it, and with none it may be missed.
    """

    def __init__(self, problem: Problem, closing: int | None = None, tolerance: float = TOLERANCE) -> None:
        self.problem, self.controls, self._closing = problem, ControlVariables(problem), closing
        self._tolerance, self._with_lasting_slacks = tolerance, _with_slacks_named(problem)
        self._starts = list(starts_at_set_points(problem))
        network = problem.network
        has_states = any(
            Need.LINKED_PERIODS in each.may_need and each.variable_groups(network) for each in network.features
        )
        self._rows_are_rivals = network.periods == 1 and not has_states

    @property
    def defaults(self) -> Array:
        """By period and control: the case's set points. What is fixed, and has none, is at its fixed value."""
        values, (low, high) = self.controls.values(self._starts[0]), self.controls.ranges
        groups = [group for group in self.controls.groups for _ in group.places]
        is_unset = (values == 0) | (high == 0) | [group.variable == "vm" for group in groups]
        return np.where(
            [group.has_default for group in groups], np.nan, np.where((low == high) & is_unset, low, values)
        )

    def points(self, vectors: Array) -> Iterator[Point]:
        """A flow that is not found has NaN for its voltages."""
        for block in self._blocks(vectors):
            yield from (block.rows([n]) for n in range(len(block.p))) if self._rows_are_rivals else [block]

    def scores(self, vectors: Array) -> Scores:
        objectives, residuals = [], []
        for block in self._blocks(vectors):
            count = len(block.p) if self._rows_are_rivals else 1
            with np.errstate(all="ignore"):
                objective = objective_rates(self.problem, block).reshape(count, -1).sum(axis=1)
            sizes = (each.sizes for each in Inspection(self.problem, block).residuals if each.sizes.size)
            own = np.hstack([_by_vector(each, count) for each in sizes])
            is_found = np.asarray(~np.isnan(block.vm).reshape(count, -1).any(axis=1))
            objectives.append(np.where(is_found, objective * self.problem.network.period_hours, np.inf))
            residuals.append(np.where(is_found[:, None], own, np.inf))
        return Scores(np.concatenate(objectives), np.vstack(residuals))

    def _blocks(self, vectors: Array) -> Iterator[Point]:
        """Vectors of one period are the rows of a point, and are solved together."""
        if not self._rows_are_rivals:
            yield from (self._solved(vector, list(range(len(vector)))) for vector in vectors)
            return
        at_a_time = max(MOST_IN_A_BLOCK // len(self.problem.network.buses), 1)
        for first in range(0, len(vectors), at_a_time):
            values = vectors[first : first + at_a_time, 0]
            yield self._solved(values, [0] * len(values))

    def _solved(self, values: Array, periods: list[int]) -> Point:
        """A flow that diverges is tried again from the next start."""
        first, *others = self._starts
        point = self._flow(values, first.rows(periods))
        for start in others:
            if not (failed := np.flatnonzero(np.isnan(point.vm).any(axis=1)).tolist()):
                break
            rows = failed if self._rows_are_rivals else periods
            again = self._flow(values[rows], start.rows([periods[row] for row in rows]))
            for name in ("vm", "va", "p", "q"):
                point[name][failed] = again[name] if self._rows_are_rivals else again[name][failed]
        return self._completed("with_states", point, self._tolerance)

    def _flow(self, values: Array, start: Point) -> Point:
        point = self._completed("with_decisions", self.controls.written(values, start))
        network = as_decided(self._with_lasting_slacks, point).network
        with np.errstate(all="ignore"):
            if network.formulation != "balance":
                return PostOutageFlow("slack").solve(network, point)
            return point if self._closing is None else balanced_by(self._closing, network, point)

    def _completed(self, function: str, point: Point, *more: float) -> Point:
        for feature in self.problem.features:
            if own := feature.function("controls", function):
                point = own(feature, self.problem.network, point, *more)
        return point


def _with_slacks_named(problem: Problem) -> Problem:
    """So that they stay the slacks, whichever other units are on."""
    network, slacks = problem.network, lasting_slacks(problem.network).tolist()
    if not (network.committable or network.absences):
        return problem
    units = (replace(unit, slack=True) if g in slacks else unit for g, unit in enumerate(network.generators))
    return replace(problem, network=replace(network, generators=tuple(units)))


def _by_vector(sizes: Array, count: int) -> Array:
    return sizes.reshape(1, -1) if count == 1 else np.broadcast_to(sizes, (count, sizes.shape[1]))
