"""The key `outages`."""

from pydantic import Field

from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage, tripping
from opfstudy.schema.section import Rows, Section
from opfstudy.schema.selectors import OfBranch, OfUnit, matches


def named_branches(row: OfBranch, network: Network) -> dict[str, int]:
    """The position of each branch that a row names, by its name. A device goes by the first of its branches."""
    device = [k for k, branch in enumerate(network.branches) if branch.device == row.id]
    if row.id and device and not row.between:
        return {str(row.id): device[0]}
    return {str(network.branches[k].id): k for k in row.find(network)}


class Outages(Section):
    generators: Rows[OfUnit] = Field([], description="Units out of service in every period.")
    branches: Rows[OfBranch] = Field([], description="Branches out of service in every period.")

    def outage(self, network: Network, name: str = "") -> Outage:
        named = [(k, row) for row in self.branches for k in named_branches(row, network).values()]
        return tripping(
            network,
            name,
            units=[g for g, _ in matches(self.generators, network)],
            branches=[k for k, _ in named],
            whole=[k for k, row in named if row.circuit == "all"],
        )

    def applied(self, network: Network) -> Network:
        return self.outage(network).applied(network)
