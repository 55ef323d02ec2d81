"""`scenario: contingency`."""

from typing import Literal

import numpy as np
from pydantic import Field

from opfstudy.case.outages import Outages, named_branches
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage, tripping
from opfstudy.grid.response import Cover
from opfstudy.schema.section import NonNegative, Row, Rows, Section, Text
from opfstudy.schema.selectors import OfBranch, OfUnit, matches
from opfstudy.study.questions.base import Question, require_data
from opfstudy.study.questions.power_flow import require_flow

BASE, SECURE = "base", "secure"


class Together(Outages, Row):
    name: Text = Field(description="What the tables call this outage.")


class Listed(Section):
    """Each row of `generators` and `branches` is an outage of its own."""

    every: Literal["branch", "generator"] | None = Field(None, description="Each `branch`, or each `generator`.")
    skip_splitting: bool = Field(False, description="Of `every: branch`, leave out those that split the network.")
    generators: Rows[OfUnit] = Field([], description="Single units.")
    branches: Rows[OfBranch] = Field([], description="Single branches.")
    together: list[Together] = Field([], description="Outages of several elements at once.")

    def examine(self) -> None:
        if self.skip_splitting and self.every != "branch":
            raise self.error("skip_splitting", "belongs to 'every: branch'")

    def skipped(self, network: Network) -> list[str]:
        """The names of the branches that `skip_splitting` leaves out."""
        if not self.skip_splitting:
            return []
        branches = _single_branches(network).items()
        return [name for name, k in branches if tripping(network, name, branches=[k]).splits(network)]

    def found(self, network: Network) -> list[Outage]:
        branches = _single_branches(network) if self.every == "branch" else {}
        for name in self.skipped(network):
            del branches[name]
        whole: set[int] = set()
        for row in self.branches:
            named = named_branches(row, network)
            branches |= named
            whole.update(named.values() if row.circuit == "all" else ())
        units = [g for g, unit in enumerate(network.generators) if self.every == "generator" and not unit.is_equivalent]
        units += [g for g, _ in matches(self.generators, network)]
        found = [
            *(tripping(network, f"branch {name}", branches=[k], whole=whole & {k}) for name, k in branches.items()),
            *(tripping(network, f"unit {network.generators[g].id}", units=[g]) for g in units),
            *(each.outage(network, each.name) for each in self.together),
        ]
        return list(dict.fromkeys(found))


class Correction(OfUnit):
    mw: NonNegative = Field(description="This unit's own allowance.")


def _single_branches(network: Network) -> dict[str, int]:
    """Each branch or device once, by its name. The inner branch of an extended ward is no line that could trip."""
    inner = {unit.bus for unit in network.generators if unit.is_equivalent}
    branches = ((k, branch) for k, branch in enumerate(network.branches) if branch.to_bus not in inner)
    return {branch.device or str(branch.id): k for k, branch in branches}


class Contingency(Question):
    """The base case, and then each outage."""

    kind: Literal["contingency"] = Field(description="`contingency`.")
    mode: Literal["redispatch", "screen", "secure"] = Field(
        "redispatch", description="`redispatch`, `screen` or `secure`."
    )
    dispatch: Literal["optimum", "case"] = Field(
        "optimum", description="For `screen`: it starts from the `optimum`, or from the set points of the `case`."
    )
    objective: Text = Field("cost", description="`cost`, `emission`, `losses`, `reactive` or a pollutant.")
    outages: Listed | None = Field(None, description="By default every single branch and unit.")
    ratings: Literal["normal", "emergency"] | None = Field(
        None,
        description="Which hold after an outage; by default `emergency` for `secure`, "
        "with `limits.emergency_scale` and for a pandapower net with N-1 limits, and otherwise `normal`.",
    )
    cover: Cover = Field(
        "slack", description="With no correction, who covers losses and lost units: the `slack`, or all by `capacity`."
    )
    reactive_limits: bool = Field(False, description="For `screen`: a unit at its reactive limit lets its voltage go.")
    correction_mw: NonNegative = Field(0.0, description="For `secure`: how far each unit may move after an outage.")
    corrections: Rows[Correction] = Field([], description="For `secure`: allowances of single units.")
    all_at_once: bool = Field(False, description="For `secure`: put every outage in the model, violated or not.")

    def examine(self) -> None:
        modes = dict.fromkeys(("correction_mw", "corrections", "all_at_once"), ("secure",))
        for key, owners in (
            modes | {"cover": ("screen", "secure"), "reactive_limits": ("screen",), "dispatch": ("screen",)}
        ).items():
            if self.given(key) and self.mode not in owners:
                raise self.error(key, f"belongs to the mode {' or '.join(map(repr, owners))}")
        if self.given("objective") and not self.optimises:
            raise self.error("objective", "nothing is optimised with 'dispatch: case'")
        if self.given("cover") and (self.correction_mw or self.corrections):
            raise self.error("cover", "belongs to a dispatch with no correction; here the corrections cover an outage")

    @property
    def quantities(self) -> list[str]:
        if not self.optimises:
            return ["losses"]
        return ["cost" if self.objective == "economic" else self.objective]

    @property
    def optimises(self) -> bool:
        return self.dispatch == "optimum"

    def is_linear(self, network: Network) -> bool:
        """Whether every state after an outage is a linear function of the secure dispatch."""
        return network.formulation == "dc" and not (self.correction_mw or self.corrections or self.all_at_once)

    def emergency(self, network: Network) -> bool:
        """Whether the emergency limits hold after an outage."""
        if self.ratings is None:
            return self.mode == "secure" or network.n_minus_1_limits
        return self.ratings == "emergency"

    @property
    def principal(self) -> str:
        return SECURE if self.mode == "secure" else BASE

    def labels(self, network: Network) -> list[str]:
        return [*dict.fromkeys((BASE, self.principal)), *(outage.label for outage in self.listed(network))]

    def skipped(self, network: Network) -> list[str]:
        return self.outages.skipped(network) if self.outages else []

    def listed(self, network: Network) -> list[Outage]:
        if self.outages:
            return self.outages.found(network)
        return [*Listed(every="branch").found(network), *Listed(every="generator").found(network)]

    def allowances(self, network: Network) -> Array | None:
        if not (self.correction_mw or self.corrections):
            return None
        allowances = np.array([0.0 if unit.stores else self.correction_mw for unit in network.generators])
        for g, row in matches(self.corrections, network):
            allowances[g] = row.mw
        return allowances / network.base_mva

    def suit(self, network: Network) -> None:
        if self.optimises:
            require_data(network, self.quantities[0], self, "objective")
        self.allowances(network)
        outages = self.listed(network)
        if not outages or not all(outage.units or outage.branches or outage.circuits for outage in outages):
            raise self.error("outages", "names no element to take out")
        if len({outage.name for outage in outages}) < len(outages):
            raise self.error("outages", "two outages have the same name")
        if self.mode != "redispatch":
            require_flow(network, self, "mode", self.reactive_limits)
        if self.mode == "secure":
            self.require_ability(
                "secure, preventive in DC" if self.is_linear(network) else "secure", network, key="mode"
            )
