"""The master problem: a mixed-integer linear program (MILP) whose optimum is never above the problem's.

Its rows are the model's own, with every feature's integers, and with a variable in place of each curved rate and of the
losses of a formula. `cuts` couples those variables to the outputs.
"""

from functools import cached_property

import numpy as np

from opfstudy.grid.copies import Copies, joint_point, points_of
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices, Mask
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.methods.continuous.starts import flat_start
from opfstudy.methods.search.congestion import CongestionCuts, PeriodColumns
from opfstudy.methods.search.master_part import MasterPart
from opfstudy.model.build import build
from opfstudy.model.copies import joint_model
from opfstudy.model.points import write_point
from opfstudy.model.terms.budgets.data import without_idle_budgets
from opfstudy.model.terms.directions.data import with_relaxed_directions
from opfstudy.solvers.milp import Milp
from opfstudy.solvers.written_milp import WrittenMilp


class Master:
    """That of several copies has a part for each. Its `network` and its `model` are those of the first."""

    def __init__(self, problem: Problem | Copies) -> None:
        copies = problem if isinstance(problem, Copies) else Copies.of(problem)
        problems = list(map(_as_stated, copies.problems))
        models, flats = [build(each, as_master=True) for each in problems], list(map(flat_start, problems))
        for model, flat in zip(models, flats, strict=True):
            write_point(model, flat)
        self._written = WrittenMilp(joint_model(copies, models))
        self.base, self.column = self._written.milp, self._written.column  # further rows may join `base`
        self._parts = [MasterPart(*each, self._written) for each in zip(problems, models, flats, strict=True)]
        self.network, self.model, self.on = problems[0].network, models[0], np.hstack([each.on for each in self._parts])
        self.has_pieces = any(each.has_pieces for each in self._parts)
        self.has_tangents = any(each.has_tangents for each in self._parts)
        self.has_shared_choices = len(models) > 1 or self.model.component("closed") is not None
        self.congestion = CongestionCuts()

    def milp(self) -> Milp:
        """A copy of the MILP with the cuts so far, which the caller may fix or relax."""
        milp = self.base.copy()
        for part in self._parts:
            part.write_cuts(milp)
        self.congestion.write(milp)
        return milp

    def point(self, x: Array, is_relaxed: bool = False) -> Point:
        """The point of a solution of the latest MILP. In a relaxed one, a unit may be partly on."""
        self._written.load(x)
        return joint_point([part.point(x, is_relaxed) for part in self._parts])

    def integers(self, point: Point, among: Mask | None = None) -> dict[int, float]:
        """The latest MILP's integers at a point, of the units `among` these, by period and unit."""
        pairs = zip(self._parts, points_of(point), strict=False)
        return {column: value for part, own in pairs for column, value in part.integers(own, among).items()}

    def refine(self, point: Point) -> bool:
        """Add the cuts that make it exact at this point. Returns whether any is new."""
        return sum(part.refine(own) for part, own in zip(self._parts, points_of(point), strict=False)) > 0

    def cut_off_fractions(self, x: Array) -> bool:
        """Cut off a relaxed solution in which full branches keep units partly on. Returns whether any cut is new."""
        if not self.on.size or self.network.formulation != "dc":
            return False
        return self.congestion.add(self.base.arrays(), self._periods, x)

    @cached_property
    def _periods(self) -> list[PeriodColumns]:
        row_of = {id(row): n for n, row in enumerate(self._written.constraints)}
        return [period for part in self._parts if part.on.size for period in part.period_columns(row_of)]

    def add_no_good_cut(self, columns: Indices, values: Array) -> None:
        """A no-good cut: at least one of these binaries must differ."""
        is_one = values.ravel() > 0.5
        terms = zip(columns.ravel().tolist(), np.where(is_one, -1.0, 1.0).tolist(), strict=True)
        self.base.row(terms, low=1 - int(is_one.sum()))


def _as_stated(problem: Problem) -> Problem:
    network = with_relaxed_directions(without_idle_budgets(problem.network))
    return Problem(network, {name: weight for name, weight in problem.objective.items() if np.any(weight)})
