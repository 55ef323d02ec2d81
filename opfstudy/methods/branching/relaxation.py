"""One compiled model that solves every node."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from opfstudy.grid.envelope import Envelope, envelope, smooth_curve
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.grid.solution import Point
from opfstudy.methods.base import Settings
from opfstudy.methods.branching.nodes import NEAR, Allowed, Key, Node, distance, only, split_control, split_unit
from opfstudy.model.build import build
from opfstudy.model.points import read_point, write_point
from opfstudy.model.tuning import tune
from opfstudy.solvers.base import Outcome
from opfstudy.solvers.registry import bind

INSIDE_ZONE = 1e-4  # the share of the objective that one per unit of depth in a zone is taken to hide


class Relaxed(NamedTuple):
    outcome: Outcome
    point: Point


class _Finding(NamedTuple):
    """How one unit or control stands in a relaxed point."""

    settled: Allowed
    underpriced: float  # infinite inside a zone, or between steps
    urgency: float  # above 1 for units, below for controls, and 0 where there is nothing to split
    parts: Callable[[], list[Allowed]]


class Relaxation:
    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.model = build(problem)
        self._solver = bind(settings.solver, self.model, settings.options)
        self._varying: dict[int, list[str]] = {}
        for g, quantity in self.model.period[0].pieces.curves:
            self._varying.setdefault(g, []).append(quantity)
        self.pose(problem)

    def pose(self, problem: Problem) -> None:
        """Take up a problem of the same shape."""
        tune(self.model, problem)
        for block in self.model.period.values():
            for curve in block.pieces.curves.values():
                curve.forget()
        self.problem, self.network = problem, problem.network
        self._set: dict[Key, tuple[Allowed, bool]] = {}
        self._envelopes: dict[tuple[int, str, Allowed], Envelope] = {}

    def solve(self, node: Node, start: Relaxed | Point, seconds: float, exact: bool = False) -> Relaxed:
        """With the envelope of each unit's pieces or, if `exact`, with the true curves of its one piece."""
        for key, allowed in node.items():
            if self._set.get(key) != (allowed, exact):
                self._set[key] = allowed, exact
                self._confine(key, allowed, exact)
        point, memory = (start.point, start.outcome.memory) if isinstance(start, Relaxed) else (start, None)
        write_point(self.model, point)
        outcome = self._solver.solve(seconds, memory)
        point = read_point(self.model, point)
        for (name, t, i), allowed in node.items():
            getattr(point, name)[t, i] = np.clip(getattr(point, name)[t, i], *allowed.within)
        if exact:
            point = replace(point, pieces=np.zeros(point.p.shape, dtype=np.intp))
            for (_, t, g), allowed in node.items():
                if allowed.pieces and point.pieces is not None:
                    point.pieces[t, g] = allowed.pieces[0]
        return Relaxed(outcome, point.within(self.problem.limits))

    def _confine(self, key: Key, allowed: Allowed, exact: bool) -> None:
        name, t, i = key
        block = self.model.period[t]
        block.component(name)[i].bounds = allowed.within
        for quantity in self._varying.get(i, []) if name == "p" else []:
            own = Envelope(smooth_curve(self.network.generators[i].pieces[allowed.pieces[0]], quantity))
            block.pieces.curves[i, quantity].set(own if exact else self._envelope(i, quantity, allowed), allowed.within)

    def _envelope(self, g: int, quantity: str, allowed: Allowed) -> Envelope:
        if (key := (g, quantity, allowed)) not in self._envelopes:
            pieces = self.network.generators[g].pieces
            self._envelopes[key] = envelope([pieces[k] for k in allowed.pieces], allowed.within, quantity)
        return self._envelopes[key]

    def examine(self, node: Node, at: Relaxed, tolerance: float) -> tuple[Node, list[Node], float]:
        """The nearest node with nothing left to choose, the children, and the point's true objective if it is allowed.

        The unit that the relaxation underprices most is split first. Controls follow once the units are settled.
        """
        objective = at.outcome.objective or 0.0
        findings = {
            key: self._unit(key, allowed, at.point, abs(objective), tolerance)
            if key[0] == "p"
            else self._control(key, allowed, at.point)
            for key, allowed in node.items()
        }
        worst = max(findings, key=lambda key: findings[key].urgency)
        children = [node | {worst: part} for part in findings[worst].parts()] if findings[worst].urgency else []
        settled = {key: finding.settled for key, finding in findings.items()}
        return settled, children, objective + sum(finding.underpriced for finding in findings.values())

    def _unit(self, key: Key, allowed: Allowed, point: Point, size: float, tolerance: float) -> _Finding:
        pieces, p = self.network.generators[key[2]].pieces, float(point.p[key[1:]])
        away, error, k = min(self._misfits(key, allowed, p, size))
        urgency = 1 + error + away * size * INSIDE_ZONE if away or error > tolerance else 0.0
        return _Finding(
            only(pieces, allowed, k), inf if away else error, urgency, partial(split_unit, pieces, allowed, p, k)
        )

    def _control(self, key: Key, allowed: Allowed, point: Point) -> _Finding:
        steps, value = self.network.steps[key[0]][key[2]], getattr(point, key[0])[key[1:]]
        step = float(steps.nearest(value))
        off = abs(value - step) / steps.size if abs(value - step) > NEAR else 0.0
        return _Finding(
            Allowed(Range.point(step)), inf if off else 0.0, off, partial(split_control, steps, allowed, value)
        )

    def _misfits(self, key: Key, allowed: Allowed, p: float, size: float) -> list[tuple[float, float, int]]:
        """For each piece: how far p is from it, and by how much the relaxation underprices it there."""
        _, t, g = key
        pieces = self.network.generators[g].pieces
        distances = {k: distance(pieces[k], p) for k in allowed.pieces}
        misfits = []
        for k in (k for k, away in distances.items() if away == min(distances.values())):
            error, there = 0.0, np.clip(p, *pieces[k].p)
            for quantity in self._varying.get(g, []):
                true = float(pieces[k].rate(quantity, there))
                under = max(true - float(self._envelope(g, quantity, allowed)(there)), 0.0)
                error += under * self._weight(quantity, t, g, size / (abs(true) or 1))
            misfits.append((distances[k], error, k))
        return misfits

    def _weight(self, quantity: str, t: int, g: int, as_limit: float) -> float:
        """What one more of a quantity means. Under a limit, its share counts like that share of the objective."""
        problem, shape = self.problem, (self.network.periods, len(self.network.generators))
        names = {quantity} if quantity == "cost" else {quantity, "emission"}
        weight = sum(float(np.broadcast_to(problem.objective.get(name, 0.0), shape)[t, g]) for name in names)
        limited = {name for name, budget in problem.budgets.items() if budget.most < np.inf}
        limited |= {cap.quantity for cap in self.network.caps if min(cap.most) < np.inf}
        return weight + as_limit * bool(names & limited)
