"""DC expansion planning as a disjunctive (big-M) MILP. An N-1 outage is added once a plan has failed on it."""

from itertools import islice

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id
from opfstudy.grid.feature import BUILT, Need
from opfstudy.grid.formulations import reduced
from opfstudy.grid.outages import Outage
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import Clock, Settings, Solve
from opfstudy.methods.expansion.plans import AT_A_TIME, Plans, investments
from opfstudy.methods.search.incumbent import Incumbent
from opfstudy.methods.search.master import Master
from opfstudy.methods.search.outer_approximation import OuterApproximation
from opfstudy.model.build import build
from opfstudy.model.terms.directions.data import with_relaxed_directions
from opfstudy.model.terms.switches.big_m import big_m_is_proven
from opfstudy.model.terms.switches.data import Plan, Switches
from opfstudy.solvers.written_milp import WrittenMilp


class PlanSearch:
    """The subproblem of a plan: the outages that it must survive, and then its dispatch."""

    def __init__(self, plans: Plans, settings: Settings, dispatch: Solve) -> None:
        self._plans, self._settings, self._dispatch = plans, settings, dispatch
        self._incumbent = Incumbent(
            plans.problem, "The search for the plan", gap=settings.gap, seconds=settings.search_seconds
        )
        self._incumbent.hours = 1.0  # its objective is over the plan's own hours already
        self._master = master = Master(plans.copies)
        self._incumbent.build_seconds = self._incumbent.clock.elapsed
        self._columns = np.array([master.column(master.model.closed[k]) for k in plans.costs])
        self._column_of = {
            plans.network.branches[k].id: int(n) for k, n in zip(plans.costs, self._columns, strict=True)
        }
        self.outages_in_model: set[Outage] = set()
        self.seen: list[Plan] = []  # every plan that the master has proposed
        self.best: Plan | None = None
        self.trouble = ""

    def best_plan(self) -> Solution:
        search = OuterApproximation(self._incumbent, self._master, self, self._settings)
        search.is_proof = big_m_is_proven(self._plans.network)
        return self._incumbent.after(search.search)

    def solve(self, point: Point, x: Array) -> Point | None:
        plans, incumbent, is_built = self._plans, self._incumbent, x[self._columns] > 0.5
        if (plan := frozenset(k for k, built in zip(plans.costs, is_built, strict=True) if built)) in self.seen:
            return None
        self.seen.append(plan)
        incumbent.counts["solves"] += 1
        clock = Clock(incumbent.subproblem_time_limit)
        failures = list(islice(plans.failures(plan, self._dispatch, clock), AT_A_TIME))
        for outage, failed in failures:
            if outage not in self.outages_in_model and failed.status == "infeasible":
                self._add_outage(outage)
        solution = (
            failures[0][1] if failures else plans.dispatched(plan, self._dispatch, incumbent.subproblem_time_limit)
        )
        for outage in (each for each in plans.limiting_outages if each not in self.outages_in_model):
            self._add_outage(outage)
        stranded = plans.stranded_buses(plan)
        if solution.status == "infeasible" or (stranded and solution.point and not failures):
            # The master allows a little more than the study, such as counting on a unit that is cut off.
            self._master.add_no_good_cut(self._columns, x[self._columns])
        if stranded and self._is_needed(stranded, incumbent.subproblem_time_limit):
            self._connect(stranded)
        self.trouble = solution.message if solution.status == "failed" else ""
        if failures or solution.point is None:
            return None
        incumbent.offer_checked(solution, plans.investment(plan) + plans.operation(solution, solution.point))
        self.best = plan if incumbent.best is solution else self.best
        return solution.point

    def shared_integers(self) -> dict[int, float]:
        built = (float(k in (self.best or ())) for k in self._plans.costs)
        return dict(zip(self._columns.tolist(), built, strict=True))

    def find_prices(self) -> None:
        """Nothing to do: a plan's dispatch has its own prices."""

    def _add_outage(self, outage: Outage) -> None:
        """Add a post-outage state to the master. It has a dispatch of its own, and shares only what is built."""
        state = with_relaxed_directions(self._plans.state(outage))
        free = dict.fromkeys(investments(state), 0.0)
        model = build(Problem(state.with_feature(Switches(free)), objective={}), as_master=True)
        shared = [(model.closed[k], self._column_of[state.branches[k].id]) for k in free]
        if Need.SIZES in state.needs:
            sizes = (each.period[0].component(BUILT).values() for each in (model, self._master.model))
            shared += [
                (own, n) for own, first in zip(*sizes, strict=True) if (n := self._master.column(first)) is not None
            ]
        WrittenMilp(model, within=self._master.base, shared=shared)
        self.outages_in_model.add(outage)

    def _is_needed(self, buses: set[Id], seconds: float) -> bool:
        """Whether the other units could not keep the limits, even with no network between them."""
        network = self._plans.network
        units = tuple(unit for unit in network.generators if unit.bus not in buses)
        copper_plate = reduced(network.cut_to(generators=units), "balance")
        return not units or self._dispatch(Problem(copper_plate, objective={}), None, seconds).status == "infeasible"

    def _connect(self, buses: set[Id]) -> None:
        branches = (self._plans.network.branches[k] for k in self._plans.costs)
        leaving = (each for each in branches if (each.from_bus in buses) != (each.to_bus in buses))
        self._master.base.row([(self._column_of[each.id], 1.0) for each in leaving], low=1.0)
