"""Copies that share no open decision, each solved by itself, and their solutions as one."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from math import inf

from opfstudy.grid.copies import Copies, joint_point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import OutcomeSolution, Solution, parts_of
from opfstudy.grid.totals import has_concave_curves
from opfstudy.methods.base import Clock, Solve, as_subproblem
from opfstudy.methods.continuous.compiled_model import is_linear
from opfstudy.methods.search.incumbent import Bound, Incumbent, bound_of

COUNTS = ("solves", "iterations", "nodes")


@as_subproblem()
def apart(copies: Copies, solve: Solve, seconds: float) -> Solution:
    """Each gets an equal share of the time that is left. The first that has no point ends it."""
    clock, solutions = Clock(seconds), list[Solution]()
    for n, problem in enumerate(copies.problems):
        solutions.append(solve(problem, None, clock.left / (len(copies.members) - n)))
        if solutions[-1].point is None:
            break
    return combined(copies, solutions)


def combined(copies: Copies, solutions: Sequence[Solution]) -> Solution:
    """One solution with the worst of the statuses, and with a bound if any of them has one."""
    counts = Counter[str]()
    for member, each in zip(copies.members, solutions, strict=False):
        counts.update({name: each.stats[name] for name in COUNTS if name in each.stats})
        if each.point is None:
            return replace(each, message=f"{where(member.name, member.probability)}{each.message}")
    if len(solutions) == 1:
        return solutions[0]
    worst = next((each for each in solutions if each.status != "optimal"), solutions[0])
    name, _, probability = copies.members[solutions.index(worst)]
    solution = replace(
        side_by_side(copies, solutions),
        status=worst.status,
        message=f"Each outcome was solved by itself. {where(name, probability)}{worst.message}",
        build_seconds=sum(each.build_seconds for each in solutions),
        solve_seconds=sum(each.solve_seconds for each in solutions),
        stats=dict(counts),
    )
    return with_bound(copies, solution, solutions) if any("bound" in each.stats for each in solutions) else solution


def where(name: str, probability: float) -> str:
    return "" if not name else f"In the outcome '{name}': " if probability else f"After the outage of {name}: "


def side_by_side(copies: Copies, solutions: Sequence[Solution]) -> Solution:
    """Solutions that all have points, as one that is not yet judged."""
    if len(solutions) == 1:
        return solutions[0]
    outcomes = (OutcomeSolution(*member[::2], each) for member, each in zip(copies.members, solutions, strict=True))
    return Solution(
        copies.problems[0],
        "feasible",
        "",
        point=joint_point([each.point for each in solutions if each.point]),
        violation=max(each.violation or 0.0 for each in solutions),
        prices=solutions[0].prices if all(each.prices for each in solutions) else None,
        outcomes=tuple(outcomes),
    )


def value_of(copies: Copies, solution: Solution) -> float:
    return copies.value([each.point for each in parts_of(solution) if each.point]) if solution.point else inf


def is_convex(problem: Problem) -> bool:
    """Whether a local optimum of its continuous part is a global one."""
    limits = Problem(problem.network.without_quantity_limits(), objective={})
    return is_linear(limits) and not (problem.network.discrete or has_concave_curves(problem))


def joint_bound(copies: Copies, solutions: Sequence[Solution]) -> Bound:
    """The wait-and-see bound, from each outcome's own optimum."""
    outcomes = solutions[: len(copies.probabilities)]
    bounds = list(map(bound_of, outcomes))
    is_proven = all(
        bound.proven or ("bound" not in each.stats and is_convex(each.problem))
        for bound, each in zip(bounds, outcomes, strict=True)
    )
    return Bound(copies.risk.of([each.value for each in bounds], copies.probabilities), is_proven)


def with_bound(copies: Copies, solution: Solution, solutions: Sequence[Solution]) -> Solution:
    incumbent = Incumbent(copies.problems[0], "", gap=0.0, seconds=inf)
    incumbent.offer_checked(solution, value_of(copies, solution))
    incumbent.raise_bound(joint_bound(copies, solutions))
    return replace(solution, stats=solution.stats | incumbent.bound_fields)
