"""What the scenarios that choose sizes share."""

from dataclasses import replace
from math import inf

from opfstudy.errors import enumerated
from opfstudy.features.sizes.data import HOURS_OF_A_YEAR, Size, Sizes
from opfstudy.features.sizes.resizing import reasons_against, with_open_sizes
from opfstudy.features.sizes.rows import built_rows
from opfstudy.grid.check import check
from opfstudy.grid.copies import points_of
from opfstudy.grid.early import as_built
from opfstudy.grid.feature import BUILT, Need
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution, parts_of
from opfstudy.results.answer import Answer
from opfstudy.schema.section import Section

AT_THE_LARGEST = 0.99


def hours_of_operation(network: Network, hours: float, scenario: Section) -> float:
    """The scenario's own `hours` if it gives them, or else any that the case has."""
    return hours if scenario.given("hours") else network.represented_hours or hours


def ready_to_build(network: Network, hours: float, scenario: Section) -> Network:
    hours = hours_of_operation(network, hours, scenario)
    is_studys = scenario.given("candidates") or not all(size.is_whole for size in Sizes.of(network).sizes)
    if is_studys and not scenario.given("hours") and abs(hours / HOURS_OF_A_YEAR - 1) > 0.01:
        remedy = "Give the study's investments for that time, or set the scenario's 'hours'."
        network = network.warned(f"Investments weigh against the case's {hours:g} h, and not a year. {remedy}")
    for reason in reasons_against(network):
        raise scenario.error("kind", f"cannot choose sizes, since {reason}")
    if network.feature(Sizes) and not hours:
        raise scenario.error("hours", "should be above zero where sizes are chosen")
    return with_open_sizes(network, hours)


def require_one_segment(network: Network, scenario: Section) -> None:
    """Of the complete network."""
    for g in Sizes.of(network).not_aggregatable(network):
        if network.has_segments[g]:
            cause = f"cannot honour the zones, fuels, valve points or non-convex offer of {network.generators[g]}"
            raise scenario.error("kind", f"'build' {cause}, which are for one size")


def with_what_is_built(answer: Answer) -> Answer:
    """The answer on the network as built, with the rows of built.csv."""
    solution = answer.solution
    if solution.point is None or Need.SIZES not in solution.problem.network.needs:
        return answer
    if endless := _paying_without_end(solution):
        remedy = "Give it a 'max_mw' or 'max_mwh' under 'build', or limit what can take its power."
        message = f"The size of {enumerated(endless)} has no limit, and building more pays without end. {remedy}"
        return Answer(answer.label, Solution(solution.problem, "failed", message, unbounded=True), explained=True)
    outcomes = tuple(each._replace(solution=_as_built(each.solution)) for each in solution.outcomes)
    solution = replace(_as_built(solution), outcomes=outcomes)
    rows = built_rows(solution.problem.network)
    tables = answer.tables | {"built": [*rows, *answer.tables.get("built", ())]}
    return replace(answer, solution=solution, tables=tables, summary_fields=answer.summary_fields | {"sizes": rows})


def invested_in_sizes(network: Network, point: Point) -> float:
    return float(point[BUILT][0] @ Sizes.of(network).investments) if Need.SIZES in network.needs else 0.0


def _as_built(solution: Solution) -> Solution:
    assert solution.point
    return replace(solution, problem=as_built(solution.problem, points_of(solution.point)[0]))


def _paying_without_end(solution: Solution) -> list[Size]:
    """Those that have come to the number that stands for no limit. One that is free must also be used that far."""
    assert solution.point
    sizes, built = Sizes.of(solution.problem.network).sizes, solution.point[BUILT][0]
    largest = [
        n for n, size in enumerate(sizes) if size.limits.high == inf and built[n] > AT_THE_LARGEST * size.bounds.high
    ]
    return [
        sizes[n]
        for n in largest
        if sizes[n].investment or not all(_half_would_do(each, n) for each in parts_of(solution))
    ]


def _half_would_do(solution: Solution, n: int) -> bool:
    assert solution.point
    network, halved = solution.problem.network, solution.point[BUILT].copy()
    halved[:, n] /= 2
    point = replace(solution.point, feature_variables={**solution.point.feature_variables, BUILT: halved})
    return check(Problem(network.with_feature(Sizes.of(network).relaxed()), objective={}), point).passes
