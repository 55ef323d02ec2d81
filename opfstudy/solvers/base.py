"""The interface that every solver has, and its result."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, Protocol

Setting = str | bool | int | float
Options = Mapping[str, Setting]
Termination = Literal["optimal", "infeasible", "limit", "stalled", "unbounded", "error"]
"""`optimal` is the solver's claim of at least a local optimum. `stalled` means that it could get no further."""


log = logging.getLogger("opfstudy.solver")


def verbose() -> bool:
    """Whether solvers print their own logs."""
    return log.level == logging.DEBUG


class SolverUnavailable(Exception):
    """The solver is not installed, or it refuses its options."""


class OptionRefused(SolverUnavailable):
    """The solver is there, but does not take one of the options."""


@dataclass(frozen=True)
class SolverResult:
    termination: Termination
    detail: str  # completes "The solver ..."
    iterations: int = 0
    objective: float | None = None  # None unless the solver left a point of its own in the model
    warm_start: Any = None  # what the same solver needs to start warm from here
    bound: float | None = None  # the dual bound of a search over integers


OUT_OF_TIME = SolverResult("limit", "reached the time limit")
INFEASIBLE = SolverResult("infeasible", "proved the problem infeasible")


def forget_duals(model: Any) -> None:
    if hasattr(model, "dual"):
        model.dual.clear()


def failure(error: Exception, logged: str = "") -> SolverResult:
    """An exception from a solver or its interface, as one line."""
    message = " ".join(f"{error} {logged}".split()) or type(error).__name__
    return SolverResult("error", f"failed: {message[:300]}")


class Solver(Protocol):
    """A solver bound to one model."""

    def solve(self, seconds: float, warm_start: Any = None) -> SolverResult:
        """Solve from the variables' values, with the present parameters and bounds, within a time limit.

        The last point goes into the variables. Only an optimum has duals: they go into `model.dual` if the model has
        one, and a row whose dual the solver did not give is left out.
        """
