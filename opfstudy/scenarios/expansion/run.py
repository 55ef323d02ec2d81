"""Which circuits to build for the study's own demand."""

from collections.abc import Iterator
from math import inf
from typing import Any

from opfstudy.grid.islands import energised
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import progress
from opfstudy.methods.expansion.plans import Plans, investments
from opfstudy.results.answer import Answer
from opfstudy.scenarios.base import Work
from opfstudy.scenarios.circuits import PLAN, named_ties
from opfstudy.scenarios.expansion.keys import Expansion


def answers(scenario: Expansion, network: Network, work: Work) -> Iterator[Answer]:
    from opfstudy.methods.expansion.method import best_plan  # HiGHS is imported only when it is needed

    progress.info(PLAN)
    plans = Plans(
        network,
        hours=scenario.hours,
        most=scenario.max_circuits or inf,
        outages=scenario.listed(network),
        emergency=scenario.ratings == "emergency",
    )
    solution = best_plan(plans, work.method.settings)
    if solution.point is None:
        yield Answer(PLAN, solution, explained=True)
    else:
        yield Answer(PLAN, solution, _summary_fields(plans, solution, solution.point), warnings=_warnings(solution))


def _summary_fields(plans: Plans, solution: Solution, point: Point) -> dict[str, Any]:
    network = solution.problem.network
    built = {network.branches[k]: cost for k, cost in investments(network).items()}
    investment, operation = sum(built.values()), plans.operation(solution, point)
    summary_fields = named_ties(list(built)) | {
        "investment": investment,
        "operating_cost": operation,
        "objective": investment + operation,
        "candidates": len(plans.costs),
        "built": [
            {"id": each.id, "between": [each.from_bus, each.to_bus], "investment": built[each]} for each in built
        ],
    }
    plan = frozenset(k for k in plans.costs if plans.network.branches[k] in built)
    return summary_fields | ({"outages_survived": len(plans.outages_of(plan))} if plans.outages else {})


def _warnings(solution: Solution) -> list[str]:
    network = solution.problem.network
    if energised(network).lost_load > network.lost_load:
        return ["The plan leaves an island with load and no slack, whose own units are taken to serve it."]
    return []
