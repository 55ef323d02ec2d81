"""`scenario: contingency`."""

from collections.abc import Iterator
from math import inf
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from opfstudy.case.measurable import require_data
from opfstudy.case.outages import OutageList
from opfstudy.errors import enumerated
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.grid.powerflow import flows_at_a_time
from opfstudy.grid.response import Cover
from opfstudy.methods.abilities import EVERY_NEED, Ability
from opfstudy.scenarios.base import Scenario
from opfstudy.scenarios.flows import require_flow
from opfstudy.schema.document import Place
from opfstudy.schema.section import NonNegative, Rows, Section, Text
from opfstudy.schema.selectors import UnitSelector, matches

BASE, SECURE = "base", "secure"
LEAST_TASKS = 8  # so that workers share even a short screen


class Correction(UnitSelector):
    mw: NonNegative = Field(description="This unit's own allowance.")


class Thresholds(Section):
    """What an outage adds to a violation must pass these. Statuses and the files of rows are not changed."""

    percent: NonNegative = Field(0.0, description="Of a branch's rating.")
    pu: NonNegative = Field(0.0, description="Of a voltage, or of any other limit on the case's base.")


class Contingency(Scenario):
    """The base case, and then each outage."""

    abilities: ClassVar = {
        "secure": Ability(
            EVERY_NEED - {Need.DISCRETE, Need.COMMITMENT, Need.SHORTAGE, Need.BRANCH_SERIES}, formulations=("ac", "dc")
        ),
        "secure, preventive in DC": Ability(EVERY_NEED - {Need.BRANCH_SERIES}, formulations=("dc",)),
    }

    kind: Literal["contingency"] = Field(description="`contingency`.")
    mode: Literal["redispatch", "screen", "secure"] = Field(
        "redispatch", description="`redispatch`, `screen` or `secure`."
    )
    dispatch: Literal["optimum", "case"] = Field(
        "optimum", description="For `screen`: it starts from the `optimum`, or from the set points of the `case`."
    )
    objective: Text = Field(
        "cost", description="`cost`, `emission`, a pollutant, `losses`, `reactive`, `voltage_deviation` or `l_index`."
    )
    outages: OutageList | None = Field(None, description="By default every single branch and unit.")
    ratings: Literal["normal", "emergency"] | None = Field(
        None,
        description="Which hold after an outage; by default `emergency` for `secure`, "
        "with `limits.emergency_scale` and for a pandapower net with N-1 limits, and otherwise `normal`.",
    )
    cover: Cover = Field(
        "slack",
        description="With no correction, who covers losses and lost units: the `slack`, or all by their `capacity`, "
        "or in a screen by their `headroom`.",
    )
    reactive_limits: bool = Field(False, description="For `screen`: a unit at its reactive limit lets its voltage go.")
    report_above: Thresholds | None = Field(None, description="For `screen`: what its tables leave out.")
    correction_mw: NonNegative = Field(0.0, description="For `secure`: how far each unit may move after an outage.")
    corrections: Rows[Correction] = Field([], description="For `secure`: allowances of single units.")
    all_at_once: bool = Field(False, description="For `secure`: put every outage in the model, violated or not.")

    def examine(self) -> None:
        modes = dict.fromkeys(("correction_mw", "corrections", "all_at_once"), ("secure",))
        for key, owners in (
            modes
            | {
                "cover": ("screen", "secure"),
                "reactive_limits": ("screen",),
                "dispatch": ("screen",),
                "report_above": ("screen",),
            }
        ).items():
            if self.given(key) and self.mode not in owners:
                raise self.error(key, f"belongs to the mode {' or '.join(map(repr, owners))}")
        if self.cover == "headroom" and self.mode == "secure":
            raise self.error("cover", "'headroom' depends on the dispatch, so it is only for a screen; use 'capacity'")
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

    @property
    def runs_flows_from_a_dispatch(self) -> bool:
        return self.optimises and self.mode != "redispatch" and not (self.correction_mw or self.corrections)

    def at_given_dispatch(self, place: Place) -> Self:
        if self.mode == "screen" and not self.given("dispatch", "objective"):
            return self.model_copy(update={"dispatch": "case"})
        return super().at_given_dispatch(place)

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

    @property
    def has_side_cases(self) -> bool:
        return True

    def side_cases(self, network: Network) -> list[tuple[Outage, ...]]:
        """The outages, by task. A power flow takes less time than handing a task over, so many go in one."""
        outages, size = [] if self.mode == "secure" else self.listed(network), 1
        if self.mode == "screen" and network.periods == 1:
            size = min(max(len(outages) // LEAST_TASKS, 1), flows_at_a_time(network))
        return [tuple(outages[first : first + size]) for first in range(0, len(outages), size)]

    def listed(self, network: Network) -> list[Outage]:
        if self.outages:
            return self.outages.found(network)
        return [*OutageList(every="branch").found(network), *OutageList(every="generator").found(network)]

    def allowances(self, network: Network) -> Array | None:
        if not (self.correction_mw or self.corrections):
            return None
        allowances = np.array([0.0 if unit.stores else self.correction_mw for unit in network.generators])
        for g, row in matches(self.corrections, network):
            allowances[g] = row.mw
        return allowances / network.base_mva

    def check_against(self, network: Network) -> None:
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

    def warnings(self, network: Network) -> Iterator[str]:
        limits = ((each.emergency or each.ratings).tightest < inf or each.unused_rating for each in network.branches)
        if network.branches and not any(limits):
            yield "No branch has a limit, so no outage can show an overload. Give ratings under 'limits.branches'."
        if self.mode == "secure" and network.committable:
            yield from _unsure_cover(network, self.cover)

    def notes(self, network: Network) -> Iterator[str]:
        return self.outages.notes(network) if self.outages else iter(())


def _unsure_cover(network: Network, cover: Cover) -> Iterator[str]:
    """Warn of units that may be off when they should cover an outage.

    Who covers an outage is the same in all periods, and a secure dispatch must know it before it commits.
    """
    unsure = [g for g, (must_run, _) in network.committable.items() if not must_run.all()]
    if cover == "capacity" and unsure:
        units = enumerated(network.generators[g].id for g in unsure)
        yield f"Units that may be off take no share in covering an outage, unless they are given 'must_run': {units}."
    for g in sorted(set(unsure) & set(network.slack_units.tolist())):
        yield f"The slack is {network.generators[g]}, so it must be on whenever an outage would need cover."
