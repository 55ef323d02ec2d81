"""What every search over copies does with a solution: check it whole, value it, and offer it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from opfstudy.grid.copies import Copies
from opfstudy.grid.solution import Solution, parts_of
from opfstudy.methods.copies.apart import side_by_side
from opfstudy.methods.search.incumbent import Bound, Incumbent


class Hints(NamedTuple):
    """What is known before a search."""

    starts: Sequence[Solution] = ()
    bounds: Sequence[Bound] = ()


class JointIncumbent(Incumbent):
    def __init__(self, copies: Copies, name: str, *, gap: float, seconds: float, hints: Hints) -> None:
        super().__init__(copies.problems[0], name, gap=gap, seconds=seconds)
        self.copies = copies
        for start in hints.starts:
            self.offer_copies(start)
        for bound in hints.bounds:
            self.raise_bound(bound)

    def offer_copies(self, solution: Solution) -> bool:
        """Check each copy's point on its own problem, and that the early decisions agree. Returns whether all pass."""
        parts, copies = parts_of(solution), self.copies
        points = [each.point for each in parts if each.point]
        if len(points) < len(copies.members) or not (violation := copies.violation(points)).passes:
            return False
        own = [
            Solution(problem, "feasible", "", point=each.point, violation=violation.size, prices=each.prices)
            for problem, each in zip(copies.problems, parts, strict=True)
        ]
        self.offer_checked(replace(side_by_side(copies, own), violation=violation.size), copies.value(points))
        return True
