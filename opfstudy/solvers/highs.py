"""The one hand-over to HiGHS: linear, quadratic and mixed-integer programs, as arrays."""

import time
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from math import inf
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csc_array, csr_array

from opfstudy.solvers.base import INFEASIBLE, OUT_OF_TIME, OptionRefused, Options, Setting, SolverResult, verbose
from opfstudy.solvers.compiler.linear import Array, Indices, LinearProgram
from opfstudy.solvers.console import ctrl_c_stops, kept_off_stdout
from opfstudy.solvers.options import shorter, shown, truth
from opfstudy.solvers.unbounded import UNBOUNDED, unbounded_or_infeasible

TOLERANCE = 1e-9
TIGHT: Options = {"primal_feasibility_tolerance": TOLERANCE, "dual_feasibility_tolerance": TOLERANCE}
REPORT_INTERVAL = 0.2  # seconds between two reports of a search

_Status = highspy.HighsModelStatus
_TERMINATIONS = {
    _Status.kOptimal: SolverResult("optimal", "found the optimum"),
    _Status.kInfeasible: INFEASIBLE,
    _Status.kUnbounded: UNBOUNDED,
    _Status.kTimeLimit: OUT_OF_TIME,
    _Status.kIterationLimit: SolverResult("limit", "reached its iteration limit"),
    _Status.kSolutionLimit: SolverResult("limit", "reached its limit of nodes or solutions"),
    _Status.kObjectiveBound: SolverResult("limit", "reached the objective that its options ask for"),
    _Status.kObjectiveTarget: SolverResult("limit", "reached the objective that its options ask for"),
    _Status.kInterrupt: SolverResult("limit", "was interrupted"),
}


