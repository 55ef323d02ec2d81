"""Stops Bonmin at a deadline, and keeps the best point that it has seen.

Bonmin looks at the time only between nodes, gives each Ipopt solve a whole limit of its own, counts processor time,
and calls nobody back. But it asks for the Jacobian at every iterate, and gives up when that is not a number.
"""

import time
from math import inf, nan

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from opfstudy.solvers.compiler.compiled import Compiled

FEASIBLE = 1e-6  # the largest violation of a row, or distance from an integer


class Stopwatch(ca.Callback):
    def __init__(self, compiled: Compiled, arguments: dict[str, NDArray[np.float64]], deadline: float) -> None:
        super().__init__()
        self._compiled, self._arguments, self._deadline = compiled, arguments, deadline
        self.best: dict[str, ca.DM] | None = None
        self.construct("stopwatch", {})

    def watched_jacobian(self) -> ca.Function:
        """The model's `jac_g`, which shows each iterate to this stopwatch."""
        nlp = self._compiled.nlp
        x, p, f = nlp["x"], nlp["p"], nlp["f"]
        g, jacobian = self._compiled.derivatives["jac_g"](x, p)
        integer_places = [n for n, variable in enumerate(self._compiled.variables) if not variable.is_continuous()]
        integers = x[integer_places, 0]
        from_integer = ca.fabs(integers - ca.floor(integers + 0.5))
        low, high = ca.DM(self._arguments["lbg"]), ca.DM(self._arguments["ubg"])
        violation = ca.mmax(ca.vertcat(0, low - g, g - high, from_integer))
        return ca.Function("jac_g", [x, p], [g, jacobian * self(x, f, violation)])

    def get_n_in(self) -> int:
        return 3

    def get_sparsity_in(self, place: int) -> ca.Sparsity:
        return ca.Sparsity.dense(len(self._compiled.variables) if place == 0 else 1)

    def eval(self, given: list[ca.DM]) -> list[float]:
        x, f, violation = given
        best_objective = inf if self.best is None else float(self.best["f"])
        if float(violation) <= FEASIBLE and float(f) < best_objective:
            self.best = {"x": ca.DM(x), "f": ca.DM(f)}
        return [nan if time.monotonic() >= self._deadline else 1.0]
