"""Copies of a problem that share their first-stage decisions: the extensive form of a two-stage stochastic program.

A copy is an outcome, or a state after an outage. That costs nothing, and shares only what is built.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from opfstudy.grid.check import WorstViolation, check
from opfstudy.grid.curves import Array
from opfstudy.grid.early import held
from opfstudy.grid.elements import Id, Mask
from opfstudy.grid.feature import BUILT
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.totals import objective_value

Decision = tuple[str, Id]
"""A variable group, and one of its elements."""


class Risk(NamedTuple):
    """The mean, blended with the conditional value at risk (CVaR), which is the mean of the worst 1 - level."""

    level: float = 0.0
    weight: float = 0.0

    def cvar(self, values: Sequence[float], probabilities: Sequence[float]) -> float:
        worst_first = np.argsort(values)[::-1]
        reached = np.minimum(np.cumsum(np.take(probabilities, worst_first)), 1 - self.level)
        shares = np.diff(reached, prepend=0.0)
        return float(shares[shares > 0] @ np.take(values, worst_first)[shares > 0]) / (1 - self.level)

    def of(self, values: Sequence[float], probabilities: Sequence[float]) -> float:
        terms = (1 - self.weight, float(np.dot(values, probabilities))), (self.weight, self.cvar(values, probabilities))
        return sum(weight * value for weight, value in terms if weight)


class ProblemCopy(NamedTuple):
    name: str
    problem: Problem
    probability: float  # zero for a state after an outage


class Follower(NamedTuple):
    """A copy that keeps to a shared decision."""

    copy: int
    column: int
    periods: Mask


@dataclass(frozen=True, eq=False)
class JointPoint(Point):
    """A point of each copy. Its own arrays are those of the first."""

    copies: tuple[Point, ...] = ()


def joint_point(points: Sequence[Point]) -> Point:
    return JointPoint(**vars(points[0]), copies=tuple(points)) if len(points) > 1 else points[0]


def points_of(point: Point) -> tuple[Point, ...]:
    return point.copies if isinstance(point, JointPoint) else (point,)


@dataclass(frozen=True, eq=False)
class Copies:
    members: tuple[ProblemCopy, ...]  # the outcomes stand first
    risk: Risk = field(default_factory=Risk)
    shares_only_sizes: bool = False  # each outcome is known when its units are committed

    @classmethod
    def of(cls, problem: Problem) -> "Copies":
        return cls((ProblemCopy("", problem, 1.0),))

    @property
    def problems(self) -> list[Problem]:
        return [each.problem for each in self.members]

    @property
    def probabilities(self) -> list[float]:
        return [each.probability for each in self.members if each.probability]

    def with_problems(self, problems: Sequence[Problem]) -> "Copies":
        pairs = zip(self.members, problems, strict=True)
        return replace(self, members=tuple(each._replace(problem=problem) for each, problem in pairs))

    def changed(self, change: Callable[[Network], Network]) -> "Copies":
        return self.with_problems([replace(each, network=change(each.network)) for each in self.problems])

    @cached_property
    def followers(self) -> dict[Decision, list[Follower]]:
        """The non-anticipativity rule. A unit leaves it in an outcome from when that outcome alone keeps it off."""
        found: dict[Decision, list[tuple[int, int, Array]]] = {}
        for n, (_, problem, probability) in enumerate(self.members):
            for name, group in problem.network.variable_groups.items():
                if group.is_early is not None and (name == BUILT or (probability and not self.shares_only_sizes)):
                    for column in np.flatnonzero(group.is_early).tolist():
                        most = group.limits[1, : 1 if name == BUILT else None, column]
                        found.setdefault((name, group.ids[column]), []).append((n, column, most))
        return {decision: list(_followers(decision[0], own)) for decision, own in found.items()}

    @cached_property
    def couplings(self) -> dict[Decision, list[Follower]]:
        """Those of the decisions that tie several copies together, since they are still open."""

        def is_open(name: str, follower: Follower) -> bool:
            limits = self.members[follower.copy].problem.limits[name][:, : len(follower.periods), follower.column]
            return bool((limits[0] < limits[1])[follower.periods].any())

        return {
            (name, element): own
            for (name, element), own in self.followers.items()
            if len(own) > 1 and any(is_open(name, each) for each in own)
        }

    def holding(self, network: Network, point: Point, *names: str) -> "Copies":
        """With these groups of shared decisions held as they are at a point of that network, or else with all."""
        groups, decisions = network.variable_groups, [dict[str, Array]() for _ in self.members]
        for (name, element), own in self.followers.items():
            if name in (names or groups) and name in groups and element in groups[name].ids:
                values = point[name][:, list(groups[name].ids).index(element)]
                for n, column, periods in own:
                    shape = self.members[n].problem.limits[name].shape[1:]
                    given = decisions[n].setdefault(name, np.full(shape, np.nan))
                    given[: len(periods), column] = np.where(periods, values[: len(periods)], np.nan)
        pairs = zip(self.problems, decisions, strict=True)
        copies = self.with_problems([replace(each, network=held(each.network, own)) for each, own in pairs])
        return replace(copies, shares_only_sizes=self.shares_only_sizes or names != (BUILT,))

    def value(self, points: Sequence[Point]) -> float:
        outcomes = zip(self.problems, points[: len(self.probabilities)], strict=False)
        return self.risk.of([objective_value(problem, point) for problem, point in outcomes], self.probabilities)

    def violation(self, points: Sequence[Point]) -> WorstViolation:
        """The worst of each copy's own check, and of how far the early decisions differ."""
        found = [check(problem, point) for problem, point in zip(self.problems, points, strict=True)]
        for (name, element), own in self.followers.items():
            values = np.ma.array(
                [points[n][name][: len(periods), column] for n, column, periods in own],
                mask=[~each.periods for each in own],
            )
            apart = float(np.ma.filled(np.ma.ptp(values, axis=0), 0.0).max())
            found.append(WorstViolation(apart, f"the rule that all outcomes agree on {element}"))
        return max(found)


def _followers(name: str, upper_limits: list[tuple[int, int, Array]]) -> Iterator[Follower]:
    highest = np.max([most for *_, most in upper_limits], axis=0)
    for n, column, most in upper_limits:
        yield Follower(n, column, ~np.logical_or.accumulate(most < highest) | (name == BUILT))
