"""A decision under uncertainty, with the value of the stochastic solution (VSS) and of perfect information (EVPI).

Each outcome is first solved as if it were known, which gives the wait-and-see bound. The plan for the mean outcome,
carried through every outcome, is the first incumbent (Birge and Louveaux 2011).
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any, NamedTuple, Protocol

from opfstudy.grid.copies import Risk
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.solution import OutcomeSolution, Solution
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import LONG_SEARCH_SECONDS, SEARCH_SECONDS, Clock, Settings, as_subproblem, progress
from opfstudy.methods.copies.mean import mean_network

FORESIGHT_TIME_SHARE, MEAN_TIME_SHARE = 0.3, 0.1  # of the time that is left
_ONLY_APART = (
    " Each outcome has a solution by itself, so it is the shared decisions that stand in the way."
    " Price a 'shortage', or give units 'fast_start'."
)


class Outcome(NamedTuple):
    name: str
    probability: float
    network: Network
    settings: Settings


class Uncertainty(NamedTuple):
    outcomes: tuple[Outcome, ...]
    risk: Risk = Risk()
    is_known_at_commitment: bool = False

    @property
    def probabilities(self) -> list[float]:
        return [each.probability for each in self.outcomes]

    @property
    def may_share_decisions(self) -> bool:
        early = {Need.SIZES} if self.is_known_at_commitment else {Need.SIZES, Need.COMMITMENT}
        return len(self.outcomes) > 1 and any(each.network.needs & early for each in self.outcomes)


def refusals_of_outcomes(uncertainty: Uncertainty) -> Iterator[str]:
    for _, _, network, settings in uncertainty.outcomes:
        if settings.program is ProgramClass.OWN:
            yield f"the solver '{settings.solver}' cannot honour outcomes"
        if settings.bound:
            yield "the cone relaxation of 'solver.bound' cannot honour outcomes"
        if uncertainty.may_share_decisions and settings.windows:
            yield "a commitment that outcomes share cannot be made in rolling windows; remove 'horizon.window'"
        is_curved = network.formulation == "ac" and network.discrete
        if uncertainty.may_share_decisions and is_curved and Need.SIZES in network.needs:
            yield "in AC, sizes that outcomes share cannot honour segments or steps"


class TwoStageProblem(Protocol):
    """What is decided. Each solution with a point has its total in `stats["objective"]`."""

    def shares_decisions(self, uncertainty: Uncertainty) -> bool: ...

    def alone(self, network: Network, settings: Settings) -> Solution:
        """For one outcome that is certain."""

    def explained(self, failure: Solution, seconds: float) -> Solution:
        """A failure of `alone`, with its reason."""

    def following(self, plan: Solution, uncertainty: Uncertainty, settings: Settings) -> Solution:
        """With the early decisions of that solution."""

    def together(
        self, uncertainty: Uncertainty, settings: Settings, foreseen: Sequence[Solution], start: Solution | None
    ) -> Solution:
        """The best early decisions. `foreseen` has each outcome's own best."""


def decided_under(uncertainty: Uncertainty, problem: TwoStageProblem, settings: Settings) -> Solution:
    outcomes = uncertainty.outcomes
    is_shared = len(outcomes) > 1 and problem.shares_decisions(uncertainty)
    limit = settings.time_limit
    clock = Clock(min(len(outcomes) * SEARCH_SECONDS, LONG_SEARCH_SECONDS) if is_shared and limit == inf else limit)
    seconds = clock.left * (FORESIGHT_TIME_SHARE if is_shared else 1.0) / len(outcomes)
    foreseen = list(settings.spread(partial(_foreseen, problem, seconds), outcomes))
    for outcome, own in zip(outcomes, foreseen, strict=True):
        if own.point is None and (own.status == "infeasible" or own.unbounded or not is_shared):
            own = problem.explained(own, clock.left)
            return replace(own, message=f"In the outcome '{outcome.name}': {own.message}")

    def within(share: float) -> Settings:
        return replace(settings, time_limit=share * clock.left, spread=map)

    for_the_mean = None
    if is_shared:
        progress.info("the plan for the mean outcome")
        with as_subproblem():
            mean = mean_network([each.network for each in outcomes], uncertainty.probabilities)
            if (plan := problem.alone(mean, within(MEAN_TIME_SHARE))).point:
                for_the_mean = problem.following(plan, uncertainty, within(2 * MEAN_TIME_SHARE))
    solution = problem.together(uncertainty, within(1.0), foreseen, for_the_mean)
    if solution.point is None:
        alone = _ONLY_APART if solution.status == "infeasible" and all(each.point for each in foreseen) else ""
        return replace(solution, message=solution.message + alone, solve_seconds=clock.elapsed)
    parts = solution.outcomes or (OutcomeSolution(outcomes[0].name, 1.0, solution),)
    stats = solution.stats | _worth(solution, uncertainty, foreseen, for_the_mean if is_shared else solution)
    return replace(solution, outcomes=parts, stats=stats, solve_seconds=clock.elapsed - solution.build_seconds)


@as_subproblem()
def _foreseen(problem: TwoStageProblem, seconds: float, outcome: Outcome) -> Solution:
    progress.info("the outcome %s by itself", outcome.name)
    return problem.alone(outcome.network, replace(outcome.settings, time_limit=seconds))


def _worth(
    solution: Solution, uncertainty: Uncertainty, foreseen: Sequence[Solution], for_the_mean: Solution | None
) -> dict[str, Any]:
    """Within their gaps, the searches could make either value negative, and it is then zero."""
    objective, known = solution.stats["objective"], [each.stats["objective"] for each in foreseen if each.point]
    with_foresight = uncertainty.risk.of(known, uncertainty.probabilities) if len(known) == len(foreseen) else None
    of_the_mean = for_the_mean.stats["objective"] if for_the_mean and for_the_mean.point else None
    return {
        "wait_and_see": with_foresight,
        "value_of_perfect_information": None if with_foresight is None else max(objective - with_foresight, 0.0),
        "with_plan_for_the_mean": of_the_mean,
        "value_of_stochastic_solution": None if of_the_mean is None else max(of_the_mean - objective, 0.0),
    } | ({"plan_for_the_mean_fails": for_the_mean.message} if for_the_mean and of_the_mean is None else {})
