"""The transport (network-flow) relaxation, a proven bound in AC. Power takes any path, and may be lost anywhere.

Every AC flow is such a flow, as long as no branch and no shunt makes active power.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

import numpy as np

from opfstudy.grid.elements import Branch, Bus, Generator, Ratings
from opfstudy.grid.feature import Need
from opfstudy.grid.formulations import is_passive, least_net_demand, reduced
from opfstudy.grid.network import Feature, Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import QUANTITIES, needs_of
from opfstudy.grid.ranges import FREE, Range
from opfstudy.methods.base import Settings
from opfstudy.methods.search.incumbent import FINISHED, Bound, Incumbent
from opfstudy.methods.search.master import Master
from opfstudy.methods.search.outer_approximation import Round, outer_approximation
from opfstudy.methods.search.support import has_master
from opfstudy.model.terms.switches.big_m import max_flows
from opfstudy.model.terms.switches.data import Switches
from opfstudy.solvers.written_milp import HEURISTICS

ROUNDS = 5


def transport_bound(problem: Problem, settings: Settings, seconds: float, gap: float) -> float:
    """A lower bound on the objective: inf if the problem is infeasible, and -inf if nothing is known."""
    network, incumbent = problem.network, Incumbent(problem, "", gap=2 * gap, seconds=seconds)
    is_by_unit = any(np.ndim(weight) for weight in problem.objective.values())
    if network.formulation != "ac" or is_by_unit or not is_passive(network):
        return -inf
    sheds_zip_loads = network.zip_shares is not None and Need.SHORTAGE in network.needs
    if sheds_zip_loads or any(unit.reactive_cost for unit in network.generators):
        return -inf
    relaxed, switches = _transport(network), Switches.of(network)
    if switches.costs and max_flows(relaxed)[list(switches.costs)].max() == inf:
        return -inf
    relaxed = relaxed.with_feature(replace(switches, ignores_angles=True))
    # A distance, such as the voltage deviation, is at least zero.
    objective = {name: weight for name, weight in problem.objective.items() if Need.EPIGRAPH not in needs_of([name])}
    if not (objective and has_master(problem := Problem(relaxed, objective))):
        return -inf
    master, rounds_left = Master(problem), iter(range(ROUNDS, 0, -1))

    def next_round(gap: float) -> Round:
        seconds = incumbent.clock.left / min(left := next(rounds_left), 2)
        found = master.milp().solve(seconds=seconds, gap=gap, options=HEURISTICS, solver=settings.milp_solver)
        incumbent.raise_bound(Bound(found.bound, proven=True))
        return Round(FINISHED, is_refined=left > 1 and found.x is not None and master.refine(master.point(found.x)))

    outer_approximation(incumbent, next_round, gap)
    return incumbent.bound


def _transport(network: Network) -> Network:
    """The network as a transport model, with a sink for the losses at each bus."""
    highest = float(network.voltage_limits[1].max())

    def unbound(branch: Branch) -> Branch:
        most = min(branch.max_apparent, branch.max_active, highest * max(branch.max_current))
        if network.branch_schedule.may_overload and min(branch.max_current) < inf:  # its price is by the current
            most = inf
        return replace(branch.with_ratings(Ratings(active=most)), impedance=1j, angle=FREE, shift=0, shift_range=None)

    sinks = (
        Generator(f"losses at {bus}", bus.id, Range(-inf, 0.0), Range.point(0.0), holds_reserve=False)
        for bus in network.buses
    )
    plain = replace(
        network.with_features(each for each in network.without(Switches).features if not _counts_flows(each, network)),
        buses=tuple(replace(bus, shunt=0j) for bus in _at_their_least(network)),
        branches=tuple(map(unbound, network.branches)),
        generators=(*network.generators, *sinks),
    )
    return reduced(plain, "dc")


def _at_their_least(network: Network) -> Iterator[Bus]:
    """The buses, with what a ZIP load can save at another voltage as an injection."""
    if network.zip_shares is None:
        yield from network.buses
        return
    injections = network.demand - least_net_demand(network)
    for bus, own in zip(network.buses, injections.T.tolist(), strict=True):
        yield replace(bus, injection_schedule=tuple(own))


def _counts_flows(feature: Feature, network: Network) -> bool:
    """Whether a feature limits branch flows or losses, which mean something else in the relaxation."""
    needs = {each.need for each in feature.requirements(network)}
    is_on_flows = Need.BRANCHES in needs and not feature.holds_after_outage
    return is_on_flows or bool(feature.limited_quantities() & QUANTITIES.keys())