class Highs:
    """One program, which may be changed between runs. Each run starts from the last basis."""

    def __init__(self, options: Options, seconds: float = inf, *, is_long: bool = True) -> None:
        """`seconds` limits all runs together. Only a long solve listens for Ctrl-C, which slows each iteration."""
        if "threads" in options:  # HiGHS keeps one pool for the process, and refuses a solve that asks for another size
            highspy.Highs.resetGlobalScheduler(True)
        self.lp = highspy.Highs()
        self.lp.HandleUserInterrupt = is_long
        spelled = in_highs_spelling(options)
        self._own_limit = spelled.pop("time_limit", None)
        self.set_options({"output_flag": verbose(), **spelled})
        self.allow(seconds)
        self.iterations, self._has_integers = 0, False

    def allow(self, seconds: float) -> None:
        self._deadline = time.monotonic() + shorter(seconds, self._own_limit)

    def set_options(self, options: Options) -> None:
        for name, setting in options.items():
            self.lp.setOptionValue(name, setting)

    def load(self, program: LinearProgram) -> "Highs":
        self.add_columns(program.costs, program.bounds)
        self.add_rows(csr_array(program.matrix), program.limits)
        self.lp.changeObjectiveOffset(program.offset)
        self.make_integer(program.integers)
        return self

    def add_columns(self, costs: Array, bounds: Array) -> None:
        self.lp.addVars(len(costs), *bounds)
        self.set_costs(costs)

    def add_rows(self, matrix: csr_array, limits: Array) -> None:
        matrix.eliminate_zeros()
        self.lp.addRows(matrix.shape[0], *limits, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)

    def make_integer(self, columns: Indices) -> None:
        if len(columns):
            self.lp.changeColsIntegrality(len(columns), columns, np.full(len(columns), highspy.HighsVarType.kInteger))
            self._has_integers = True

    def set_costs(self, costs: Array) -> None:
        self.lp.changeColsCost(len(costs), np.arange(len(costs)), costs)

    def set_bounds(self, bounds: Array, columns: Indices | None = None) -> None:
        """By default of the first columns."""
        self.lp.changeColsBounds(bounds.shape[1], np.arange(bounds.shape[1]) if columns is None else columns, *bounds)

    def set_limits(self, limits: Array) -> None:
        for row, (low, high) in enumerate(limits.T.tolist()):
            self.lp.changeRowBounds(row, low, high)

    def set_hessian(self, lower: csc_array) -> None:
        """The lower triangle of Q. The objective gains x' Q x / 2."""
        triangular = highspy.HessianFormat.kTriangular
        self.lp.passHessian(lower.shape[0], lower.nnz, triangular, lower.indptr[:-1], lower.indices, lower.data)

    def start_from(self, values: Mapping[int, float]) -> None:
        """A MIP start: values for some columns, which HiGHS completes."""
        if values:
            self.lp.setSolution(len(values), np.array(list(values), dtype=np.int32), np.array(list(values.values())))

    def start_from_basis(self, basis: Any) -> None:
        """Start from the basis of an LP that had the first of these rows. The further rows begin as not binding."""
        rows, longer = basis.row_status, highspy.HighsBasis()
        longer.col_status = basis.col_status
        longer.row_status = rows + [highspy.HighsBasisStatus.kBasic] * (self.lp.getNumRow() - len(rows))
        longer.valid, longer.alien = True, False
        self.lp.setBasis(longer)

    def report_bounds(self, report: Callable[[float], None]) -> None:
        due = time.monotonic() + REPORT_INTERVAL

        def report_if_due(event: Any) -> None:
            nonlocal due
            if time.monotonic() > due:
                due = time.monotonic() + REPORT_INTERVAL
                report(event.data_out.mip_dual_bound)

        self.lp.cbMipInterrupt.subscribe(report_if_due)

    def run(self) -> SolverResult:
        """Solve. After Ctrl-C, `result` and `x` still tell how far it came."""
        if (seconds := self._deadline - time.monotonic()) <= 0:
            return OUT_OF_TIME
        if seconds < inf:  # HiGHS holds the limit of an LP against all the time that it has spent on the program
            self.lp.setOptionValue("time_limit", seconds + (0.0 if self._has_integers else self.lp.getRunTime()))
        may_print = self.lp.HandleUserInterrupt or verbose()
        with kept_off_stdout(verbose()) if may_print else nullcontext(), ctrl_c_stops(self.lp.cancelSolve):
            self.lp.run()
        self.iterations += max(self.lp.getInfoValue("simplex_iteration_count")[1], 0)
        if self.lp.getModelStatus() != _Status.kUnboundedOrInfeasible:
            return self.result()
        if not (costs := np.array(self.lp.getLp().col_cost_)).any():
            return INFEASIBLE
        self.set_costs(0 * costs)
        feasibility = self.run()
        self.set_costs(costs)
        return unbounded_or_infeasible(feasibility)

    def result(self) -> SolverResult:
        """The termination, with the objective if there is a point, and the dual bound of a MILP."""
        status = self.lp.getModelStatus()
        if status == _Status.kModelEmpty:  # with no variables, it is feasible if zero lies within each row
            rows = self.lp.getLp()
            is_met = max(rows.row_lower_, default=0) <= TOLERANCE and min(rows.row_upper_, default=0) >= -TOLERANCE
            return replace(_TERMINATIONS[_Status.kOptimal], objective=rows.offset_) if is_met else INFEASIBLE
        result = _TERMINATIONS.get(status) or SolverResult(
            "stalled", f"stopped with '{self.lp.modelStatusToString(status)}'"
        )
        if result.termination not in ("optimal", "limit"):
            return result
        is_feasible = self.lp.getInfoValue("primal_solution_status")[1] == int(highspy.kSolutionStatusFeasible)
        objective = self.lp.getObjectiveValue() if is_feasible or result.termination == "optimal" else None
        bound = self.lp.getInfoValue("mip_dual_bound")[1] if self._has_integers else None
        return SolverResult(result.termination, result.detail, self.iterations, objective, bound=bound)

    @property
    def x(self) -> Array:
        return np.array(self.lp.getSolution().col_value)

    @property
    def duals(self) -> Array:
        return np.array(self.lp.getSolution().row_dual)

    @property
    def reduced_costs(self) -> Array:
        return np.array(self.lp.getSolution().col_dual)

    @property
    def basis(self) -> Any:
        """The basis at which an LP ended, if there is one."""
        return basis if not self._has_integers and (basis := self.lp.getBasis()).valid else None

    @property
    def nodes(self) -> int:
        return max(int(self.lp.getInfoValue("mip_node_count")[1]), 0)


def probe(options: Options) -> None:
    for name, setting in in_highs_spelling(options).items():
        if _silent().setOptionValue(name, setting) == highspy.HighsStatus.kError:
            raise OptionRefused(f"HiGHS refuses {shown(name, options[name])}: no such option, or no such value")


def in_highs_spelling(options: Options) -> dict[str, Setting]:
    """The options as HiGHS spells them.

    Some of HiGHS's switches take true and false, and others, such as `presolve`, the words on and off.
    """
    spelled = dict(options)
    for name, setting in options.items():
        if (is_on := truth(setting)) is not None:
            takes_a_bool = _silent().getOptionType(name)[1] == highspy.HighsOptionType.kBool
            spelled[name] = is_on if takes_a_bool else "on" if is_on else "off"
    return spelled


def _silent() -> Any:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    return solver
