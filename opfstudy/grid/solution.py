"""What a method answers."""

from dataclasses import dataclass, field
from typing import Literal

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Phasors
from opfstudy.grid.problem import Problem

Status = Literal["optimal", "feasible", "approximate", "infeasible", "failed"]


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

    @property
    def added_load(self) -> Phasors:
        return self.added_p + 1j * self.added_q


@dataclass(frozen=True, eq=False)
class Prices:
    """What the solver's duals say of the objective, with a row per period."""

    buses: Phasors  # its rise with active (real) and reactive demand
    caps: Array  # its fall as a cap is eased


@dataclass(frozen=True, eq=False)
class Solution:
    """The outcome of a problem. Its point has passed the check, unless it is `approximate`."""

    problem: Problem
    status: Status
    message: str
    point: Point | None = None
    violation: float | None = None
    prices: Prices | None = None
    build_seconds: float = 0.0
    solve_seconds: float = 0.0
    effort: dict[str, float] = field(default_factory=dict)  # solves, iterations and the like
    history: list[dict[str, float]] = field(default_factory=list)  # a row for each round of an iteration
