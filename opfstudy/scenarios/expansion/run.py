"""Which circuits and sizes to build for the study's own demand, or for its outcomes."""

from collections.abc import Iterator
from functools import partial
from math import inf
from typing import Any

from opfstudy.grid.elements import Branch
from opfstudy.grid.islands import energised
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import progress
from opfstudy.methods.copies.uncertainty import decided_under
from opfstudy.methods.expansion.plans import Plans
from opfstudy.results.answer import Answer
from opfstudy.scenarios.base import Work
from opfstudy.scenarios.building import hours_of_operation, invested_in_sizes
from opfstudy.scenarios.circuits import PLAN, named_ties
from opfstudy.scenarios.expansion.keys import Expansion


def answers(scenario: Expansion, network: Network, work: Work) -> Iterator[Answer]:
    from opfstudy.methods.expansion.two_stage import TwoStagePlanning  # HiGHS is imported only when it is needed

    progress.info(PLAN)
    planning, settings = TwoStagePlanning(partial(_plans, scenario)), work.method.settings
    solution = (
        decided_under(work.uncertainty, planning, settings) if work.uncertainty else planning.alone(network, settings)
    )
    if solution.point is None:
        yield Answer(PLAN, solution, explained=True)
        return
    built = [branch for branch in solution.problem.network.branches if branch.investment is not None]
    rows = [
        {"id": each.id, "mw": each.rating * network.base_mva if each.rating < inf else None, "mwh": None}
        | {"investment": each.investment, "element": "circuit", "bus": None}
        for each in built
    ]
    fields = _summary_fields(_plans(scenario, network), built, solution, solution.point)
    yield Answer(PLAN, solution, fields, tables={"built": rows}, warnings=_warnings(solution))


def _plans(scenario: Expansion, network: Network) -> Plans:
    most, emergency = scenario.max_circuits or inf, scenario.ratings == "emergency"
    hours = hours_of_operation(network, scenario.hours, scenario)
    return Plans(network, hours=hours, most=most, outages=scenario.listed(network), emergency=emergency)


def _summary_fields(plans: Plans, built: list[Branch], solution: Solution, point: Point) -> dict[str, Any]:
    plan = plans.plan_of(solution)
    investment = plans.investment(plan) + invested_in_sizes(solution.problem.network, point)
    summary_fields = named_ties(built) | {
        "investment": investment,
        "operating_cost": solution.stats["objective"] - investment,
        "candidates": len(plans.costs),
        "built": [
            {"id": each.id, "between": [each.from_bus, each.to_bus], "investment": each.investment} for each in built
        ],
    }
    return summary_fields | ({"outages_survived": len(plans.outages_of(plan))} if plans.outages else {})


def _warnings(solution: Solution) -> list[str]:
    network = solution.problem.network
    if network.formulation != "balance" and energised(network).lost_load > network.lost_load:
        return ["The plan leaves an island with load and no slack, whose own units are taken to serve it."]
    return []
