"""Bonmin's MINLP branch and bound in this process, from the CasADi wheel. On a nonconvex model it is a heuristic."""

import io
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import replace
from math import inf
from typing import Any

import casadi as ca
from pyomo.core import ConcreteModel

from opfstudy.solvers.base import OUT_OF_TIME, OptionRefused, Options, SolverResult, forget_duals, verbose
from opfstudy.solvers.compiler.compiled import Compiled
from opfstudy.solvers.console import kept_off_stdout
from opfstudy.solvers.folder import in_empty_folder
from opfstudy.solvers.ipopt import DEFAULTS, QUIET, Ipopt
from opfstudy.solvers.options import BONMIN_PREFIX, for_ipopt, in_words, shorter, shown
from opfstudy.solvers.stopwatch import Stopwatch

_BONMIN_DEFAULTS: Options = {
    "algorithm": "B-BB",
    "bb_log_level": 0,
    "nlp_log_level": 0,
    "nlp_failure_behavior": "fathom",
    # Bonmin's usual dive ends in an integer program that may take 60 s, whatever the time limit is.
    "heuristic_dive_MIP_fractional": "no",
    "heuristic_dive_fractional": "yes",
}


class Bonmin:
    def __init__(self, model: ConcreteModel, options: Options) -> None:
        self._compiled, self._options = Compiled(model), options

    @staticmethod
    def probe(options: Options) -> None:
        x = ca.SX.sym("x")
        for name, setting in options.items():
            try:
                with in_empty_folder(_with_defaults({"time_limit": 1, name: setting})) as with_full_paths, _silenced():
                    settings = {**QUIET, "discrete": [True], "bonmin": with_full_paths}
                    toy = ca.nlpsol("toy", "bonmin", {"x": x, "f": (x - 1) ** 2, "g": x**2}, settings)
                    toy(lbx=0, ubx=1, ubg=2)
            except RuntimeError:
                raise OptionRefused(f"Bonmin refuses {shown(name, setting)}") from None

    def solve(self, seconds: float = inf, warm_start: Any = None) -> SolverResult:
        seconds = shorter(seconds, self._options.get(f"{BONMIN_PREFIX}time_limit"))
        forget_duals(self._compiled.model)
        if seconds <= 0:
            return OUT_OF_TIME
        deadline = time.monotonic() + seconds
        arguments = self._compiled.arguments()
        stopwatch = Stopwatch(self._compiled, arguments, deadline)
        status, answer = self._search(arguments, stopwatch, seconds)
        if status == "USER_INTERRUPT":
            raise KeyboardInterrupt
        if time.monotonic() >= deadline:
            result = OUT_OF_TIME
        elif status == "SUCCESS" and answer:
            result = SolverResult("optimal", "finished its search")
        elif status == "LIMIT_EXCEEDED":
            result = SolverResult("limit", "reached its time or node limit")
        else:
            result = self._explain_failure(status, saw_feasible_point=stopwatch.best is not None, deadline=deadline)
            answer = None
        if answer is None:
            answer = stopwatch.best
        if answer is None or result.termination == "unbounded":
            return result
        return replace(result, objective=self._compiled.store(answer, arguments, duals=False))

    def _search(
        self, arguments: dict[str, Any], stopwatch: Stopwatch, seconds: float
    ) -> tuple[str, dict[str, ca.DM] | None]:
        """Bonmin's return status, and its point if it has one. New options need a new solver object."""
        compiled = self._compiled
        settings = {
            **QUIET,
            **compiled.derivatives,
            "jac_g": stopwatch.watched_jacobian(),
            "calc_multipliers": False,
            "discrete": [not variable.is_continuous() for variable in compiled.variables],
        }
        limit = min(seconds, 1e9)  # for the parts of a search that ask for no Jacobian
        options = {"max_cpu_time": limit, **_with_defaults(self._options), "time_limit": limit}
        try:
            with in_empty_folder(options) as with_full_paths, _silenced(echo=verbose()):
                solver = ca.nlpsol("bonmin", "bonmin", compiled.nlp, settings | {"bonmin": with_full_paths})
                answer = solver(**arguments)
        except RuntimeError:
            return "MINLP_ERROR", None
        has_point = abs(float(answer["f"])) < 1e49
        return solver.stats()["return_status"], answer if has_point else None

    def _explain_failure(self, status: str, saw_feasible_point: bool, deadline: float) -> SolverResult:
        """Classify a failure by the NLP relaxation.

        Bonmin drops each node that Ipopt cannot solve, and may then say infeasible.
        """
        ipopt = Ipopt(self._compiled.model, for_ipopt(self._options), relax_integers=True)
        relaxed = ipopt.solve(deadline - time.monotonic())
        forget_duals(self._compiled.model)
        if relaxed.termination not in ("optimal", "infeasible"):
            return SolverResult(relaxed.termination, f"gave up, and Ipopt {relaxed.detail} with the integers relaxed")
        if status == "INFEASIBLE" and not saw_feasible_point:
            return SolverResult("infeasible", "found no integer point")
        if status == "MINLP_ERROR":
            return SolverResult("error", "broke off with an error")
        return SolverResult("stalled", "stalled before the end of its search")


def _with_defaults(options: Options) -> Options:
    ipopt_defaults = {name: setting for name, setting in DEFAULTS.items() if name != "option_file_name"}
    unprefixed = {name.removeprefix(BONMIN_PREFIX): setting for name, setting in in_words(options).items()}
    return {**ipopt_defaults, **_BONMIN_DEFAULTS, **unprefixed}


@contextmanager
def _silenced(echo: bool = False) -> Iterator[None]:
    """Redirect Bonmin's output.

    Bonmin prints whatever its log levels are, partly past Python, and standard output is for tables.
    """
    target = sys.stderr if echo else io.StringIO()
    try:
        with kept_off_stdout(echo), redirect_stdout(target), redirect_stderr(target):
            yield
    finally:
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))  # Bonmin leaves its own handler behind
