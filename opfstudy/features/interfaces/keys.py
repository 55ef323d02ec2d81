"""The key `limits.interfaces`."""

from collections.abc import Iterator

from pydantic import Field

from opfstudy.features.interfaces.data import Interface, Interfaces, Term
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE
from opfstudy.schema.feature_keys import SectionKeys
from opfstudy.schema.section import Number, Row, Rows, Span, Text
from opfstudy.schema.selectors import BranchSelector, UnitSelector


class WeightedBranch(BranchSelector):
    """It counts the active power that enters at the first bus of `between`, or else at the branch's from bus."""

    weight: Number = Field(1.0, description="What its flow is multiplied by.")


class WeightedUnit(UnitSelector):
    weight: Number = Field(1.0, description="What its active output is multiplied by.")


class InterfaceRow(Row):
    """It replaces an interface of the case beneath that has the same name. With no terms, it changes only its range."""

    name: Text = Field(description="What the tables call it.")
    branches: Rows[WeightedBranch] = Field([], description="The branches that count.")
    generators: Rows[WeightedUnit] = Field([], description="The units that count.")
    mw: Span = Field(description="The range of the sum; `[-.inf, .inf]` only reports it.")

    def interface(self, beneath: Interface | None, network: Network) -> Interface:
        terms: dict[tuple[bool, object], Term] = {}
        for row, term in self._terms(network):
            if terms.setdefault((term.kind == "output", term.element), term) is not term:
                raise row.error(None, "this element counts in the interface already")
        if terms:
            return Interface(self.name, tuple(terms.values()), self.mw.over(FREE, network.base_mva))
        if beneath is None:
            raise self.error(None, "needs 'branches' or 'generators'")
        return Interface(self.name, beneath.terms, self.mw.over(beneath.limits, network.base_mva))

    def _terms(self, network: Network) -> Iterator[tuple[Row, Term]]:
        for row in self.branches:
            for branch in (network.branches[k] for k in row.find(network)):
                yield row, Term("to" if row.reverses(branch, network) else "from", branch.id, row.weight)
        for unit_row in self.generators:
            (g,) = unit_row.find(network)
            yield unit_row, Term("output", network.generators[g].id, unit_row.weight)


class InterfaceKeys(SectionKeys):
    within = "limits"

    interfaces: list[InterfaceRow] = Field([], description="Limits on weighted sums of flows and outputs.")

    def examine(self) -> None:
        for n, row in enumerate(self.interfaces):
            if row.name in [earlier.name for earlier in self.interfaces[:n]]:
                raise row.error("name", f"the name '{row.name}' is taken")

    def applied(self, network: Network) -> Network:
        by_name = {each.name: each for each in Interfaces.of(network).interfaces}
        for row in self.interfaces:
            by_name[row.name] = row.interface(by_name.get(row.name), network)
        return network.with_feature(Interfaces(tuple(by_name.values()))) if self.interfaces else network
