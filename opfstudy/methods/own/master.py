"""The master problem of a user's model: its linear rows and integers, and tangent cuts for its quadratic objective."""

from collections.abc import Callable

import numpy as np
from pyomo.core import ConcreteModel

from opfstudy.methods.search.incumbent import Bound, Incumbent
from opfstudy.methods.search.outer_approximation import Round
from opfstudy.solvers.base import Options
from opfstudy.solvers.compiler.linear import Array
from opfstudy.solvers.written_milp import HEURISTICS, WrittenMilp

FIRST_TANGENTS = 8


class UserModelMaster:
    def __init__(self, model: ConcreteModel) -> None:
        """The model's rows must be linear, and its objective at most quadratic."""
        self._written = written = WrittenMilp(model)
        program = written.milp.arrays()
        self._integers, self._tried = program.integers, set[bytes]()
        self._start: dict[int, float] = {}
        self.is_relaxation = all(
            i == j and factor > 0 and np.isfinite(program.bounds[:, i]).all() for i, j, factor in written.products
        )
        self.squares = {i: written.milp.column(low=0.0, cost=factor) for i, _, factor in written.products}
        low, high = np.nan_to_num(program.bounds, posinf=0.0, neginf=0.0)
        for x in np.linspace(low, high, FIRST_TANGENTS):
            self._add_tangents(x)

    def next_round(self, incumbent: Incumbent, settle: Callable[[], str], options: Options, gap: float) -> Round:
        """`settle` solves the model with its integers as they stand, offers the point, and names any trouble."""
        written, best = self._written, incumbent.best
        found = written.milp.solve(
            seconds=incumbent.clock.left, gap=gap, options=HEURISTICS, own_options=options, start=self._start
        )
        incumbent.raise_bound(Bound(found.bound, proven=True))
        if found.x is None or (choices := found.x[self._integers].round() + 0.0).tobytes() in self._tried:
            return Round(found.result, is_refined=False)
        self._tried.add(choices.tobytes())
        written.load(found.x)
        trouble = settle()
        self._add_tangents(found.x)
        self._add_tangents(written.values())
        if incumbent.best is not best:
            self._start = dict(zip(self._integers.tolist(), choices.tolist(), strict=True))
        return Round(found.result, is_refined=bool(self.squares), trouble=trouble)

    def _add_tangents(self, x: Array) -> None:
        for column, square in self.squares.items():
            self._written.milp.row([(square, 1.0), (column, -2 * x[column])], low=-(x[column] ** 2))
