"""The interface that every method has, its settings, and its clock."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from math import inf
from pathlib import Path
from typing import Any, Literal, NamedTuple, Protocol

from opfstudy.errors import enumerated
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.methods.abilities import ProgramClass, Traits, traits_of
from opfstudy.solvers.base import Options
from opfstudy.solvers.options import for_ipopt
from opfstudy.solvers.registry import external_milp_solver

progress = logging.getLogger("opfstudy.progress")
"""Says what is being solved now; the command line shows its last message."""

SEARCH_SECONDS = 120.0  # for segments and steps, if the study gives no limit
LONG_SEARCH_SECONDS = 1800.0  # for plans and flow directions, where one node may be a solve of minutes

BOUND_FIELDS = ("bound", "gap", "bound_proven")
"""The entries of a solution's `stats` that describe its bound, and are not counts."""


@dataclass(frozen=True)
class SwarmSettings:
    particles: int = 40
    iterations: int = 200
    inertia: tuple[float, float] = (0.9, 0.4)  # at the first iteration and at the last
    acceleration: tuple[float, float] = (1.5, 1.5)  # towards a particle's own best, and towards the swarm's
    max_velocity_pu: float | None = None  # by default half of each control's range
    at_limits: Literal["restore", "restore-each", "clamp"] = "restore-each"
    trials: int = 1
    compare: bool = True
    polish: bool = False


Sharing = Literal["one-lp", "by-station", "dantzig-wolfe"]


@dataclass(frozen=True)
class TwoStageSettings:
    max_lps: int = 1000
    station_price: Literal["average", "merit-order"] = "average"
    stage_one: Literal["one-lp", "dantzig-wolfe"] = "one-lp"
    blocks: int | None = None  # of stage I; by default the areas, or else two
    stage_two: Sharing = "one-lp"
    rated_ends: Literal["both", "from"] = "both"
    zero_floor: bool = True
    start: tuple[tuple[str, int, float], ...] = ()  # p or q, a bus position, and that output of its station


class Windows(NamedTuple):
    """The windows of a rolling horizon, in periods."""

    length: int
    step: int  # how many of each window's periods are kept
    beyond: Network | None = None  # the horizon with the periods after it, into which the last windows look


@dataclass(frozen=True)
class Settings:
    solver: str = "ipopt"
    time_limit: float = inf  # seconds of solving, for one problem
    starts: int = 1
    seed: int = 0
    options: Options = field(default_factory=dict)
    search_width: int | None = None  # the most plans that one step of a search tries
    precision: float = 1e-4  # of ADMM's boundary values, area by area
    max_rounds: int = 2000
    gap: float = 1e-7  # relative, at which branching stops
    max_nodes: int = 20_000
    bound: Literal["soc"] | None = None  # the relaxation that is solved beside each problem
    direction_nodes: int | None = (
        None  # of a search over flow directions that is not linear; by default by the problem's size
    )
    windows: Windows | None = None
    swarm: SwarmSettings = SwarmSettings()
    exact_by_milp: bool = False  # for the exact result beside a swarm
    two_stage: TwoStageSettings = TwoStageSettings()
    checkpoints: Path | None = field(default=None, repr=False)  # the stem of the files that keep solved windows
    spread: Callable[..., Iterable[Any]] = field(default=map, compare=False)  # a `map` that may use other processes

    @property
    def search_seconds(self) -> float:
        """The time limit of a search. A search could go on for days, so it always has one."""
        return self.time_limit if self.time_limit < inf else SEARCH_SECONDS

    @property
    def traits(self) -> Traits:
        return traits_of(self.solver)

    @property
    def program(self) -> ProgramClass:
        return self.traits.program

    @property
    def milp_solver(self) -> str:
        """The name of the study's solver among Pyomo's, if that takes integers. Otherwise HiGHS gets them."""
        return external_milp_solver(self.solver)

    def continuous(self) -> "Settings":
        """The settings for the continuous subproblems of a method."""
        if self.program in (ProgramClass.LP, ProgramClass.ANY):
            return self
        return replace(
            self, solver="ipopt", options={} if self.program is ProgramClass.MILP else for_ipopt(self.options)
        )


class Clock:
    """One time limit, shared by all the solves of a run."""

    def __init__(self, limit: float) -> None:
        self._began, self._limit = time.perf_counter(), limit

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def left(self) -> float:
        return self._limit - self.elapsed


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search, with the best that it had found."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution


@contextmanager
def as_subproblem() -> Iterator[None]:
    """Marks the solve of one period, one window or a relaxation, whose incumbent at Ctrl-C is no answer."""
    try:
        yield
    except Interrupted:
        raise KeyboardInterrupt from None


def unbounded(problem: Problem, finding: str) -> Solution:
    """The failure of a problem whose objective falls without end, with the units that could be the cause."""
    unlimited = [unit for unit in problem.network.generators if inf in (-unit.p.low, unit.p.high)]
    advice = f" No limit holds the output of {enumerated(unlimited)}; give a range with 'p_mw'." if unlimited else ""
    return Solution(problem, "failed", f"{finding}.{advice}", unbounded=True)


Solve = Callable[[Problem, Point | None, float], Solution]
"""Solves a problem from a start, within so many seconds."""


def with_time_limit(method: Any, seconds: float) -> Any:
    """The method, with this time limit from now on."""
    method.settings = replace(method.settings, time_limit=seconds)
    return method


class Method(Protocol):
    settings: Settings

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1) -> Solution:
        """Solve from at least so many starts, and check. What is compiled is kept for the next problem."""
