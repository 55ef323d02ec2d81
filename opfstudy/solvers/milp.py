"""A mixed-integer linear program (MILP) that grows row by row, and its solve."""

from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from opfstudy.solvers.base import Options, SolverResult
from opfstudy.solvers.compiler.linear import Array, LinearProgram
from opfstudy.solvers.highs import Highs
from opfstudy.solvers.scaling import scales_of

Terms = Iterable[tuple[int, float]]
"""Columns with their coefficients."""

DEFAULTS: Options = {
    "mip_feasibility_tolerance": 1e-8,
    "mip_abs_gap": 0.0,
    # Restarts and sub-MIP heuristics take two thirds of the time of a proof, and shorten none.
    "mip_allow_restart": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_IN_OBJECTIVE_UNITS = ("mip_abs_gap", "objective_bound", "objective_target")


class MilpResult(NamedTuple):
    result: SolverResult
    x: Array | None
    bound: float  # the dual bound: inf if it is infeasible, and -inf if nothing is known
    nodes: int
    basis: Any = None  # of an LP that HiGHS solved


class SearchInterrupted(KeyboardInterrupt):
    """Ctrl-C during a MILP, with how far it had come."""

    def __init__(self, found: MilpResult) -> None:
        self.found = found


class Milp:
    def __init__(self) -> None:
        self.offset = 0.0
        self._columns: list[tuple[float, float, float, bool]] = []
        self._ranges: list[tuple[float, float]] = []
        self._entries: list[tuple[int, int, float]] = []

    def column(self, low: float = -inf, high: float = inf, *, cost: float = 0.0, is_integer: bool = False) -> int:
        self._columns.append((low, high, cost, is_integer))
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

    def make_integer(self, columns: Iterable[int]) -> None:
        for n in columns:
            self._columns[n] = *self._columns[n][:3], True

    def fix(self, values: dict[int, float]) -> None:
        for n, value in values.items():
            self._columns[n] = value, value, *self._columns[n][2:]

    def relaxed(self) -> "Milp":
        other = self.copy()
        other._columns = [(low, high, cost, False) for low, high, cost, _ in self._columns]
        return other

    def arrays(self) -> LinearProgram:
        rows, columns, weights = np.reshape(self._entries, (-1, 3)).T
        low, high, costs, is_integer = np.reshape(self._columns, (-1, 4)).T.astype(float, order="C")
        shape, limits = (len(self._ranges), len(self._columns)), np.reshape(self._ranges, (-1, 2)).T.copy()
        matrix = csr_array((weights, (rows.astype(int), columns.astype(int))), shape=shape)
        matrix.eliminate_zeros()
        return LinearProgram(matrix, np.array([low, high]), limits, costs, self.offset, np.flatnonzero(is_integer))

    def column_signatures(self) -> list[object]:
        """Each column's bounds, cost, type and coefficients. Columns with equal signatures are interchangeable."""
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
        basis: Any = None,
        report: Callable[[float], None] = lambda _: None,
        solver: str = "",
        own_options: Options | None = None,
    ) -> MilpResult:
        """Solve by HiGHS, or by the `solver` that Pyomo knows under this name. Either gets the program scaled.

        `start` is a MIP start, which HiGHS completes. An LP starts from the `basis` that it had before its last rows
        were added. `report` gets the dual bound as it rises. `options` are for HiGHS, and `own_options` are the user's,
        for whichever solver it is.
        """
        plain, own_options = self.arrays(), own_options or {}
        scales = scales_of(plain)

        def unscaled(result: SolverResult, x: Array | None, nodes: int = 0) -> MilpResult:
            bound = result.objective if result.termination == "optimal" and not len(plain.integers) else result.bound
            bound = inf if result.termination == "infeasible" else -inf if bound is None else bound * scales.objective
            return MilpResult(
                SolverResult(result.termination, result.detail), x if x is None else x * scales.columns, bound, nodes
            )

        if solver:
            from opfstudy.solvers.external.milp import solve_by  # imports all of Pyomo's plug-ins

            return unscaled(*solve_by(solver, scales.applied(plain), seconds=seconds, gap=gap, options=own_options))
        settings = {**DEFAULTS, "mip_rel_gap": gap, **options, **own_options}
        settings |= {name: float(settings[name]) / scales.objective for name in _IN_OBJECTIVE_UNITS if name in settings}
        highs = Highs(settings, seconds).load(scales.applied(plain))
        highs.start_from({n: value / scales.columns[n] for n, value in start.items()})
        if basis:
            highs.start_from_basis(basis)
        highs.report_bounds(lambda bound: report(bound * scales.objective))

        def found(result: SolverResult) -> MilpResult:
            return unscaled(result, None if result.objective is None else highs.x, highs.nodes)._replace(
                basis=highs.basis
            )

        try:
            return found(highs.run())
        except KeyboardInterrupt:
            raise SearchInterrupted(found(highs.result())) from None
