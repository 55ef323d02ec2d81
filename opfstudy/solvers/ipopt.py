"""Ipopt in this process, from the CasADi wheel."""

import io
import re
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from functools import cached_property
from math import inf
from typing import Any

import casadi as ca
from pyomo.core import ConcreteModel

from opfstudy.solvers.base import Ending, Options, Outcome, SolverUnavailable, verbose
from opfstudy.solvers.compiled import Compiled

DEFAULTS: Options = {
    "print_level": 0,
    "sb": "yes",
    "option_file_name": "",  # an ipopt.opt in the working folder must not change a study unseen
    "max_iter": 1000,
    "tol": 1e-8,
    "constr_viol_tol": 1e-7,
    "acceptable_constr_viol_tol": 1e-7,
    "bound_relax_factor": 1e-9,
    # Together these about halve the time of an iteration on networks of thousands of buses.
    "mumps_pivot_order": 0,  # approximate minimum degree
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "mumps_mem_percent": 20,  # Ipopt asks for more when it needs to
    "min_refinement_steps": 0,  # a step is still refined whenever its residual is too large
}

WARM: Options = {
    "warm_start_init_point": "yes",
    "mu_strategy": "adaptive",
    "warm_start_bound_push": 1e-3,
    "warm_start_mult_bound_push": 1e-3,
    "max_iter": 100,  # a warm start that takes longer has lost its point
}

QUIET = {
    "print_time": False,
    "show_eval_warnings": False,
    "inputs_check": False,
    "calc_lam_p": False,
    "no_nlp_grad": True,
}

_ENDINGS: dict[str, tuple[Ending, str]] = {
    "Solve_Succeeded": ("optimal", "converged"),
    "Solved_To_Acceptable_Level": ("optimal", "converged to its acceptable tolerance"),
    "Feasible_Point_Found": ("optimal", "solved the equations, which leave no freedom"),
    "Infeasible_Problem_Detected": ("infeasible", "converged to a point of local infeasibility"),
    "Maximum_Iterations_Exceeded": ("limit", "reached its iteration limit"),
    "Maximum_CpuTime_Exceeded": ("limit", "reached its time limit"),
    "Maximum_WallTime_Exceeded": ("limit", "reached its time limit"),
    "User_Requested_Stop": ("limit", "reached the time limit"),
    "Diverging_Iterates": ("error", "diverged, as it does when the objective is unbounded"),
}


class Ipopt:
    """Compiles a continuous model once, and solves it as often as asked."""

    def __init__(self, model: ConcreteModel, options: Options) -> None:
        self._compiled = Compiled(model)
        self._integers = [variable for variable in self._compiled.variables if not variable.is_continuous()]
        self._watch = _Watch()
        self._options = options
        self._cold = self._made(DEFAULTS)

    def _made(self, defaults: Options) -> ca.Function:
        settings = {
            **QUIET,
            "ipopt": {**defaults, "print_level": 5 * verbose(), **self._options},
            "iteration_callback": self._watch,
        }
        return ca.nlpsol("ipopt", "ipopt", self._compiled.nlp, settings | self._compiled.derivatives)

    @cached_property
    def _warm(self) -> ca.Function:
        return self._made({**DEFAULTS, **WARM})

    @staticmethod
    def probe(options: Options) -> None:
        """Try the options on a toy problem, so that a bad one is found before any real work."""
        x = ca.SX.sym("x")
        for name, setting in options.items():
            with redirect_stdout(io.StringIO()) as said, redirect_stderr(io.StringIO()):
                try:
                    settings = {**QUIET, "ipopt": {**DEFAULTS, name: setting}}
                    toy = ca.nlpsol("toy", "ipopt", {"x": x, "f": (x - 1) ** 2}, settings)
                    toy()
                    cause = "this build lacks it" if toy.stats()["return_status"] == "Invalid_Option" else ""
                except RuntimeError as error:
                    unknown = "No such IPOPT option" in str(error)
                    cause = "there is no such option" if unknown else _valid_values(said.getvalue())
            if cause:
                raise SolverUnavailable(f"Ipopt refuses '{name}: {setting}': {cause}")

    def solve(self, seconds: float = inf, memory: Any = None) -> Outcome:
        if free := [variable.name for variable in self._integers if not variable.fixed]:
            raise ValueError(f"Ipopt would relax the integer variable {free[0]}")
        arguments = self._compiled.arguments()
        solver, scale = self._warm if memory else self._cold, arguments["p"][-1]
        warm = {"x0": memory[0], "lam_x0": memory[1] * scale, "lam_g0": memory[2] * scale} if memory else {}
        with self._watch.for_at_most(seconds):
            answer = solver(**arguments | warm)
        objective = self._compiled.store(answer, arguments)
        memory = answer["x"], answer["lam_x"] / scale, answer["lam_g"] / scale
        stats = solver.stats()
        status = stats["return_status"]
        ending, detail = _ENDINGS.get(status, ("error", f"stopped with {status}"))
        return Outcome(ending, detail, stats.get("iter_count", 0), objective, memory)


def _valid_values(help_text: str) -> str:
    if choices := re.findall(r"^\t(\S+)", help_text, re.MULTILINE):
        return f"it takes {', '.join(choices)}"
    return "the value is of the wrong type or out of range"


class _Watch(ca.Callback):
    """Called after each iteration, to stop at a deadline or on Ctrl-C, which CasADi would swallow."""

    def __init__(self) -> None:
        super().__init__()
        self._deadline = inf
        self._interrupted = False
        self.construct("watch", {})

    def get_n_in(self) -> int:
        return ca.nlpsol_n_out()

    def get_sparsity_in(self, _: int) -> ca.Sparsity:
        return ca.Sparsity(0, 0)

    def eval(self, _: list[ca.DM]) -> list[int]:
        return [int(self._interrupted or time.monotonic() > self._deadline)]

    @contextmanager
    def for_at_most(self, seconds: float) -> Iterator[None]:
        self._deadline, self._interrupted = time.monotonic() + seconds, False
        usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if not usual or threading.current_thread() is not threading.main_thread():
            yield
            return
        signal.signal(signal.SIGINT, lambda *_: setattr(self, "_interrupted", True))
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        if self._interrupted:
            raise KeyboardInterrupt
