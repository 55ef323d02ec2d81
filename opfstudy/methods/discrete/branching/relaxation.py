"""The convex-envelope relaxation of a node, on one compiled model that serves every node."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from opfstudy.features.stepped_controls.data import SteppedControls
from opfstudy.features.zones_and_fuels.envelope import Envelope, envelope
from opfstudy.features.zones_and_fuels.model import SettableCurve
from opfstudy.grid.curves import Smooth
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.grid.segments import FUEL_USE
from opfstudy.methods.base import Settings
from opfstudy.methods.discrete.branching.nodes import NEAR, Allowed, Key, Node, only, split_control, split_unit
from opfstudy.model.build import build
from opfstudy.model.parameters import same_shape, update_parameters
from opfstudy.model.points import read_point, write_point
from opfstudy.solvers.base import SolverResult
from opfstudy.solvers.registry import bind

INSIDE_ZONE = 1e-4  # the share of the objective that one per unit of depth in a zone is taken to hide


class SolvedNode(NamedTuple):
    result: SolverResult
    point: Point


class _BranchingCandidate(NamedTuple):
    """One unit or control at a relaxed point: its nearest discrete choice, and its branching score."""

    rounded: Allowed
    underestimate: float  # infinite inside a zone, or between steps
    score: float  # above 1 for units, below for controls, and 0 where there is nothing to split
    split: Callable[[], list[Allowed]]


class _EnvelopeError(NamedTuple):
    """An output's distance from one segment, and how far the envelope lies below the true curve there."""

    distance: float
    underestimate: float  # by the relaxation, at the segment's nearest output
    segment: int


