"""The front between objectives, by the epsilon-constraint method."""

from collections.abc import Mapping
from math import inf

import numpy as np

from opfstudy.features.budgets.data import Budget, Budgets
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import total
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.base import Method, progress

ROOM = 1e-8
"""A budget is eased by this share of its size, since one at the least possible leaves the solver no interior."""


class Tradeoff:
    """Problems over the same objectives. They differ only in numbers, so the model is compiled once."""

    def __init__(self, network: Network, names: list[str], method: Method) -> None:
        self.network, self.names, self._method = network, names, method
        self.leading = "cost" if "cost" in names else names[0]
        self.others = [name for name in names if name != self.leading]
        self._sizes = dict.fromkeys(names, 0.0)  # the largest total seen

    def solve(
        self, weights: Mapping[str, float | Array], start: Point | None = None, budgets: Mapping[str, float] = {}
    ) -> Solution:
        objective = {name: weights.get(name, 0.0) for name in self.names}
        eased = {name: Budget(budgets.get(name, inf) + ROOM * size, size) for name, size in self._sizes.items()}
        solution = self._method.solve(Problem(self.network.with_feature(Budgets(eased)), objective), start)
        for name, value in self.totals(solution.point).items() if solution.point else ():
            self._sizes[name] = max(self._sizes[name], abs(value))
        return solution

    def totals(self, point: Point) -> dict[str, float]:
        return {name: total(self.network, point, name) for name in (self.leading, *self.others)}

    def least(self, name: str, point: Point) -> Solution:
        """The least of one objective that leaves no other worse than at this point."""
        budgets = {other: value for other, value in self.totals(point).items() if other != name}
        return self.solve({name: 1.0}, point, budgets)

    def front(self, extremes: dict[str, Point], points: int, by_length: bool) -> list[Solution]:
        """From the least of the leading objective to the least of the other.

        Each end is solved again for the opposite objective, since an extreme may have a twin that dominates it.
        """
        (other,) = self.others
        first = self.least(other, extremes[self.leading])
        loose, tight = (self.totals(end)[other] for end in (first.point or extremes[self.leading], extremes[other]))

        def swept(steps: Array) -> list[Solution]:
            solutions = [first]
            for step in steps[1:]:
                progress.info("front, point %d of %d", len(solutions) + 1, points)
                budget = {other: tight + max(loose - tight, 0) * step}
                solutions.append(self.solve({self.leading: 1.0}, solutions[-1].point, budget))
            return solutions

        steps = np.linspace(1, 0, points)
        if by_length:
            # A front falls like a square root into its end, so a survey in squared steps follows it well.
            survey = [each.point for each in swept(steps**2) if each.point]
            if len(survey) == points:
                walked = np.append(0, np.cumsum(np.hypot(*np.diff(self.shares(survey), axis=0).T)))
                steps = np.interp(np.linspace(0, walked[-1], points), walked, steps) ** 2
        return swept(steps)

    def shares(self, points: list[Point]) -> Array:
        """Each objective from 0 at its best among these points to 1 at its worst, by point and objective."""
        totals = np.array([list(self.totals(point).values()) for point in points])
        span = np.ptp(totals, axis=0)
        return (totals - totals.min(axis=0)) / np.where(span > 1e-6 * abs(totals).max(axis=0), span, inf)
