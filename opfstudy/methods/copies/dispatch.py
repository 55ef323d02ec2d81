"""One objective under uncertainty, for which the commitment is decided early."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from opfstudy.grid.copies import Copies, ProblemCopy
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import Settings
from opfstudy.methods.copies.apart import combined, joint_bound, value_of
from opfstudy.methods.copies.incumbent import Hints
from opfstudy.methods.copies.together import together
from opfstudy.methods.copies.uncertainty import Uncertainty
from opfstudy.methods.diagnosis import diagnosed
from opfstudy.methods.discrete.subproblems import Dispatch
from opfstudy.methods.plan import method_for


@dataclass(frozen=True)
class TwoStageDispatch:
    objective: Mapping[str, float | Array]

    def _copies(self, uncertainty: Uncertainty) -> Copies:
        members = (
            ProblemCopy(each.name, Problem(each.network, self.objective), each.probability)
            for each in uncertainty.outcomes
        )
        return Copies(tuple(members), uncertainty.risk, uncertainty.is_known_at_commitment)

    def shares_decisions(self, uncertainty: Uncertainty) -> bool:
        return bool(self._copies(uncertainty).couplings)

    def alone(self, network: Network, settings: Settings) -> Solution:
        problem = Problem(network, self.objective)
        return _with_total(Copies.of(problem), method_for(settings).solve(problem))

    def explained(self, failure: Solution, seconds: float) -> Solution:
        return diagnosed(failure, seconds)

    def following(self, plan: Solution, uncertainty: Uncertainty, settings: Settings) -> Solution:
        assert plan.point
        copies = self._copies(uncertainty).holding(plan.problem.network, plan.point)
        return _with_total(copies, together(copies, settings, Dispatch(settings, method_for)))

    def together(
        self, uncertainty: Uncertainty, settings: Settings, foreseen: Sequence[Solution], start: Solution | None
    ) -> Solution:
        copies = self._copies(uncertainty)
        if not copies.couplings:
            return _with_total(copies, combined(copies, foreseen))
        hints = Hints([start] if start else [], [joint_bound(copies, foreseen)])
        return _with_total(copies, together(copies, settings, Dispatch(settings, method_for), hints))


def _with_total(copies: Copies, solution: Solution) -> Solution:
    total = value_of(copies, solution) * copies.problems[0].network.period_hours
    return replace(solution, stats=solution.stats | {"objective": total}) if solution.point else solution
