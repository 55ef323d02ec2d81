"""Which ties to build, and which to close at each loading (Pourakbari-Kasmaei 2015, sections 5.3-5.4)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import inf

from opfstudy.grid.elements import Branch
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import total
from opfstudy.methods.base import Method, progress
from opfstudy.model.terms.budgets.data import Budget, Budgets
from opfstudy.model.terms.switches.data import Switches, identical_twins
from opfstudy.results.answer import Answer
from opfstudy.scenarios.base import Work
from opfstudy.scenarios.circuits import PLAN, named_ties
from opfstudy.scenarios.loadability import run as loadability
from opfstudy.scenarios.loadability.keys import LOADABILITY, MAXIMUM
from opfstudy.scenarios.tie_line_planning.keys import Loading, TieLinePlanning


def answers(scenario: TieLinePlanning, network: Network, work: Work) -> Iterator[Answer]:
    method, steps = work.method, {}
    for answer in loadability.answers(scenario, network, work):
        steps[answer.label] = answer
        yield answer
    if MAXIMUM not in steps:
        return
    limit, maximum, ranked = steps[LOADABILITY].solution, steps[MAXIMUM].solution, steps[MAXIMUM].summary_fields
    if not (limit.point and maximum.point):
        return
    progress.info(PLAN, extra={"stage": True})
    investments = _investments(scenario, network, [*ranked["strong_buses"], *ranked["weak_buses"]])
    plan = method.solve(_planning(scenario, maximum.problem.network, maximum.point, investments))
    built = _closed(plan, investments)
    summary_fields = {"investment": sum(investments[tie] for tie in built), "candidates": len(investments)}
    yield Answer(PLAN, plan, named_ties(built) | summary_fields if plan.point else {})
    if plan.point:
        for loading in scenario.loadings:
            progress.info(loading.name, extra={"stage": True})
            yield from _switched(scenario, loading, network, limit=limit.point, built=built, method=method)


def _investments(scenario: TieLinePlanning, network: Network, ranked: list[int]) -> dict[Branch, float]:
    """Every circuit that could be built, with its price."""
    circuits: dict[Branch, float] = {}
    for tie in scenario.ties(network, ranked):
        network = tie.added(network)
        circuits |= dict.fromkeys(network.branches[-tie.circuits :], tie.investment)
    return circuits


def _planning(scenario: TieLinePlanning, network: Network, before: Point, investments: dict[Branch, float]) -> Problem:
    """Least investment and fuel, at no more cost or emission than without the ties (equations 192-199)."""
    tied = _tied(network, list(investments), scenario.min_voltage_pu)
    if scenario.plan:
        return Problem(tied, {"cost": 1.0})
    costs = {k: price / scenario.hours for k, price in enumerate(investments.values(), len(network.branches))}
    corridors = defaultdict(list)
    for k in tied.ties:
        tie = tied.branches[k]
        corridors[frozenset((tied.area_of[tie.from_bus], tied.area_of[tie.to_bus]))].append(k)
    counts = [(frozenset(costs), Range(0, scenario.max_circuits or inf))]
    for ties in corridors.values():
        if new := frozenset(ties) & costs.keys():
            counts.append((frozenset(new), Range(scenario.min_between_areas - (len(ties) - len(new)), inf)))
    if scenario.no_worse:
        names = ["cost", "emission"] if network.pollutants else ["cost"]
        totals = {name: total(network, before, name) for name in names}
        tied = tied.with_feature(Budgets({name: Budget(most=value, size=value) for name, value in totals.items()}))
    return Problem(tied.with_feature(Switches(costs, tuple(counts), identical_twins(tied, costs))), {"cost": 1.0})


def _switched(
    scenario: TieLinePlanning, loading: Loading, network: Network, *, limit: Point, built: list[Branch], method: Method
) -> Iterator[Answer]:
    """The least cost without the new ties, and with the best of them closed (equations 205-208)."""
    network = loadability.grown(network, limit, loading.at_maximum)
    before = loadability.cheapest_at(network, limit, method)
    yield Answer(f"{loading.name} before", before, {"loading": loading.name, "stage": "before"})
    tied = _tied(network, built, loading.min_voltage_pu or scenario.min_voltage_pu)
    costs = dict.fromkeys(range(len(network.branches), len(tied.branches)), 0.0)
    if loading.switching and built:
        tied = tied.with_feature(Switches(costs, follows=identical_twins(tied, costs)))
    after = method.solve(Problem(tied, {"cost": 1.0}))
    closed = named_ties(_closed(after, built)) if after.point else {}
    yield Answer(f"{loading.name} after", after, {"loading": loading.name, "stage": "after"} | closed)


def _tied(network: Network, ties: list[Branch], floor: float | None) -> Network:
    buses = (
        replace(bus, voltage=Range(max(bus.voltage.low, floor), bus.voltage.high)) if floor and bus.numbers else bus
        for bus in network.buses
    )
    return replace(network, buses=tuple(buses), branches=(*network.branches, *ties)).with_twins_marked()


def _closed(solution: Solution, ties: Iterable[Branch]) -> list[Branch]:
    present = set(solution.problem.network.branches)
    return [tie for tie in ties if tie in present]
