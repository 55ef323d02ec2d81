"""A mixed-integer linear program that grows row by row, and HiGHS on it."""

from collections.abc import Callable, Iterable
from math import inf
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array

from opfstudy.solvers.base import OUT_OF_TIME, Options, Outcome, verbose
from opfstudy.solvers.console import ctrl_c_stops
from opfstudy.solvers.highs_options import allow_thread_count, in_highs_spelling
from opfstudy.solvers.linear import Array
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

    def relax(self) -> None:
        self._columns = [(low, high, cost, False) for low, high, cost, _ in self._columns]

    def solve(
        self,
        *,
        seconds: float,
        gap: float,
        options: Options,
        start: dict[int, float],
        report: Callable[[float], None],
    ) -> Searched:
        """`start` gives some columns, and HiGHS completes it. `report` hears the bound as it rises."""
        highs, latest = highspy.Highs(), [-inf]
        allow_thread_count(options)
        settings = {"output_flag": verbose(), **DEFAULTS, "mip_rel_gap": gap, "time_limit": max(seconds, 1e-3)}
        for name, setting in {**settings, **in_highs_spelling(options)}.items():
            highs.setOptionValue(name, setting)
        highs.passModel(self._lp())
        if start:
            highs.setSolution(len(start), np.array(list(start), dtype=np.int32), np.array(list(start.values())))

        def note(event: Any) -> None:
            latest[0] = event.data_out.mip_dual_bound

        highs.cbMipInterrupt.subscribe(note)
        was_interrupted = _run(highs, lambda: report(*latest))
        if highs.getModelStatus() == _Status.kUnboundedOrInfeasible:
            return self._unbounded_or_infeasible(highs)
        outcome, info = _outcome(highs), highs.getInfo()
        has_point = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        bound = -inf
        if outcome.ending in ("optimal", "limit"):
            is_mixed = any(is_whole for *_, is_whole in self._columns)
            is_solved_lp = outcome.ending == "optimal" and not is_mixed
            bound = info.mip_dual_bound if is_mixed else info.objective_function_value if is_solved_lp else -inf
        x = np.array(highs.getSolution().col_value) if has_point else None
        found = Outcome(outcome.ending, outcome.detail, bound=bound)
        return Searched(found, x, nodes=max(info.mip_node_count, 0), was_interrupted=was_interrupted)

    def _unbounded_or_infeasible(self, highs: Any) -> Searched:
        """Without costs nothing is unbounded, so HiGHS can tell whether there is any point."""
        count = len(self._columns)
        highs.changeColsCost(count, np.arange(count, dtype=np.int32), np.zeros(count))
        was_interrupted = _run(highs, lambda: None)
        outcome = _outcome(highs)
        return Searched(UNBOUNDED if outcome.ending == "optimal" else outcome, None, 0, was_interrupted)

    def _lp(self) -> Any:
        lp, (rows, columns, weights) = highspy.HighsLp(), np.reshape(self._entries, (-1, 3)).T
        lp.num_row_, lp.num_col_, lp.offset_ = len(self._ranges), len(self._columns), self.offset
        lp.col_lower_, lp.col_upper_, lp.col_cost_, is_whole = np.array(self._columns, dtype=float).T.copy()
        lp.row_lower_, lp.row_upper_ = np.reshape(self._ranges, (-1, 2)).T.copy()
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kInteger if each else kinds.kContinuous for each in is_whole]
        matrix = csr_array((weights, (rows.astype(int), columns.astype(int))), shape=(lp.num_row_, lp.num_col_))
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
