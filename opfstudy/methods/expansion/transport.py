"""A proven bound on an expansion in AC, from a network in which power takes any path and may be lost anywhere.

Every AC flow is such a flow, as long as no branch and no shunt makes active power.
"""

from dataclasses import replace
from math import inf
from typing import NamedTuple

from opfstudy.features.switches.reach import most_flows
from opfstudy.grid.elements import Branch, Generator, Ratings
from opfstudy.grid.formulations import reduced
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.methods.diagnosis import is_passive
from opfstudy.methods.expansion.plans import Plans
from opfstudy.methods.mixed.obstacles import obstacles
from opfstudy.methods.mixed.program import Program
from opfstudy.solvers.written_milp import HEURISTICS

ROUNDS, GAP = 5, 1e-6


class Bounds(NamedTuple):
    """Each is infinite if there is no plan, and minus that if nothing is known."""

    objective: float = -inf
    operation: float = -inf  # of any plan, without its investment


def transport_bounds(plans: Plans, seconds: float) -> Bounds:
    network = plans.network
    if not is_passive(network) or any(unit.reactive_cost for unit in network.generators):
        return Bounds()
    relaxed = _transport(network)
    if any(obstacles(relaxed, {"cost"})) or most_flows(relaxed)[list(plans.costs)].max() == inf:
        return Bounds()

    def bound(costs: dict[int, float]) -> float:
        switches = replace(plans.switches, costs=costs, ignores_angles=True)
        program, best = Program(replace(plans.problem, network=relaxed.with_feature(switches))), -inf
        for _ in range(ROUNDS):
            outcome, x, _, was_interrupted = program.milp.solve(
                seconds=seconds / (2 * ROUNDS), gap=GAP, options=HEURISTICS, start={}, report=lambda _: None
            )
            if was_interrupted:
                raise KeyboardInterrupt
            if outcome.ending == "infeasible":
                return inf
            best = max(best, -inf if outcome.bound is None else outcome.bound)
            if x is None or not program.refine(program.point(x)):
                break
        return best

    return Bounds(objective=bound(plans.costs), operation=bound(dict.fromkeys(plans.costs, 0.0)))


def _transport(network: Network) -> Network:
    """Each bus has a sink for the losses."""
    highest = float(network.limits["vm"][1].max())

    def unbound(branch: Branch) -> Branch:
        most = min(branch.max_apparent, branch.max_active, highest * max(branch.max_current))
        return replace(branch.with_ratings(Ratings(active=most)), impedance=1j, angle=FREE, shift=0, shift_range=None)

    sinks = (Generator(f"losses at {bus}", bus.id, Range(-inf, 0.0), Range.point(0.0)) for bus in network.buses)
    plain = replace(
        network.without_planning_rules(),
        buses=tuple(replace(bus, shunt=0j) for bus in network.buses),
        branches=tuple(map(unbound, network.branches)),
        generators=(*network.generators, *sinks),
    )
    return reduced(plain, "dc")
