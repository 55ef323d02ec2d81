"""Bonmin's branch and bound in this process, from the CasADi wheel. On a nonconvex model it is a heuristic."""

import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from math import inf
from pathlib import Path
from typing import Any

import casadi as ca
from pyomo.core import ConcreteModel

from opfstudy.solvers.base import Options, Outcome, SolverUnavailable, verbose
from opfstudy.solvers.compiled import Compiled
from opfstudy.solvers.ipopt import DEFAULTS, QUIET

PREFIX = "bonmin."
"""Marks an option as Bonmin's own. The others are for the Ipopt inside it."""

_OWN: Options = {"algorithm": "B-BB", "bb_log_level": 0, "nlp_log_level": 0, "nlp_failure_behavior": "fathom"}


class Bonmin:
    def __init__(self, model: ConcreteModel, options: Options) -> None:
        self._compiled, self._options = Compiled(model), _plain(options)

    @staticmethod
    def probe(options: Options) -> None:
        x = ca.SX.sym("x")
        for name, setting in options.items():
            settings = {**QUIET, "discrete": [True], "bonmin": _plain({name: setting})}
            try:
                with _silenced():
                    ca.nlpsol("toy", "bonmin", {"x": x, "f": (x - 1) ** 2}, settings)(lbx=0, ubx=1)
            except RuntimeError:
                raise SolverUnavailable(f"Bonmin refuses '{name}: {setting}'") from None

    def solve(self, seconds: float = inf, memory: Any = None) -> Outcome:
        """Bonmin looks at the time only between nodes, and takes its limit only when it is made."""
        compiled = self._compiled
        settings = {
            **QUIET,
            **compiled.derivatives,
            "calc_multipliers": False,
            "discrete": [not variable.is_continuous() for variable in compiled.variables],
            "bonmin": {**self._options, **dict.fromkeys(("time_limit", "max_cpu_time"), min(max(seconds, 1e-3), 1e9))},
        }
        arguments = compiled.arguments()
        try:
            with _silenced(aloud=verbose()):
                solver = ca.nlpsol("bonmin", "bonmin", compiled.nlp, settings)
                answer = solver(**arguments)
        except RuntimeError:
            return Outcome("error", "broke off with an error")
        status = solver.stats()["return_status"]
        if status == "INFEASIBLE":
            return Outcome("infeasible", "found no integer point")
        if status not in ("SUCCESS", "LIMIT_EXCEEDED") or not abs(float(answer["f"])) < 1e49:
            return Outcome("error", "stopped without an integer point")
        objective = compiled.store(answer, arguments, duals=False)
        if status == "SUCCESS":
            return Outcome("optimal", "finished its search", objective=objective)
        return Outcome("limit", "reached its time or node limit", objective=objective)


def _plain(options: Options) -> Options:
    inner = {name: setting for name, setting in DEFAULTS.items() if name != "option_file_name"}
    return {**inner, **_OWN, **{name.removeprefix(PREFIX): setting for name, setting in options.items()}}


@contextmanager
def _silenced(aloud: bool = False) -> Iterator[None]:
    """Bonmin prints whatever its log levels are, partly past Python, and standard output is for tables."""
    sys.stdout.flush()
    kept, said = os.dup(1), sys.stderr if aloud else io.StringIO()
    try:
        with Path(os.devnull).open("w") as nowhere, redirect_stdout(said), redirect_stderr(said):
            os.dup2(2 if aloud else nowhere.fileno(), 1)
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))  # Bonmin leaves its own handler behind
