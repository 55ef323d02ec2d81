"""A mixed-integer linear program that grows row by row, and HiGHS on it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array

from opfstudy.solvers.base import OUT_OF_TIME, Options, Outcome
from opfstudy.solvers.console import ctrl_c_stops
from opfstudy.solvers.highs_options import in_highs_spelling, new_highs
from opfstudy.solvers.linear import Array
from opfstudy.solvers.options import shorter
from opfstudy.solvers.scaling import Scales, scales_of
from opfstudy.solvers.unbounded import UNBOUNDED

Terms = Iterable[tuple[int, float]]
"""Columns with their coefficients."""

DEFAULTS: Options = {
    "mip_feasibility_tolerance": 1e-8,
    "mip_abs_gap": 0.0,
    # Restarts and searches within the search take two thirds of the time of a proof, and shorten none.
    "mip_allow_restart": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_IN_MONEY = ("mip_abs_gap", "objective_bound", "objective_target")
ROUNDING = 1e-12  # a scaled coefficient below this is what is left of a zero, and would mislead a presolve
PULSE = 0.2  # seconds between two reports of a search

_Status = highspy.HighsModelStatus
_ENDINGS = {
    _Status.kOptimal: Outcome("optimal", "closed its gap"),
    _Status.kInfeasible: Outcome("infeasible", "proved the problem infeasible"),
    _Status.kUnbounded: UNBOUNDED,
    _Status.kTimeLimit: OUT_OF_TIME,
    _Status.kSolutionLimit: Outcome("limit", "reached a limit among its options"),
    _Status.kInterrupt: Outcome("limit", "was interrupted"),
}


class Searched(NamedTuple):
    outcome: Outcome  # with the bound
    x: Array | None
    nodes: int
    was_interrupted: bool


class Arrays(NamedTuple):
    """A MILP as a solver takes it."""

    matrix: csr_array
    bounds: Array  # by end and column
    limits: Array  # by end and row
    costs: Array
    offset: float
    is_integer: NDArray[np.bool_]

    def scaled(self, scales: Scales) -> "Arrays":
        matrix = csr_array(diags_array(1 / scales.rows) @ self.matrix @ diags_array(scales.columns))
        matrix.data[abs(matrix.data) < ROUNDING] = 0.0
        matrix.eliminate_zeros()
        costs, offset = self.costs * scales.columns / scales.objective, self.offset / scales.objective
        return Arrays(matrix, self.bounds / scales.columns, self.limits / scales.rows, costs, offset, self.is_integer)


class Milp:
    def __init__(self) -> None:
        self.offset = 0.0
        self._columns: list[tuple[float, float, float, bool]] = []
        self._ranges: list[tuple[float, float]] = []
        self._entries: list[tuple[int, int, float]] = []

    def column(self, low: float = -inf, high: float = inf, *, cost: float = 0.0, is_whole: bool = False) -> int:
        self._columns.append((low, high, cost, is_whole))
        return len(self._columns) - 1

    def row(self, terms: Terms, low: float = -inf, high: float = inf) -> None:
        self._entries += [(len(self._ranges), column, weight) for column, weight in terms]
        self._ranges.append((low, high))

    @property
    def row_count(self) -> int:
        return len(self._ranges)

    def copy(self) -> "Milp":
        other = Milp()
        other.offset = self.offset
        other._columns, other._ranges, other._entries = self._columns.copy(), self._ranges.copy(), self._entries.copy()
        return other

    def rows(self, entries: Iterable[tuple[int, int, float]], ranges: Iterable[tuple[float, float]]) -> None:
        """Many rows at once. Each entry has its row among these, its column and its coefficient."""
        first = len(self._ranges)
        self._entries += [(first + row, column, weight) for row, column, weight in entries]
        self._ranges += ranges

    def make_whole(self, columns: Iterable[int]) -> None:
        for n in columns:
            self._columns[n] = *self._columns[n][:3], True

    def fix(self, values: dict[int, float]) -> None:
        for n, value in values.items():
            self._columns[n] = value, value, *self._columns[n][2:]

    def relaxed(self) -> "Milp":
        other = self.copy()
        other._columns = [(low, high, cost, False) for low, high, cost, _ in self._columns]
        return other

    def arrays(self) -> Arrays:
        rows, columns, weights = np.reshape(self._entries, (-1, 3)).T
        low, high, costs, is_whole = np.array(self._columns, dtype=float).T.copy()
        shape, limits = (len(self._ranges), len(self._columns)), np.reshape(self._ranges, (-1, 2)).T.copy()
        matrix = csr_array((weights, (rows.astype(int), columns.astype(int))), shape=shape)
        matrix.eliminate_zeros()
        return Arrays(matrix, np.array([low, high]), limits, costs, self.offset, is_whole > 0)

    def roles(self) -> list[object]:
        """By column, all that the program says of it. Two columns with one role can change places."""
        matrix = self.arrays().matrix.tocsc()
        entries = (slice(first, last) for first, last in pairwise(matrix.indptr.tolist()))
        return [
            (column, matrix.indices[own].tobytes(), matrix.data[own].tobytes())
            for column, own in zip(self._columns, entries, strict=True)
        ]

    def solve(
        self,
        *,
        seconds: float,
        gap: float,
        options: Options,
        start: Mapping[int, float] = {},
        report: Callable[[float], None] = lambda _: None,
        solver: str = "",
        own_options: Options | None = None,
    ) -> Searched:
        """By HiGHS, or by the `solver` that Pyomo knows under this name. Either gets the program scaled.

        `start` gives some columns, and HiGHS completes it. `report` hears the bound as it rises. `options` are for
        HiGHS, and `own_options` are the user's, for whichever solver it is.
        """
        plain, own_options = self.arrays(), own_options or {}
        scales = scales_of(plain.matrix.tocoo(), plain.bounds, plain.limits, plain.costs, plain.is_integer)
        if solver:
            from opfstudy.solvers.external_milp import solve_by  # imports all of Pyomo's plug-ins

            outcome, x = solve_by(solver, plain.scaled(scales), seconds=seconds, gap=gap, options=own_options)
            found = Searched(outcome, x, nodes=0, was_interrupted=False)
        else:
            settings = in_highs_spelling({**options, **own_options})
            in_money = {name: float(settings[name]) / scales.objective for name in _IN_MONEY if name in settings}
            seconds = max(shorter(seconds, settings.get("time_limit")), 1e-3)
            highs = new_highs({**DEFAULTS, "mip_rel_gap": gap, **settings, **in_money, "time_limit": seconds})
            own_start = {n: value / scales.columns[n] for n, value in start.items()}
            found = _by_highs(highs, plain.scaled(scales), own_start, lambda bound: report(bound * scales.objective))
        bound = -inf if found.outcome.bound is None else found.outcome.bound * scales.objective
        x = None if found.x is None else found.x * scales.columns
        return found._replace(outcome=replace(found.outcome, bound=bound), x=x)


def _by_highs(highs: Any, milp: Arrays, start: dict[int, float], report: Callable[[float], None]) -> Searched:
    highs.passModel(_lp(milp))
    if start:
        highs.setSolution(len(start), np.array(list(start), dtype=np.int32), np.array(list(start.values())))
    latest = [-inf]

    def note(event: Any) -> None:
        latest[0] = event.data_out.mip_dual_bound

    highs.cbMipInterrupt.subscribe(note)
    was_interrupted = _run(highs, lambda: report(*latest))
    if highs.getModelStatus() == _Status.kUnboundedOrInfeasible:
        return _unbounded_or_infeasible(highs, len(milp.costs))
    outcome, info, bound = _outcome(highs), highs.getInfo(), -inf
    if milp.is_integer.any() and outcome.ending in ("optimal", "limit"):
        bound = info.mip_dual_bound
    elif outcome.ending == "optimal":
        bound = info.objective_function_value
    has_point = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    x = np.array(highs.getSolution().col_value) if has_point else None
    return Searched(replace(outcome, bound=bound), x, max(info.mip_node_count, 0), was_interrupted)


def _unbounded_or_infeasible(highs: Any, columns: int) -> Searched:
    """Without costs nothing is unbounded, so HiGHS can tell whether there is any point."""
    highs.changeColsCost(columns, np.arange(columns, dtype=np.int32), np.zeros(columns))
    was_interrupted = _run(highs, lambda: None)
    outcome = _outcome(highs)
    return Searched(UNBOUNDED if outcome.ending == "optimal" else outcome, None, 0, was_interrupted)


def _lp(milp: Arrays) -> Any:
    lp, matrix, kinds = highspy.HighsLp(), milp.matrix, highspy.HighsVarType
    (lp.num_row_, lp.num_col_), lp.offset_, lp.col_cost_ = matrix.shape, milp.offset, milp.costs
    (lp.col_lower_, lp.col_upper_), (lp.row_lower_, lp.row_upper_) = milp.bounds, milp.limits
    lp.integrality_ = [kinds.kInteger if each else kinds.kContinuous for each in milp.is_integer]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    return lp


def _outcome(highs: Any) -> Outcome:
    status = highs.getModelStatus()
    return _ENDINGS.get(status, Outcome("stalled", f"stopped with '{highs.modelStatusToString(status)}'"))


def _run(highs: Any, pulse: Callable[[], None]) -> bool:
    """HiGHS works in a thread, so that this one hears Ctrl-C. Returns whether it did."""
    highs.HandleUserInterrupt = True
    try:
        with ctrl_c_stops(highs.cancelSolve):
            thread = highs.startSolve()
            while thread.is_alive():
                thread.join(PULSE)
                pulse()
    except KeyboardInterrupt:
        highs.cancelSolve()
        highs.wait()
        return True
    return False
