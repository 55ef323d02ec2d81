"""Stops Bonmin at a deadline, and keeps the best point that it has seen.

Bonmin looks at the time only between nodes, gives each Ipopt solve a whole limit of its own, counts processor time,
and calls nobody back. But it asks for the Jacobian at every iterate, and gives up when that is not a number.
"""

import time
from math import inf, nan

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from opfstudy.solvers.compiled import Compiled

FEASIBLE = 1e-6  # the largest miss of a row, or of a whole number


class Stopwatch(ca.Callback):
    def __init__(self, compiled: Compiled, arguments: dict[str, NDArray[np.float64]], deadline: float) -> None:
        super().__init__()
        self._compiled, self._arguments, self._deadline = compiled, arguments, deadline
        self.best: dict[str, ca.DM] | None = None
        self.construct("stopwatch", {})

    def watched_jacobian(self) -> ca.Function:
        """The model's `jac_g`, which shows each iterate to this stopwatch."""
        x, p, f = (self._compiled.nlp[name] for name in "xpf")
        g, jacobian = self._compiled.derivatives["jac_g"](x, p)
        whole = x[[n for n, variable in enumerate(self._compiled.variables) if not variable.is_continuous()], 0]
        low, high = ca.DM(self._arguments["lbg"]), ca.DM(self._arguments["ubg"])
        miss = ca.mmax(ca.vertcat(0, low - g, g - high, ca.fabs(whole - ca.floor(whole + 0.5))))
        return ca.Function("jac_g", [x, p], [g, jacobian * self(x, f, miss)])

    def get_n_in(self) -> int:
        return 3

    def get_sparsity_in(self, place: int) -> ca.Sparsity:
        return ca.Sparsity.dense(len(self._compiled.variables) if place == 0 else 1)

    def eval(self, given: list[ca.DM]) -> list[float]:
        x, f, miss = given
        if float(miss) <= FEASIBLE and float(f) < (inf if self.best is None else float(self.best["f"])):
            self.best = {"x": ca.DM(x), "f": ca.DM(f)}
        return [nan if time.monotonic() >= self._deadline else 1.0]
