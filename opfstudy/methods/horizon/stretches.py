"""The solutions of consecutive stretches of a schedule, as one."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from opfstudy.grid.check import check
from opfstudy.grid.point import Point, Prices
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import BOUND_FIELDS


def joined(problem: Problem, solutions: Sequence[Solution]) -> Solution:
    """The solutions as one. It takes its status and its message from the weakest, and has no bound."""
    stats: Counter[str] = Counter()
    for solution in solutions:
        stats.update({name: count for name, count in solution.stats.items() if name not in BOUND_FIELDS})
    weakest = max(solutions, key=lambda each: (each.point is None, each.status != "optimal", each.stats.get("gap", 0)))
    points, prices = (
        [each.point for each in solutions if each.point],
        [each.prices for each in solutions if each.prices],
    )
    return replace(
        weakest,
        problem=problem,
        point=Point.stacked(points) if len(points) == len(solutions) else None,
        prices=Prices.stacked(prices) if len(prices) == len(solutions) else None,
        build_seconds=sum(each.build_seconds for each in solutions),
        solve_seconds=sum(each.solve_seconds for each in solutions),
        stats=dict(stats),
    )


def checked(solution: Solution, subject: str) -> Solution:
    """The full horizon is checked once more, so that no fault in cutting or joining it can pass.

    `subject` begins the sentence that says so.
    """
    if solution.point is None:
        return solution
    if (violation := check(solution.problem, solution.point)).passes:
        return replace(solution, violation=violation.size)
    message = f"{subject} miss {violation.where} by {violation.size:.3g} pu."
    return Solution(solution.problem, "failed", message, violation=violation.size)
