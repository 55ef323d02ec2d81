"""The best plan in DC. An outage joins the program once a plan has failed on it."""

from itertools import islice

import numpy as np

from opfstudy.features.directions.data import with_open_ways
from opfstudy.features.switches.data import Plan, Switches
from opfstudy.grid.elements import Id
from opfstudy.grid.formulations import reduced
from opfstudy.grid.outages import Outage
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.base import Settings, Solve
from opfstudy.methods.expansion.plans import Plans, investments
from opfstudy.methods.mixed.search import Choices, MixedSearch
from opfstudy.model.build import build
from opfstudy.solvers.written_milp import WrittenMilp

AT_A_TIME = 4  # outages that join in one round


class PlanSearch(MixedSearch):
    subject = "the plan"

    def __init__(self, plans: Plans, settings: Settings, dispatch: Solve) -> None:
        super().__init__(plans.problem, settings)
        self._plans, self._dispatch = plans, dispatch
        self.columns = np.array([self.program.column(self.program.model.closed[k]) for k in plans.costs])
        self._column_of = {plans.network.branches[k].id: int(n) for k, n in zip(plans.costs, self.columns, strict=True)}
        self.joined: set[Outage] = set()
        self.seen: list[Plan] = []  # every plan that the program has proposed

    def plan(self, choices: Choices) -> Plan:
        return frozenset(k for k, is_built in zip(self._plans.costs, choices, strict=True) if is_built)

    def dispatched(self, choices: Choices, point: Point, seconds: float) -> Solution | None:
        self.seen.append(plan := self.plan(choices))
        failures = list(islice(self._plans.failures(plan, self._dispatch, seconds), AT_A_TIME))
        for outage, _ in failures:
            if outage not in self.joined:
                self._join(outage)
        solution = failures[0][1] if failures else self._plans.dispatched(plan, self._dispatch, seconds)
        stranded = self._plans.stranded_buses(plan)
        if solution.status == "infeasible" or (stranded and solution.point and not failures):
            self._rule_out(choices)
        if stranded and self._is_needed(stranded, seconds):
            self._connect(stranded)
        return None if failures else solution

    def value(self, choices: Choices, solution: Solution, point: Point) -> float:
        return self._plans.investment(self.plan(choices)) + self._plans.operation(solution, point)

    def _join(self, outage: Outage) -> None:
        """The state has a dispatch of its own, and shares only the circuits."""
        state = with_open_ways(self._plans.state(outage))
        free = dict.fromkeys(investments(state), 0.0)
        model = build(Problem(state.with_feature(Switches(free)), objective={}))
        shared = [(model.closed[k], self._column_of[state.branches[k].id]) for k in free]
        WrittenMilp(model, within=self.program.milp, shared=shared)
        self.joined.add(outage)

    def _is_needed(self, buses: set[Id], seconds: float) -> bool:
        """Whether the other units could not hold the reserve, even with no network between them."""
        network = self._plans.network
        units = tuple(unit for unit in network.generators if unit.bus not in buses)
        rest = reduced(network.cut_to(generators=units), "balance")
        return not units or self._dispatch(Problem(rest, objective={}), None, seconds).status == "infeasible"

    def _connect(self, buses: set[Id]) -> None:
        branches = (self._plans.network.branches[k] for k in self._plans.costs)
        leaving = (each for each in branches if (each.from_bus in buses) != (each.to_bus in buses))
        self.program.milp.row([(self._column_of[each.id], 1.0) for each in leaving], low=1.0)

    def _rule_out(self, choices: Choices) -> None:
        """The program allows a little more than the study, such as reserve that is cut off. So it could propose this
        plan again.
        """
        terms = zip(self.columns.tolist(), np.where(choices, -1.0, 1.0).tolist(), strict=True)
        self.program.milp.row(terms, low=1 - int(choices.sum()))
