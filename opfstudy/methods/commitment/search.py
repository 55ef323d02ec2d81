"""The search for who is on, with one balance or in DC."""

from dataclasses import replace

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import ON
from opfstudy.grid.problem import Problem
from opfstudy.grid.running import as_decided
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.base import Settings, Solve
from opfstudy.methods.mixed.search import Choices, MixedSearch

WHOLE = 1e-6  # a relaxed unit that is this near to on or off counts as that


class CommitmentSearch(MixedSearch):
    subject = "the commitment"

    def __init__(self, problem: Problem, settings: Settings, dispatch: Solve) -> None:
        super().__init__(problem, settings)
        self.columns, self._dispatch = self.program.columns(ON), dispatch

    def dispatched(self, choices: Choices, point: Point, seconds: float) -> Solution:
        return replace(self._dispatch(as_decided(self.problem, point), None, seconds), problem=self.problem)

    def settled(self, relaxed: Array) -> Choices:
        """Most units are wholly on or off in the relaxation. One that is ever partly on may be added in any period."""
        is_whole = abs(relaxed - relaxed.round()) < WHOLE
        return is_whole.all(axis=0) | (is_whole & (relaxed > 0.5))
