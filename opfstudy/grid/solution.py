"""The solution that a method returns."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, NamedTuple

from opfstudy.grid.point import Flows, Point, Prices
from opfstudy.grid.problem import Problem

Status = Literal["optimal", "feasible", "approximate", "infeasible", "failed"]


class Obstacle(NamedTuple):
    """A violated limit that prevents a solution, in the user's ids and units."""

    period: int
    limit: str
    element: str
    amount: float
    unit: str
    text: str
    size: float  # in per unit, to rank by


@dataclass(frozen=True, eq=False)
class Solution:
    """The result of a solve. Its point has passed the check, unless it is `approximate` or `infeasible`.

    An infeasible solution has a point only after an outage: the flow that breaks limits, or the one with load shed.
    """

    problem: Problem
    status: Status
    message: str
    _: KW_ONLY
    point: Point | None = None
    violation: float | None = None
    prices: Prices | None = None
    build_seconds: float = 0.0
    solve_seconds: float = 0.0
    stats: dict[str, Any] = field(default_factory=dict)  # solves, iterations and the like
    history: list[dict[str, Any]] = field(default_factory=list)  # a row for each round of an iteration
    trials: list[dict[str, Any]] = field(default_factory=list)  # and for each trial of a random search
    obstacles: list[Obstacle] = field(default_factory=list)
    binding: list[str] | None = None  # the binding limits, where the method has found them already
    flows: Flows | None = None  # and likewise the flows at that point
    polished: "Solution | None" = None  # what a local solver makes of a random search's point
    exact: "Solution | None" = None  # and what the exact solver finds by itself
    outcomes: tuple["OutcomeSolution", ...] = ()  # if it has several, its own problem and point are the first one's
    unbounded: bool = False  # it `failed` because the objective is unbounded below


class OutcomeSolution(NamedTuple):
    name: str
    probability: float
    solution: Solution


def parts_of(solution: Solution) -> list[Solution]:
    """The solution of each outcome, or this one if it has none."""
    return [each.solution for each in solution.outcomes] or [solution]
