"""What the relaxation adds to a solution: a bound and a gap, or the proof that there is no solution."""

from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

from opfstudy.errors import enumerated
from opfstudy.grid.check import check
from opfstudy.grid.point import Point
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import BOUND_FIELDS, Clock, progress
from opfstudy.methods.bound.relaxation import ConeBound, relax
from opfstudy.methods.diagnosis import in_words
from opfstudy.methods.search.incumbent import Bound, Incumbent

OVERSHOOT = 1e-4
"""A checked point may violate its limits slightly, and so lie below a true bound, but not by this share."""


class Bounded(NamedTuple):
    solution: Solution
    warnings: list[str]


def with_bound(solution: Solution, seconds: float) -> Bounded:
    """The solution with the SOC bound and its gap.

    The relaxation has these seconds to itself, since a search often uses up all of its own.
    """
    progress.info("the cone relaxation")
    problem, clock = solution.problem, Clock(seconds)
    relaxation = relax(problem, seconds)
    solution = replace(solution, solve_seconds=solution.solve_seconds + clock.elapsed)
    bound, checked = relaxation.bound, _checked_point(solution)
    if bound.value == -inf:
        return _without_proof(solution, f"The cone relaxation gave no bound: Clarabel {bound.trouble}.")
    if checked and Incumbent.at(problem, checked, Bound(*bound[:2])).gap_to(bound.value) < -OVERSHOOT:
        said = "The cone relaxation gave no bound: it rules out the point that passed the check"
        return _without_proof(solution, f"{said}, so the study may be only just feasible, or badly scaled.")
    if bound.value == inf:
        return Bounded(_proven_infeasible(solution), [])
    if not bound.proven:
        said = f"The bound of the cone relaxation is no proof: Clarabel {bound.trouble}."
        return _without_proof(_with_bound_fields(solution, relaxation, checked), said)
    return Bounded(_with_bound_fields(solution, relaxation, checked), [])


def _checked_point(solution: Solution) -> Point | None:
    """The point, if it passes the check. An approximate one violates limits, so its gap means nothing."""
    point = solution.point
    return point if point and check(solution.problem, point).passes else None


def _with_bound_fields(solution: Solution, relaxation: ConeBound, checked: Point | None) -> Solution:
    """The solution with the relaxation's bound and gap, in place of a search's, which rest on local solutions."""
    problem, bound = solution.problem, Bound(*relaxation.bound[:2])
    bound_fields = {"bound": bound.value * problem.network.period_hours, "bound_proven": bound.proven}
    stats = _without_a_bound(solution.stats) | (
        Incumbent.at(problem, checked, bound).bound_fields if checked else bound_fields
    )
    verb = "proves" if relaxation.bound.proven else "suggests"
    said = f"The cone relaxation {verb} that the objective cannot be below {stats['bound']:.8g}"
    sentences = [solution.message, f"{said}, a gap of {100 * stats['gap']:.4f} %." if checked else f"{said}."]
    if "bound" in solution.stats or "gap" in solution.stats:
        sentences.append("Its figures are reported in place of the search's own.")
    if relaxation.relaxed:
        sentences.append(f"It also relaxes {enumerated(relaxation.relaxed)}.")
    return replace(solution, message=" ".join(sentences), stats=stats)


def _proven_infeasible(solution: Solution) -> Solution:
    """The proof replaces what local solvers could only suspect. The limits that they blamed are kept as a hint."""
    proof, stats = "The study is infeasible, which the cone relaxation proves.", _without_a_bound(solution.stats)
    if solution.point:
        return replace(solution, message=f"{solution.message} {proof}", stats=stats)
    if solution.obstacles:
        proof += f" The nearest miss that was found: {in_words(solution.obstacles)}."
    return replace(solution, status="infeasible", message=proof, stats=stats, unbounded=False)


def _without_proof(solution: Solution, warning: str) -> Bounded:
    stats = solution.stats | {"bound_proven": False}
    return Bounded(replace(solution, message=f"{solution.message} {warning}", stats=stats), [warning])


def _without_a_bound(stats: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in stats.items() if name not in BOUND_FIELDS}
