"""The branches to choose among, for all periods. They go by their positions."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.model.terms.base import ProblemFeature

Plan = frozenset[int]
"""The switched branches that are closed."""


@dataclass(frozen=True)
class Switches(ProblemFeature):
    costs: dict[int, float] = field(default_factory=dict)  # what closing each adds to the objective
    counts: tuple[tuple[Plan, Range], ...] = ()  # how many of each set may be closed
    follows: dict[int, int] = field(default_factory=dict)  # closed only if its identical twin is
    ignores_angles: bool = False  # in DC: every branch may carry any flow within its rating

    title = "switches"
    always_needs = frozenset({Need.SWITCHING})


def identical_twins(network: Network, costs: dict[int, float]) -> dict[int, int]:
    """Symmetry breaking: of identical circuits the first closes first, which spares the search their permutations."""
    circuits = {k: (replace(network.branches[k], id=""), cost) for k, cost in costs.items()}
    return {k: before for before, k in pairwise(costs) if circuits[k] == circuits[before]}


def decided(problem: Problem, plan: Plan) -> Problem:
    """The plain problem in which the open branches do not exist."""
    network = problem.network
    opened = Switches.of(network).costs.keys() - plan
    branches = tuple(branch for k, branch in enumerate(network.branches) if k not in opened)
    return replace(problem, network=network.without(Switches).cut_to(branches=branches))
