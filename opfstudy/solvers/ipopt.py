"""The interior-point NLP solver Ipopt, in this process, from the CasADi wheel."""

import io
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import replace
from functools import cached_property
from math import inf, isfinite
from typing import Any, NamedTuple, Protocol, Self

import casadi as ca
import numpy as np
from pyomo.core import ConcreteModel

from opfstudy.solvers.base import OUT_OF_TIME, OptionRefused, Options, SolverResult, verbose
from opfstudy.solvers.compiler.compiled import Arguments, Compiled, rhs_scale, with_no_objective
from opfstudy.solvers.console import ctrl_c_stops
from opfstudy.solvers.options import in_words, shown
from opfstudy.solvers.unbounded import HUGE, fell_far, unbounded_or_infeasible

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
    "max_iter": 100,  # a warm start that takes longer is no quicker than a cold one
}

MEHROTRA: Options = {"mu_oracle": "probing", "corrector_type": "affine", "skip_corr_if_neg_curv": "no"}
"""Mehrotra's predictor and corrector, for the adaptive rule. A solve that uses them needs another to fall back on."""

PENALTY_SCALING: Options = {"obj_scaling_factor": 100.0}
"""Ipopt scales an objective by its steepest term. If that is a penalty, the rest would be solved too roughly."""

QUIET = {
    "print_time": False,
    "show_eval_warnings": False,
    "inputs_check": False,
    "calc_lam_p": False,
    "no_nlp_grad": True,
}

_TERMINATIONS = {
    "Solve_Succeeded": SolverResult("optimal", "converged"),
    "Solved_To_Acceptable_Level": SolverResult("optimal", "converged to its acceptable tolerance"),
    "Feasible_Point_Found": SolverResult("optimal", "solved the equations, which leave no freedom"),
    "Infeasible_Problem_Detected": SolverResult("infeasible", "converged to a point of local infeasibility"),
    "Maximum_Iterations_Exceeded": SolverResult("limit", "reached its iteration limit"),
    "Maximum_CpuTime_Exceeded": SolverResult("limit", "reached its time limit"),
    "Maximum_WallTime_Exceeded": SolverResult("limit", "reached its time limit"),
    "User_Requested_Stop": OUT_OF_TIME,
    "Search_Direction_Becomes_Too_Small": SolverResult("stalled", "stalled, as its steps became too small"),
    "Restoration_Failed": SolverResult("stalled", "stalled while it tried to get back to a feasible point"),
    "Error_In_Step_Computation": SolverResult("stalled", "stalled, as it could not compute a step"),
    "Diverging_Iterates": SolverResult("stalled", "diverged"),
    "Invalid_Number_Detected": SolverResult("error", "met a value of the model that is infinite or not a number"),
    "Not_Enough_Degrees_Of_Freedom": SolverResult("error", "takes no model with more equations than free variables"),
    "Invalid_Problem_Definition": SolverResult("error", "takes no model with a lower limit above its upper limit"),
    "Insufficient_Memory": SolverResult("error", "ran out of memory"),
}


class WarmStart(NamedTuple):
    """The last point and its multipliers, with the objective's scale divided out."""

    x: ca.DM
    lam_x: ca.DM
    lam_g: ca.DM


class NlpProgram(Protocol):
    """A compiled model, which holds the numbers of the next solve and takes its answer."""

    nlp: dict[str, ca.MX]
    derivatives: dict[str, ca.Function]

    def arguments(self) -> Arguments: ...

    def store(self, answer: dict[str, ca.DM], arguments: Arguments, duals: bool) -> float: ...

    def forget_duals(self) -> None: ...


