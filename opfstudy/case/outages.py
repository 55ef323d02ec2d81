"""Elements that are lost together, and the contingency lists of a scenario."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from opfstudy.errors import counted, enumerated
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage, tripping
from opfstudy.schema.section import Row, Rows, Section, Text
from opfstudy.schema.selectors import BranchSelector, UnitSelector, matches


def named_branches(row: BranchSelector, network: Network) -> dict[str, int]:
    """The position of each branch that a row names, by its name. A device goes by the first of its branches."""
    device = [k for k, branch in enumerate(network.branches) if branch.device == row.id]
    if row.id and device and not row.between:
        return {str(row.id): device[0]}
    return {str(network.branches[k].id): k for k in row.find(network)}


class Outages(Section):
    generators: Rows[UnitSelector] = Field([], description="Units out of service in every period.")
    branches: Rows[BranchSelector] = Field([], description="Branches out of service in every period.")

    def outage(self, network: Network, name: str = "") -> Outage:
        named = [(k, row) for row in self.branches for k in named_branches(row, network).values()]
        return tripping(
            network,
            name,
            units=[g for g, _ in matches(self.generators, network)],
            branches=[k for k, _ in named],
            all_circuits=[k for k, row in named if row.circuit == "all"],
        )


class MultipleOutage(Outages, Row):
    name: Text = Field(description="What the tables call this outage.")


class OutageList(Section):
    """Each row of `generators` and `branches` is an outage of its own."""

    every: Literal["branch", "generator"] | None = Field(None, description="Each `branch`, or each `generator`.")
    skip_splitting: bool = Field(False, description="Of `every: branch`, leave out those that split the network.")
    generators: Rows[UnitSelector] = Field([], description="Single units.")
    branches: Rows[BranchSelector] = Field([], description="Single branches.")
    together: list[MultipleOutage] = Field([], description="Outages of several elements at once.")

    def examine(self) -> None:
        if self.skip_splitting and self.every != "branch":
            raise self.error("skip_splitting", "belongs to 'every: branch'")

    def skipped(self, network: Network) -> list[str]:
        """The names of the branches that `skip_splitting` leaves out."""
        if not self.skip_splitting:
            return []
        branches = _single_branches(network).items()
        return [name for name, k in branches if tripping(network, name, branches=[k]).splits(network)]

    def notes(self, network: Network) -> Iterator[str]:
        if names := self.skipped(network):
            yield f"Left out, since they split the network: {counted(len(names), 'outage')}, of {enumerated(names)}."

    def found(self, network: Network) -> list[Outage]:
        branches = _single_branches(network) if self.every == "branch" else {}
        for name in self.skipped(network):
            del branches[name]
        all_circuits: set[int] = set()
        for row in self.branches:
            named = named_branches(row, network)
            branches |= named
            all_circuits.update(named.values() if row.circuit == "all" else ())
        units = [g for g, unit in enumerate(network.generators) if self.every == "generator" and not unit.is_equivalent]
        units += [g for g, _ in matches(self.generators, network)]
        found = [
            *(
                tripping(network, f"branch {name}", branches=[k], all_circuits=all_circuits & {k})
                for name, k in branches.items()
            ),
            *(tripping(network, f"unit {network.generators[g].id}", units=[g]) for g in units),
            *(each.outage(network, each.name) for each in self.together),
        ]
        return list(dict.fromkeys(found))


def _single_branches(network: Network) -> dict[str, int]:
    """Each branch or device once, by its name. The inner branch of an extended ward is no line that could trip."""
    inner = {unit.bus for unit in network.generators if unit.is_equivalent}
    branches = ((k, branch) for k, branch in enumerate(network.branches) if branch.to_bus not in inner)
    return {branch.device or str(branch.id): k for k, branch in branches}