class NodeRelaxation:
    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.model = build(problem)
        self.solver = bind(settings.solver, self.model, settings.options)
        self._curves: dict[tuple[int, int], dict[str, SettableCurve]] = {}  # by period and unit, and by quantity
        for period, block in self.model.period.items():
            for (g, quantity), curve in block.segments.curves.items() if block.segments else ():
                self._curves.setdefault((period, g), {})[quantity] = curve
        self._update_parameters(problem)

    @classmethod
    def of(cls, problem: Problem, settings: Settings, last: "NodeRelaxation | None") -> "NodeRelaxation":
        """The last one with new numbers, if the problem has its shape."""
        if last is None or not same_shape(last.problem, problem):
            return cls(problem, settings)
        last._update_parameters(problem)
        return last

    def _update_parameters(self, problem: Problem) -> None:
        update_parameters(self.model, problem)
        for place, by_quantity in self._curves.items():
            for curve in by_quantity.values():
                curve.forget()
                if not problem.network.unit_schedule.surely_on[place]:
                    curve.set(Envelope(Smooth((0.0,))), Range.point(0.0))
        self.problem, self.network = problem, problem.network
        self._steps = SteppedControls.of(self.network).steps(self.network)
        self._limited = self.network.limited_quantities
        self._set: dict[Key, tuple[Allowed, bool]] = {}
        self._envelopes: dict[tuple[int, str, Allowed], Envelope] = {}

    def solve(self, node: Node, start: SolvedNode | Point, seconds: float, exact: bool = False) -> SolvedNode:
        """Solve a node with the envelope of each unit's segments or, if `exact`, the true curves of its one segment."""
        self.confine(node, exact)
        point, warm_start = (start.point, start.result.warm_start) if isinstance(start, SolvedNode) else (start, None)
        write_point(self.model, point)
        result = self.solver.solve(seconds, warm_start)
        point = read_point(self.model, point)
        chosen = np.zeros(point.p.shape, dtype=np.intp)
        for key, allowed in node.items():
            point[key.variable][key.period, key.element] = np.clip(key.value(point), *allowed.within)
            if allowed.segments:
                chosen[key.period, key.element] = allowed.segments[0]
        return SolvedNode(result, replace(point, segments=chosen if exact else None).within(self.problem.limits))

    def confine(self, node: Node, exact: bool = False) -> None:
        for key, allowed in node.items():
            if self._set.get(key) != (allowed, exact):
                self._set[key] = allowed, exact
                self._confine(key, allowed, exact)

    def _varying(self, key: Key) -> dict[str, SettableCurve]:
        """The curves of a unit that depend on its segment, by quantity."""
        return self._curves.get((key.period, key.element), {}) if key.variable == "p" else {}

    def _confine(self, key: Key, allowed: Allowed, exact: bool) -> None:
        self.model.period[key.period].component(key.variable)[key.element].bounds = allowed.within
        for quantity, curve in self._varying(key).items():
            if exact:
                segment = self.network.unit_curves[key.element].segments[allowed.segments[0]]
                curve.set(Envelope(segment.smooth(quantity)), allowed.within)
            else:
                curve.set(self._envelope(key.element, quantity, allowed), allowed.within)

    def _envelope(self, g: int, quantity: str, allowed: Allowed) -> Envelope:
        if (key := (g, quantity, allowed)) not in self._envelopes:
            segments = self.network.unit_curves[g].segments
            self._envelopes[key] = envelope([segments[k] for k in allowed.segments], allowed.within, quantity)
        return self._envelopes[key]

    def examine(self, node: Node, at: SolvedNode, tolerance: float) -> tuple[Node, list[Node], float]:
        """The nearest node with nothing left to choose, the children, and the point's true objective if it is allowed.

        The unit that the relaxation underestimates most is split first. Controls follow once the units are settled.
        """
        objective, candidates = at.result.objective or 0.0, {}
        for key, allowed in node.items():
            if key.variable == "p":
                candidates[key] = self._unit(key, allowed, at.point, size=abs(objective), tolerance=tolerance)
            else:
                candidates[key] = self._control(key, allowed, at.point)
        worst = max(candidates, key=lambda key: candidates[key].score, default=None)
        children = (
            [node | {worst: branch} for branch in candidates[worst].split()]
            if worst and candidates[worst].score
            else []
        )
        rounded = {key: candidate.rounded for key, candidate in candidates.items()}
        return rounded, children, objective + sum(candidate.underestimate for candidate in candidates.values())

    def _unit(self, key: Key, allowed: Allowed, point: Point, *, size: float, tolerance: float) -> _BranchingCandidate:
        segments, p = self.network.unit_curves[key.element].segments, key.value(point)
        distance, underestimate, k = min(self._envelope_errors(key, allowed, p, size))
        is_open = distance > 0 or underestimate > tolerance
        return _BranchingCandidate(
            rounded=only(segments, allowed, k),
            underestimate=inf if distance else underestimate,
            score=1 + underestimate + distance * size * INSIDE_ZONE if is_open else 0.0,
            split=partial(split_unit, segments, allowed, p, nearest=k),
        )

    def _control(self, key: Key, allowed: Allowed, point: Point) -> _BranchingCandidate:
        steps, value = self._steps[key.variable, key.element], key.value(point)
        step = float(steps.nearest(np.array(value)))
        off = abs(value - step) / steps.size if abs(value - step) > NEAR else 0.0
        return _BranchingCandidate(
            rounded=Allowed(Range.point(step)),
            underestimate=inf if off else 0.0,
            score=off,
            split=partial(split_control, steps, allowed, value),
        )

    def _envelope_errors(self, key: Key, allowed: Allowed, p: float, size: float) -> list[_EnvelopeError]:
        """The envelope's error on each of the segments that are nearest to p."""
        segments = self.network.unit_curves[key.element].segments
        distances = {k: segments[k].distance(p) for k in allowed.segments}
        least, errors = min(distances.values()), []
        for k in (k for k, distance in distances.items() if distance == least):
            underestimate, there = 0.0, np.clip(p, *segments[k].p)
            for quantity in self._varying(key):
                true = float(segments[k].rate(quantity, there))
                under = max(true - float(self._envelope(key.element, quantity, allowed)(there)), 0.0)
                underestimate += under * self._weight(quantity, key, as_limit=size / (abs(true) or 1))
            errors.append(_EnvelopeError(least, underestimate, k))
        return errors

    def _weight(self, quantity: str, key: Key, as_limit: float) -> float:
        """A quantity's weight in the branching score.

        Under a limit, a share of it counts like that of the objective.
        """
        shape = self.network.periods, len(self.network.generators)
        names = {"cost"} if quantity in ("cost", FUEL_USE) else {quantity, "emission"}
        weights = (np.broadcast_to(self.problem.objective.get(name, 0.0), shape) for name in names)
        weight = sum(float(each[key.period, key.element]) for each in weights)
        return weight + as_limit if names & self._limited else weight
