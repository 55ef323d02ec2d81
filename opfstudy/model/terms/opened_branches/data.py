"""Which branches are open."""

from dataclasses import dataclass

from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.model.terms.base import ProblemFeature


@dataclass(frozen=True)
class OpenedBranches(ProblemFeature):
    positions: frozenset[int] = frozenset()

    title = "opened branches"
    always_needs = frozenset({Need.SWITCHING})

    def shape(self, network: Network) -> object:
        """Which branches are open is only a parameter of the model."""
        return None