class NlpSolver:
    """Solves a compiled program as often as asked."""

    def __init__(self, program: NlpProgram, options: Options, warm: Options = WARM) -> None:
        self._compiled, self._options, self._warm_options = program, in_words(options), warm
        self._stop = _StopCallback()

    @cached_property
    def _cold(self) -> ca.Function:
        return self._make_solver(DEFAULTS)

    def _make_solver(self, defaults: Options) -> ca.Function:
        options = self._options
        if (size := rhs_scale(self._compiled.arguments())) < 1:  # the barrier and the widened bounds must be as small
            scale = float(options.get("obj_scaling_factor", 1.0)) / size
            options = {"bound_relax_factor": 1e-9 * size, **options, "obj_scaling_factor": scale}
        settings = {
            **QUIET,
            "ipopt": {**defaults, "print_level": 5 if verbose() else 0, **options},
            "iteration_callback": self._stop,
        }
        return ca.nlpsol("ipopt", "ipopt", self._compiled.nlp, settings | self._compiled.derivatives)

    @cached_property
    def _warm(self) -> ca.Function:
        return self._make_solver({**DEFAULTS, **self._warm_options})

    def ready(self, warm: bool) -> Self:
        """Set Ipopt up for a warm or a cold start now, and not in the first solve."""
        _ = self._warm if warm else self._cold
        return self

    @staticmethod
    def probe(options: Options) -> None:
        """Try the options on a toy problem, so that a bad one is found before any real work."""
        x = ca.SX.sym("x")
        for name, setting in options.items():
            with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()):
                try:
                    settings = {**QUIET, "ipopt": {**DEFAULTS, **in_words({name: setting})}}
                    toy = ca.nlpsol("toy", "ipopt", {"x": x, "f": (x - 1) ** 2}, settings)
                    toy()
                    cause = "this build lacks it" if toy.stats()["return_status"] == "Invalid_Option" else ""
                except RuntimeError as error:
                    unknown = "No such IPOPT option" in str(error)
                    cause = "there is no such option" if unknown else _valid_values(printed.getvalue())
            if cause:
                raise OptionRefused(f"Ipopt refuses {shown(name, setting)}: {cause}")

    def solve(self, seconds: float = inf, warm_start: Any = None) -> SolverResult:
        deadline = time.monotonic() + seconds
        arguments = self._compiled.arguments()
        scale = arguments["p"][-1]
        if warm_start:
            solver = self._warm
            warm = {"x0": warm_start.x, "lam_x0": warm_start.lam_x * scale, "lam_g0": warm_start.lam_g * scale}
        else:
            solver, warm = self._cold, {}
        self._compiled.forget_duals()
        result, answer = self._run(solver, arguments | warm, deadline)
        if result.termination == "error":
            return result
        if result.termination != "optimal" and self._diverged(answer, arguments):
            feasibility, _ = self._run(self._cold, with_no_objective(arguments), deadline)
            return replace(unbounded_or_infeasible(feasibility), iterations=result.iterations + feasibility.iterations)
        objective = self._compiled.store(answer, arguments, duals=result.termination == "optimal")
        warm_start = WarmStart(x=answer["x"], lam_x=answer["lam_x"] / scale, lam_g=answer["lam_g"] / scale)
        return replace(result, objective=objective if isfinite(objective) else None, warm_start=warm_start)

    def _run(
        self, solver: ca.Function, arguments: dict[str, Any], deadline: float
    ) -> tuple[SolverResult, dict[str, ca.DM]]:
        try:
            with self._stop.for_at_most(deadline - time.monotonic()):
                answer = solver(**arguments)
        except RuntimeError as error:
            reason = str(error).splitlines()[-1].split(": ", 1)[-1]  # CasADi puts its own source lines first
            return SolverResult("error", f"broke off with an error: {reason}"), {}
        stats = solver.stats()
        status = stats["return_status"]
        result = _TERMINATIONS.get(status, SolverResult("error", f"stopped with {status}"))
        return replace(result, iterations=stats.get("iter_count", 0)), answer

    def _diverged(self, answer: dict[str, ca.DM], arguments: dict[str, Any]) -> bool:
        """Whether a variable got huge where it has no bound, and took the objective with it."""
        x = answer["x"].full().ravel()
        bound_ahead = np.where(x > 0, arguments["ubx"], arguments["lbx"])
        if not np.any((abs(x) > HUGE) & np.isinf(bound_ahead)):
            return False
        before, _ = self._compiled.derivatives["grad_f"](arguments["x0"], arguments["p"])
        return fell_far(before=float(before), after=float(answer["f"]))


class Ipopt(NlpSolver):
    """Ipopt bound to a continuous Pyomo model, which is compiled once."""

    def __init__(self, model: ConcreteModel, options: Options, relax_integers: bool = False) -> None:
        compiled = Compiled(model)
        super().__init__(compiled, options)
        self.ready(warm=False)
        self._integers = [] if relax_integers else [x for x in compiled.variables if not x.is_continuous()]

    def solve(self, seconds: float = inf, warm_start: Any = None) -> SolverResult:
        if free := [variable.name for variable in self._integers if not variable.fixed]:
            raise ValueError(f"Ipopt would relax the integer variable {free[0]}")
        return super().solve(seconds, warm_start)


def _valid_values(help_text: str) -> str:
    if choices := re.findall(r"^\t(\S+)", help_text, re.MULTILINE):
        return f"it takes {', '.join(choices)}"
    return "the value is of the wrong type or out of range"


class _StopCallback(ca.Callback):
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

    def _note_interrupt(self) -> None:
        self._interrupted = True

    @contextmanager
    def for_at_most(self, seconds: float) -> Iterator[None]:
        self._deadline, self._interrupted = time.monotonic() + seconds, False
        with ctrl_c_stops(self._note_interrupt):
            yield
