"""A run for each bus that could host a unit, or the one run of a transfer."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from opfstudy.grid.elements import Generator
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.methods.base import progress
from opfstudy.model.terms.capacity.data import FirmCapacity
from opfstudy.results.answer import Answer
from opfstudy.scenarios.base import Work
from opfstudy.scenarios.capability.keys import AtBus, Hosting, Transfer
from opfstudy.scenarios.capability.most import most_capacity

NOTHING = Range.point(0.0)


def answers(scenario: Hosting | Transfer, network: Network, work: Work) -> Iterator[Answer]:
    outages = scenario.listed(network)
    if isinstance(scenario, Transfer):
        progress.info(label := scenario.labels(network)[0])
        yield most_capacity(
            label, scenario, network.with_feature(scenario.firm_capacity(network)), outages, work.method
        )
        return
    sites = scenario.sites(network)
    for site in work.side_cases or sites[:1]:
        progress.info(site.label)
        answer = most_capacity(site.label, scenario, _with_new_units(network, sites, site), outages, work.method)
        yield _with_only_its_unit(answer, len(network.generators), sites.index(site))


def _with_new_units(network: Network, sites: list[AtBus], chosen: AtBus) -> Network:
    """Every site has a unit, and all but one are held at zero. So one compiled model serves all of them."""
    units = [
        Generator(
            f"new at {site.label}",
            network.buses[network.position[site.bus]].id,
            p=Range(0.0, inf) if site == chosen else NOTHING,
            q=NOTHING,
            regulating=False,
            slack=False,
            is_firm=True,
        )
        for site in sites
    ]
    with_units = replace(network, generators=(*network.generators, *units))
    return with_units.with_feature(FirmCapacity(tuple(unit.id for unit in units)))


def _with_only_its_unit(answer: Answer, own_units: int, site: int) -> Answer:
    solution, kept = answer.solution, [*range(own_units), own_units + site]
    network, point = solution.problem.network, solution.point
    problem = replace(solution.problem, network=network.cut_to(generators=tuple(network.generators[g] for g in kept)))
    if point:
        segments = None if point.segments is None else point.segments[:, kept]
        point = replace(point, p=point.p[:, kept], q=point.q[:, kept], segments=segments)
    return replace(answer, solution=replace(solution, problem=problem, point=point))
