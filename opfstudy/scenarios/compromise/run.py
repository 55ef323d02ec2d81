"""The runs of a compromise study: the extremes, and then the chosen method."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from opfstudy.features.sizes.data import Sizes
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.quantities import QUANTITIES
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import total
from opfstudy.methods.base import progress
from opfstudy.results.answer import Answer
from opfstudy.scenarios.base import Work
from opfstudy.scenarios.building import invested_in_sizes
from opfstudy.scenarios.compromise.front import Tradeoff
from opfstudy.scenarios.compromise.keys import BEST, Compromise
from opfstudy.scenarios.compromise.many import ManyObjectives
from opfstudy.scenarios.compromise.weights import adaptive_prices, factors


def answers(scenario: Compromise, network: Network, work: Work) -> Iterator[Answer]:
    for answer in _answers(scenario, network, work):
        yield (
            _with_investment(answer, answer.solution.point)
            if answer.solution.point and Need.SIZES in network.needs
            else answer
        )


def _with_investment(answer: Answer, point: Point) -> Answer:
    """The cost of a plan has the share of its investment that falls on the study's own periods."""
    network = answer.solution.problem.network
    investment, share = (
        invested_in_sizes(network, point),
        network.periods * network.period_hours / Sizes.of(network).hours,
    )
    operation = total(network, point, "cost") / share
    fields = {"investment": investment, "operating_cost": operation, "total_cost": investment + operation}
    return replace(answer, summary_fields=answer.summary_fields | fields, added_cost=share * investment)


def _answers(scenario: Compromise, network: Network, work: Work) -> Iterator[Answer]:
    tradeoff = Tradeoff(network, scenario.names, work)
    extremes: dict[str, Point] = {}
    for name in scenario.names:
        progress.info("least %s", name)
        solution = tradeoff.solve({name: 1.0})
        if solution.point and name != "cost" and Need.SIZES in network.needs:  # or else any larger size would do
            cheapest = tradeoff.least("cost", solution.point)
            solution = replace(solution, point=cheapest.point, prices=None) if cheapest.point else solution
        yield Answer(f"min {name}", solution)
        if solution.point is None:
            return
        extremes[name] = solution.point
    if scenario.method != "pareto":
        yield from _weighted(scenario, tradeoff, extremes)
    if scenario.has_front:
        yield from _front(scenario, tradeoff, extremes)


def _weighted(scenario: Compromise, tradeoff: Tradeoff, extremes: dict[str, Point]) -> Iterator[Answer]:
    network = tradeoff.network
    factor = factors(scenario, network, extremes)
    prices = {}
    if scenario.method == "unbp":
        prices = {"pollution_price": adaptive_prices(network, extremes)}
    elif scenario.method == "mopcc":
        prices = {"pollution_price": np.asarray(factor[scenario.names[1]])}
    start = extremes[tradeoff.leading]
    for label, weights in scenario.weightings.items():
        progress.info(label)
        solution = tradeoff.solve({name: weights[name] * factor[name] for name in weights}, start)
        summary_fields: dict[str, object] = {"weights": weights}
        if scenario.method == "price-penalty":
            summary_fields["prices"] = {name: np.ravel(factor[name]).tolist() for name in scenario.names[1:]}
        if solution.point and scenario.points and tradeoff.leading == "cost":
            summary_fields |= _waste(tradeoff, solution.point)
        yield Answer(label, solution, summary_fields, unit_columns=prices)


def _waste(tradeoff: Tradeoff, point: Point) -> dict[str, float | None]:
    """The least cost at which the point's other objectives can be had, and what the point pays above that."""
    totals = tradeoff.totals(point)
    rival = tradeoff.least("cost", point).point
    if rival is None:
        return {"front_cost": None, "wasted_cost": None}
    least = min(tradeoff.totals(rival)["cost"], totals["cost"])
    return {"front_cost": least, "wasted_cost": totals["cost"] - least}


def _front(scenario: Compromise, tradeoff: Tradeoff, extremes: dict[str, Point]) -> Iterator[Answer]:
    """The runs of the Pareto front. It is the answer for `pareto`, and only a backdrop for the other methods."""
    if len(extremes) > 2:
        solutions = ManyObjectives(tradeoff, extremes).front(scenario.point_count)
        fields: list[dict[str, int]] = [{} for _ in solutions]
    else:
        solutions = tradeoff.front(extremes, scenario.points, scenario.spacing == "length")
        fields = [{"piece": piece} for piece in tradeoff.pieces(solutions)]
    asked = scenario.method == "pareto"
    front = [
        Answer(f"pareto {n}", each, own, group="runs" if asked else "front")
        for n, (each, own) in enumerate(zip(solutions, fields, strict=True), start=1)
    ]
    yield from front
    solved = [(answer, answer.solution.point) for answer in front if answer.solution.point]
    if asked and solved:
        # The fuzzy rule: the largest sum of memberships, each from 1 at an objective's best to 0 at its worst.
        best, _ = solved[tradeoff.shares([point for _, point in solved]).sum(axis=1).argmin()]
        again = replace(
            best.solution, build_seconds=0.0, solve_seconds=0.0, stats={}, history=[], trials=[], exact=None
        )
        yield Answer(
            BEST, again, {"same_as": best.label} | _indicators(scenario, tradeoff, [each for _, each in solved])
        )
    elif asked and not solutions:
        yield Answer(
            BEST, Solution(tradeoff.problem({}, {}), "failed", "No point of the front was found."), explained=True
        )


def _indicators(scenario: Compromise, tradeoff: Tradeoff, points: list[Point]) -> dict[str, Any]:
    """Of the totals as runs report them. Those of a quantity such as the losses are sums over the periods."""
    from opfstudy.scenarios.compromise.indicators import indicators  # moocore is slow to import

    names, hours = scenario.names, tradeoff.network.period_hours
    totals = np.array([[own[name] for name in names] for own in map(tradeoff.totals, points)])
    return indicators(names, totals / [hours if name in QUANTITIES else 1.0 for name in names], scenario.other_front)
