"""What every method takes and gives."""

import logging
from dataclasses import dataclass, field
from math import inf
from typing import Protocol

from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Point, Solution
from opfstudy.solvers.base import Options

progress = logging.getLogger("opfstudy.progress")
"""Says what is being solved now; the command line shows its last message."""


@dataclass(frozen=True)
class Settings:
    solver: str = "ipopt"
    time_limit: float = inf  # seconds of solving, for one problem
    starts: int = 1
    seed: int = 0
    options: Options = field(default_factory=dict)


class Method(Protocol):
    def solve(self, problem: Problem, start: Point | None = None) -> Solution:
        """Solve and check. A method keeps what it has compiled for the next problem of the same shape."""
