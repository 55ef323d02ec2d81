"""The key `outages`."""

from dataclasses import replace

from pydantic import Field

from opfstudy.grid.islands import after_outage
from opfstudy.grid.network import Network
from opfstudy.study.section import Rows, Section
from opfstudy.study.selectors import OfBranch, OfUnit, matches


class Outages(Section):
    generators: Rows[OfUnit] = Field([], description="Units out of service in every period.")
    branches: Rows[OfBranch] = Field([], description="Branches out of service in every period.")

    def applied(self, network: Network) -> Network:
        units = {g for g, _ in matches(self.generators, network)}
        branches = {k for k, _ in matches(self.branches, network)}
        rest = replace(
            network,
            generators=tuple(unit for g, unit in enumerate(network.generators) if g not in units),
            branches=tuple(branch for k, branch in enumerate(network.branches) if k not in branches),
        )
        return after_outage(network, rest) if branches else rest
