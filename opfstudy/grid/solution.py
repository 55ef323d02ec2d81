"""What a method answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices, Phasors
from opfstudy.grid.problem import Problem

Status = Literal["optimal", "feasible", "approximate", "infeasible", "failed"]


PARTS = ("vm", "va", "susceptance", "added_p", "added_q", "p", "q", "ratio", "shift")
"""The continuous parts of a point."""


@dataclass(frozen=True, eq=False)
class Point:
    """An operating point or a schedule. Each array has a row per period and a column per element."""

    vm: Array
    va: Array
    susceptance: Array  # of the controlled shunts; zero at other buses
    added_p: Array  # load on top of the demand, where the problem lets it grow
    added_q: Array
    p: Array
    q: Array
    ratio: Array
    shift: Array
    pieces: Indices | None = None  # which operating piece each unit is on; by default the cheapest at its output

    def within(self, limits: Mapping[str, Array]) -> "Point":
        """Interior-point solvers widen bounds by a hair, and an idle unit should not show -0.0000001 MW."""
        return replace(self, p=np.clip(self.p, *limits["p"]), q=np.clip(self.q, *limits["q"]))

    def rows(self, chosen: Indices | list[int]) -> "Point":
        """A copy of these rows."""
        pieces = None if self.pieces is None else self.pieces[chosen]
        return Point(**{name: getattr(self, name)[chosen] for name in PARTS}, pieces=pieces)

    @property
    def added_load(self) -> Phasors:
        return self.added_p + 1j * self.added_q


@dataclass(frozen=True, eq=False)
class Prices:
    """What the solver's duals say of the objective, with a row per period."""

    buses: Phasors  # its rise with active (real) and reactive demand
    caps: Array  # its fall as a cap is eased
    reserves: Array  # and as a reserve is


@dataclass(frozen=True, eq=False)
class Solution:
    """The outcome of a problem. Its point has passed the check, unless it is `approximate` or `infeasible`.

    An infeasible solution has a point only after an outage: the flow that breaks limits, or the one with load shed.
    """

    problem: Problem
    status: Status
    message: str
    point: Point | None = None
    violation: float | None = None
    prices: Prices | None = None
    build_seconds: float = 0.0
    solve_seconds: float = 0.0
    effort: dict[str, Any] = field(default_factory=dict)  # solves, iterations and the like
    history: list[dict[str, Any]] = field(default_factory=list)  # a row for each round of an iteration
    trials: list[dict[str, Any]] = field(default_factory=list)  # and for each trial of a random search
    obstacles: list[Any] = field(default_factory=list)  # the `Obstacle`s that stand in the way of a solution
    polished: "Solution | None" = None  # what a local solver makes of a random search's point
    exact: "Solution | None" = None  # and what the exact solver finds by itself
    unbounded: bool = False  # it `failed` because the objective falls without end
