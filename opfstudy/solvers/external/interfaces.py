"""Pyomo's interfaces to solvers: finding one, and handing it a model, options and a time limit."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from math import ceil, inf
from typing import Any

from pyomo.common.log import LoggingIntercept
from pyomo.core import ConcreteModel, Suffix
from pyomo.opt import SolverFactory

from opfstudy.solvers.base import Options, Setting, SolverUnavailable, verbose
from opfstudy.solvers.console import cancel_highs, ctrl_c_stops, kept_off_stdout
from opfstudy.solvers.folder import in_empty_folder
from opfstudy.solvers.highs import in_highs_spelling
from opfstudy.solvers.options import in_words, shorter

LONGEST_TIME_LIMIT = 1e6  # seconds; a longer wait for a program overflows on some systems

_TIME_OPTIONS = {
    "ipopt": "max_cpu_time",
    "pounce": "max_cpu_time",
    "bonmin": "bonmin.time_limit",
    "gurobi": "TimeLimit",
    "gurobi_direct": "TimeLimit",
    "cplex_direct": "timelimit",
    "xpress": "maxtime",
    "xpress_direct": "maxtime",
    "mosek": "dparam.optimizer_max_time",
    "mosek_direct": "dparam.optimizer_max_time",
}
"""These interfaces do not pass Pyomo's `timelimit` on. At most they kill the program, and its point is lost."""
_WITH_NO_DUALS = ("scip_direct", "scip_persistent")  # their interfaces fail if a model asks for any
_INTEGER_SECONDS = ("glpk", "xpress", "xpress_direct")
_MILP_OPTIONS: dict[
    str, tuple[str, Options]
] = {  # by the start of a solver's name: its gap, and tolerances like HiGHS's
    "gurobi": ("MIPGap", {"MIPGapAbs": 0.0, "FeasibilityTol": 1e-8, "IntFeasTol": 1e-8}),
    "scip": ("limits/gap", {"numerics/feastol": 1e-8}),
    "cplex": ("mip_tolerances_mipgap", {}),
    "xpress": ("miprelstop", {}),
    "cbc": ("ratioGap", {}),
    "glpk": ("mipgap", {}),
    "highs": ("mip_rel_gap", {"mip_feasibility_tolerance": 1e-8}),
}


_NO_PRESOLVE: Options = {"presolving/maxrounds": 0}  # the presolve of SCIP 10 can leave a binary at a fraction


def milp_options(name: str, gap: float) -> Options:
    for start, (gap_option, tolerances) in _MILP_OPTIONS.items():
        if name.removeprefix("appsi_").startswith(start):
            return {**tolerances, gap_option: min(gap, 1.0)}
    return {}


def integrality_retry_options(name: str) -> Options:
    """Options for a second try, after a solve that left an integer variable fractional."""
    return _NO_PRESOLVE if name.startswith("scip") else {}


def find(name: str) -> Any:
    """A fresh object of Pyomo's solver of that name. A package `pyomo_NAME` gets the chance to register it."""
    import_module("pyomo.environ")
    with LoggingIntercept(module="pyomo"):
        try:
            if name not in SolverFactory and name.isidentifier() and find_spec(f"pyomo_{name}"):
                import_module(f"pyomo_{name}")
            solver = SolverFactory(name)
            available = solver.available(exception_flag=False)
        except Exception as error:
            raise SolverUnavailable(f"Pyomo cannot start the solver '{name}': {error}") from None
    if not available:
        raise SolverUnavailable(
            f"Pyomo finds no solver '{name}' on this machine; install it, or use the built-in 'ipopt'"
        )
    return solver


def run(name: str, model: ConcreteModel, options: Options, seconds: float) -> Any:
    """Pyomo's results. Each solve has a solver object of its own, since a kept one can hold an older model."""
    solver, settings = find(name), _spelled(name, options)
    writer = getattr(getattr(solver, "config", None), "writer_config", {})
    if "linear_presolve" in writer:
        writer["linear_presolve"] = False  # it takes rows out of the model, and the duals are then not the model's
    limit = {}
    if seconds < inf:
        seconds = min(seconds, LONGEST_TIME_LIMIT)
        if name in _TIME_OPTIONS:
            seconds = shorter(seconds, settings.get(_TIME_OPTIONS[name]))
        limit["timelimit"] = ceil(seconds) if name in _INTEGER_SECONDS else seconds
        if name in _TIME_OPTIONS:
            settings[_TIME_OPTIONS[name]] = limit["timelimit"]
    hears_ctrl_c = ctrl_c_stops(partial(cancel_highs, solver)) if name.endswith("highs") else nullcontext()
    duals = _without_duals(model) if name in _WITH_NO_DUALS else nullcontext()
    with in_empty_folder(settings) as with_full_paths, kept_off_stdout(verbose()), hears_ctrl_c, duals:
        results = solver.solve(model, options=with_full_paths, load_solutions=False, tee=verbose(), **limit)
    if str(results.solver.termination_condition) == "userInterrupt":  # the solver has heard Ctrl-C in our place
        raise KeyboardInterrupt
    return results


@contextmanager
def _without_duals(model: ConcreteModel) -> Iterator[None]:
    suffixes = [each for each in model.component_objects(Suffix) if each.import_enabled()]
    for suffix in suffixes:
        suffix.direction = Suffix.LOCAL
    try:
        yield
    finally:
        for suffix in suffixes:
            suffix.direction = Suffix.IMPORT


def _spelled(name: str, options: Options) -> dict[str, Setting]:
    if name == "appsi_highs":
        return in_highs_spelling(options)
    if name.removeprefix("appsi_").startswith(("gurobi", "cplex", "xpress", "mosek")):  # their switches are 0 and 1
        return {key: int(setting) if isinstance(setting, bool) else setting for key, setting in options.items()}
    if name.startswith("scip_"):
        return dict(options)
    if name in ("cbc", "appsi_cbc"):
        return in_words(options, true="on", false="off")
    return in_words(options)
