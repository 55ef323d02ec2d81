"""An expansion for one future, or for several outcomes that share what is built."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from opfstudy.grid.copies import Copies, ProblemCopy
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import Settings
from opfstudy.methods.copies.uncertainty import Uncertainty
from opfstudy.methods.discrete.subproblems import Dispatch
from opfstudy.methods.expansion.joint_plans import JointPlans
from opfstudy.methods.expansion.method import best_plan
from opfstudy.methods.expansion.plans import Plans
from opfstudy.methods.plan import method_for


@dataclass(frozen=True)
class TwoStagePlanning:
    plans_on: Callable[[Network], Plans]

    def shares_decisions(self, uncertainty: Uncertainty) -> bool:
        return True

    def alone(self, network: Network, settings: Settings) -> Solution:
        plans = self.plans_on(network)
        if Need.SIZES in network.needs:
            plans = JointPlans([plans], Copies.of(plans.problem), settings)
        return _with_total(plans, best_plan(plans, settings))

    def explained(self, failure: Solution, seconds: float) -> Solution:
        return failure

    def _copies(self, uncertainty: Uncertainty) -> Copies:
        members = (
            ProblemCopy(each.name, self.plans_on(each.network).problem, each.probability)
            for each in uncertainty.outcomes
        )
        return Copies(tuple(members), uncertainty.risk, uncertainty.is_known_at_commitment)

    def _joint(self, copies: Copies, settings: Settings) -> JointPlans:
        return JointPlans([self.plans_on(each.network) for each in copies.problems], copies, settings)

    def following(self, plan: Solution, uncertainty: Uncertainty, settings: Settings) -> Solution:
        assert plan.point
        plans = self._joint(self._copies(uncertainty).holding(plan.problem.network, plan.point), settings)
        solution = plans.dispatched(
            plans.plan_of(plan), Dispatch(settings, method_for).by_own_solver, settings.time_limit
        )
        return _with_total(plans, solution)

    def together(
        self, uncertainty: Uncertainty, settings: Settings, foreseen: Sequence[Solution], start: Solution | None
    ) -> Solution:
        if len(foreseen) == 1:
            return foreseen[0]
        plans = self._joint(self._copies(uncertainty), settings)
        return _with_total(plans, best_plan(plans, settings))


def _with_total(plans: Plans, solution: Solution) -> Solution:
    if solution.point is None:
        return solution
    total = plans.investment(plans.plan_of(solution)) + plans.operation(solution, solution.point)
    return replace(solution, stats=solution.stats | {"objective": total})
