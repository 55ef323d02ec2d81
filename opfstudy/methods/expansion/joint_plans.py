"""An expansion with sizes or outcomes. For each plan of circuits, those are the work of `methods.copies`."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from opfstudy.grid.copies import Copies, ProblemCopy, joint_point
from opfstudy.grid.early import held
from opfstudy.grid.feature import BUILT
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution, parts_of
from opfstudy.methods.base import Clock, Settings, Solve, as_subproblem, progress
from opfstudy.methods.copies.apart import value_of
from opfstudy.methods.copies.together import together
from opfstudy.methods.discrete.subproblems import Dispatch
from opfstudy.methods.expansion.plans import AT_A_TIME, Plans
from opfstudy.methods.plan import method_for
from opfstudy.model.terms.switches.data import Plan


class JointPlans(Plans):
    """Plans go by the positions in the first outcome. `copies` has each outcome's problem, with every candidate."""

    def __init__(self, by_outcome: Sequence[Plans], copies: Copies, settings: Settings) -> None:
        vars(self).update(vars(by_outcome[0]))
        self._by_outcome, self.copies, self._settings = by_outcome, copies, settings
        self._owners = {
            replace(outage, name=f"{outage.name} in '{member.name}'" if member.name else outage.name): (own, outage)
            for own, member in zip(by_outcome, copies.members, strict=True)
            for outage in own.outages
        }
        self.outages, self.limiting_outages = list(self._owners), []

    def in_dc(self) -> "JointPlans":
        by_outcome = [each.in_dc() for each in self._by_outcome]
        copies = self.copies.with_problems([each.problem for each in by_outcome])
        return JointPlans(by_outcome, copies, Settings("milp", gap=max(self._settings.gap, 1e-4)))

    def state(self, outage: Outage) -> Network:
        own, original = self._owners[outage]
        return own.state(original)

    def outages_of(self, plan: Plan) -> list[Outage]:
        ids = {self.network.branches[k].id for k in plan}
        applying = {
            (own, outage)
            for own in self._by_outcome
            for outage in own.outages_of(frozenset(own.network.branch_position[each] for each in ids))
        }
        return [outage for outage in self.outages if self._owners[outage] in applying]

    def dispatched(self, plan: Plan, dispatch: Solve, seconds: float) -> Solution:
        """With the best sizes. An outage joins the model once it is not survived at the sizes that are best without."""
        clock, applying = Clock(seconds), self.outages_of(plan)
        outcomes = self._operated([self.built(plan, each.network) for each in self._by_outcome])
        solve = as_subproblem()(together) if applying or self.costs else together
        while True:
            states = (
                ProblemCopy(each.name, Problem(self.built(plan, self.state(each)), objective={}), 0.0)
                for each in self.limiting_outages
                if each in applying
            )
            settings = replace(self._settings, time_limit=clock.left)
            solution = solve(
                replace(outcomes, members=(*outcomes.members, *states)), settings, Dispatch(settings, method_for)
            )
            if solution.point is None:
                return solution
            others = (each for each in applying if each not in self.limiting_outages)
            lost = list(
                islice(
                    (each for each in others if not self._survives(each, plan, solution.point, dispatch, clock)),
                    AT_A_TIME,
                )
            )
            if not lost:
                return _without_states(solution)
            if clock.left <= 0:
                return Solution(self.problem, "failed", "The time ran out before every outage was tried.")
            self.limiting_outages += lost
            progress.info("sizing for %d outages", len(self.limiting_outages))

    def _operated(self, networks: Sequence[Network]) -> Copies:
        return self.copies.with_problems([Problem(each, {"cost": 1.0}) for each in networks])

    def _survives(self, outage: Outage, plan: Plan, point: Point, dispatch: Solve, clock: Clock) -> bool:
        state = held(self.state(outage), {BUILT: point[BUILT]} if BUILT in point.variables else {})
        return self.after(state, plan, dispatch, clock.left).point is not None

    def operation(self, solution: Solution, point: Point) -> float:
        copies = self._operated([each.problem.network for each in parts_of(solution)])
        return self.hours / self.network.periods * value_of(copies, solution)


def _without_states(solution: Solution) -> Solution:
    outcomes = tuple(each for each in solution.outcomes if each.probability)
    if len(outcomes) == len(solution.outcomes):
        return solution
    point = joint_point([each.solution.point for each in outcomes if each.solution.point])
    return replace(solution, point=point, prices=outcomes[0].solution.prices, outcomes=outcomes * (len(outcomes) > 1))
