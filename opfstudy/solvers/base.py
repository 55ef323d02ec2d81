"""What every solver takes and gives."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, Protocol

Options = Mapping[str, str | int | float]
Ending = Literal["optimal", "infeasible", "limit", "stalled", "unbounded", "error"]
"""`optimal` is the solver's word for at least a local optimum. It has `stalled` if it ran, and could get no further."""


log = logging.getLogger("opfstudy.solver")


def verbose() -> bool:
    """Whether solvers print their own logs."""
    return log.level == logging.DEBUG


class SolverUnavailable(Exception):
    """The solver is not installed, or it refuses its options."""


@dataclass(frozen=True)
class Outcome:
    ending: Ending
    detail: str  # completes "The solver ..."
    iterations: int = 0
    objective: float | None = None  # at the point that is now in the model, if there is one
    memory: Any = None  # what the same solver needs to start warm from here


class Solver(Protocol):
    """A solver bound to one model."""

    def solve(self, seconds: float, memory: Any = None) -> Outcome:
        """Solve from the variables' values, with the present parameters and bounds, within a time limit.

        The last point goes into the variables, and the duals into `model.dual` if the model has one.
        """
