"""The key `outages`."""

from pydantic import Field

from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.study.section import Rows, Section
from opfstudy.study.selectors import OfBranch, OfUnit, matches


class Outages(Section):
    generators: Rows[OfUnit] = Field([], description="Units out of service in every period.")
    branches: Rows[OfBranch] = Field([], description="Branches out of service in every period.")

    def outage(self, network: Network, name: str = "") -> Outage:
        units, branches = (frozenset(i for i, _ in matches(rows, network)) for rows in (self.generators, self.branches))
        return Outage(name, units, branches)

    def applied(self, network: Network) -> Network:
        return self.outage(network).applied(network)
