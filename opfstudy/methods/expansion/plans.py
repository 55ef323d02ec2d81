"""An expansion planning problem, and the cost and N-1 security of one plan for it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from opfstudy.features.catalogue import functions
from opfstudy.features.shortage.data import Shortage
from opfstudy.features.storage.data import Storage
from opfstudy.grid.copies import Copies
from opfstudy.grid.elements import Id
from opfstudy.grid.formulations import reduced
from opfstudy.grid.islands import without_empty_islands
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import objective_value
from opfstudy.methods.base import Clock, Solve
from opfstudy.methods.capacity import NO_UNITS, capacity_shortfalls
from opfstudy.model.terms.switches.data import Plan, Switches, decided, identical_twins

AT_A_TIME = 4  # outages that are added to a model in one round


def investments(network: Network) -> dict[int, float]:
    """The investment cost of each candidate, by its position."""
    return {k: branch.investment for k, branch in enumerate(network.branches) if branch.investment is not None}


class Plans:
    def __init__(
        self, network: Network, *, hours: float, most: float, outages: Sequence[Outage], emergency: bool
    ) -> None:
        """The network has every candidate in it. A plan may have at `most` so many of them."""
        network = network.without(Switches)
        self.network, self.hours, self.most, self._emergency = network, hours, most, emergency
        self.costs = investments(network)
        twins = identical_twins(network, self.costs)
        self.switches = Switches(self.costs, counts=((frozenset(self.costs), Range(0, most)),), follows=twins)
        self.problem = Problem(
            network.with_feature(self.switches) if self.costs else network, {"cost": hours / network.periods}
        )
        self.copies = Copies.of(self.problem)
        self.limiting_outages: list[Outage] = []  # those that have borne on the sizes of some plan
        # The loss of the first of several identical circuits stands for that of each.
        self.outages = [each for each in outages if not (each.is_single_branch and min(each.branches) in twins)]
        self._states: dict[Outage, Network] = {}

    def in_dc(self) -> "Plans":
        network = reduced(self.network, "dc")
        return Plans(network, hours=self.hours, most=self.most, outages=self.outages, emergency=self._emergency)

    def built(self, plan: Plan, network: Network | None = None) -> Network:
        """The intact network, or what an outage leaves of it, with only this plan's candidates."""
        network, ids = network or self.network, {self.network.branches[k].id for k in plan}
        kept = (branch for branch in network.branches if branch.investment is None or branch.id in ids)
        network = without_empty_islands(network.cut_to(branches=tuple(kept)))
        for without_stranded_units in functions("islands", "without_stranded_units"):
            network = without_stranded_units(network)
        return network

    def stranded_buses(self, plan: Plan) -> set[Id]:
        """The islands that have no load, and a unit that some limit would count on. In `built` it does not count."""
        finders = [find for each in self.network.features if (find := each.function("islands", "stranded_units"))]
        if not finders:
            return set()
        network = decided(self.problem, plan).network
        islands = network.supply_of[network.unit_buses[[g for find in finders for g in find(network)]]]
        return {network.buses[i].id for i in np.flatnonzero(np.isin(network.supply_of, islands)).tolist()}

    def dispatched(self, plan: Plan, dispatch: Solve, seconds: float) -> Solution:
        return dispatch(Problem(self.built(plan), {"cost": 1.0}), None, seconds)

    def plan_of(self, solution: Solution) -> Plan:
        return frozenset(
            k for k in self.costs if self.network.branches[k].id in solution.problem.network.branch_position
        )

    def investment(self, plan: Plan) -> float:
        return sum(self.costs[k] for k in plan)

    def operation(self, solution: Solution, point: Point) -> float:
        """The mean hourly cost, over the hours that weigh against the investment. That in sizes is a part of it."""
        return objective_value(replace(solution.problem, objective=self.problem.objective), point)

    def state(self, outage: Outage) -> Network:
        """The post-outage network, with every candidate that is left.

        The rules of planned operation end, but a store keeps to its state of charge, and no load may be shed.
        """
        if outage not in self._states:
            post_outage = outage.post_outage_network(self.network, self._emergency)
            self._states[outage] = (
                post_outage.without_planning_rules().replacing(Storage, post_outage.feature(Storage)).without(Shortage)
            )
        return self._states[outage]

    def outages_of(self, plan: Plan) -> list[Outage]:
        """The outages that apply to a plan. A circuit that is not built cannot be lost."""
        unbuilt = self.costs.keys() - plan
        return [each for each in self.outages if each.units or each.circuits or each.branches - unbuilt]

    def failures(self, plan: Plan, dispatch: Solve, clock: Clock) -> Iterator[tuple[Outage, Solution]]:
        """The outages after which no dispatch was found that serves all load. Each is tried first the next time."""
        for outage in self.outages_of(plan):
            if clock.left <= 0:
                yield outage, Solution(self.problem, "failed", "The time ran out before every outage was tried.")
                return
            if (solution := self.after(self.state(outage), plan, dispatch, clock.left)).point is None:
                self.outages.sort(key=lambda each: each != outage)
                yield outage, solution

    def after(self, state: Network, plan: Plan, dispatch: Solve, seconds: float) -> Solution:
        if not state.generators:
            return Solution(Problem(state, objective={}), "infeasible", NO_UNITS)
        problem = Problem(self.built(plan, state), objective={})
        if shortfalls := capacity_shortfalls(problem):
            return Solution(
                problem, "infeasible", f"No dispatch can meet the demand: {shortfalls[0].text}.", obstacles=shortfalls
            )
        return dispatch(problem, None, seconds)
