"""The key `commitment` of a unit."""

from dataclasses import replace
from itertools import pairwise
from math import inf
from typing import Annotated, Any, ClassVar

from pydantic import Field

from opfstudy.errors import enumerated
from opfstudy.features.commitment.data import Commitment
from opfstudy.features.commitment.outages import beside_outages
from opfstudy.features.commitment.rules import Rules, StartCost, periods_in
from opfstudy.features.ramps.data import Ramp, Ramps
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.elements import Generator
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE
from opfstudy.schema.by_period import fitted, scheduled_for
from opfstudy.schema.feature_keys import RowKeys
from opfstudy.schema.section import Hours, NonNegative, OneOrMore, Section

Duration = Annotated[Hours, Field(ge=0)]


class StartupCost(Section):
    shorthand: ClassVar[str] = "cost"

    cost: NonNegative = Field(description="What one start costs.")
    after_h: Duration = Field(0.0, description="It holds after so many hours off, and the first one before too.")


class Committed(Section):
    """`commitment: true` takes the case's own data. A key that is given replaces that of the case."""

    shorthand: ClassVar[str] = "enabled"

    enabled: bool = Field(True, strict=True, description="With `false`, the unit is always on.")
    min_up_h: Duration | None = Field(None, description="The least time for which it stays on.")
    min_down_h: Duration | None = Field(None, description="The least time for which it stays off.")
    initial_h: Hours | None = Field(
        None, description="Hours on before the first period, or negative for off. By default it has long been on."
    )
    startup_cost: OneOrMore[StartupCost] | None = Field(None, description="One number, or a list by the hours off.")
    startup_fuel: NonNegative | None = Field(None, description="How much of the unit's `fuel` one start burns.")
    shutdown_cost: NonNegative | None = Field(None, description="What one stop costs.")
    startup_mw: NonNegative | None = Field(None, description="The most that it gives in its first period on.")
    shutdown_mw: NonNegative | None = Field(None, description="The most that it gives in its last period on.")
    must_run: OneOrMore[bool] | None = Field(
        None, description="Keeps it on while it is available; or a list with one per period."
    )
    fast_start: bool | None = Field(None, description="With `uncertainty`: it is turned on when the outcome is known.")

    def examine(self) -> None:
        if self.initial_h == 0:
            raise self.error("initial_h", "0 is neither on nor off; give the hours on, or minus the hours off")
        for earlier, later in pairwise(self.startup_cost or []):
            if not later.given("after_h"):
                raise later.error(None, "needs 'after_h', the hours off from which this cost holds")
            if later.after_h <= earlier.after_h:
                raise later.error("after_h", f"should be more than the {earlier.after_h:g} h before it")
            if later.cost < earlier.cost:
                raise later.error("cost", f"a start after a longer stop cannot cost less than {earlier.cost:g}")

    def over(self, rules: Rules, base_mva: float) -> Rules:
        given: dict[str, Any] = {
            "min_up_hours": self.min_up_h,
            "min_down_hours": self.min_down_h,
            "initial_hours": self.initial_h,
            "start_costs": self.startup_cost and tuple(StartCost(row.after_h, row.cost) for row in self.startup_cost),
            "stop_cost": self.shutdown_cost,
            "is_fast_start": self.fast_start,
            "start_fuel": self.startup_fuel,
            "startup_limit": None if self.startup_mw is None else self.startup_mw / base_mva,
            "shutdown_limit": None if self.shutdown_mw is None else self.shutdown_mw / base_mva,
            "must_run": self.must_run and tuple(self.must_run),
        }
        changes = {name: value for name, value in given.items() if value is not None}
        if self.startup_cost:
            changes["pglib_lags"] = False
        if self.shutdown_mw is not None:
            changes["output_at_stop"] = inf
        return replace(rules, is_committed=self.enabled, **changes)


class CommitmentKeys(RowKeys):
    within = "generators"

    commitment: Committed | None = Field(None, description="Lets the study turn the unit on and off.")

    def applied(self, network: Network, position: int) -> Network:
        if self.commitment is None:
            return network
        commitment, unit = Commitment.of(network), network.generators[position].id
        rules = self.commitment.over(commitment.by_unit.get(unit, Rules()), network.base_mva)
        return scheduled_for(rules.must_run, network).with_feature(commitment.with_unit(unit, rules))


def completed(network: Network, file: Section) -> Network:
    """Keep only the committed units. Each takes its ramp along, since that holds only while it is on."""
    commitment, ramps, by_unit = Commitment.of(network), Ramps.of(network), {}
    uncommitted = network.without(Commitment)
    for g, rules in commitment.at(network).items():
        unit = network.generators[g]
        ramp = ramps.by_unit.get(unit.id, Ramp())
        if (must_run := fitted(rules.must_run, network)) is None:
            cause = f"has {len(rules.must_run)} values, but the study has {network.periods} periods"
            raise file.error("generators", f"the must_run of {unit} {cause}")
        rules = replace(rules, ramp=ramp, must_run=must_run)
        if ramp.initial == 0 and unit.p.low > 0 and rules.initial_hours == inf:
            rules = replace(rules, initial_hours=-inf)
        if cause := _why_not_committable(unit, network) or _contradiction(rules, network, g):
            raise file.error("generators", f"{unit} cannot be committed: {cause}")
        by_unit[unit.id] = with_outages = beside_outages(rules, uncommitted, g)
        if with_outages.trips_in is not None:
            when = network.in_period(with_outages.trips_in)
            network = network.noted(f"The outage of {unit}{when} comes too soon for it to stop by its rules: it trips.")
        if with_outages.must_run != rules.must_run:
            network = network.warned(f"Around its outages, the must_run of {unit} gives way to its minimum times.")
        ramps = ramps.with_unit(unit.id, Ramp(is_listed_in_case=ramp.is_listed_in_case and ramp.per_hour == FREE))
    if pay := [unit for unit, rules in by_unit.items() if rules.stop_cost and rules.initial_hours == inf]:
        note = "With no initial_h it has long been on, and pays its shutdown_cost to be off in the first period"
        network = network.noted(f"{note}: unit {enumerated(pay)}.")
    network = network.replacing(Ramps, ramps.with_only(ramps.by_unit))
    return network.replacing(Commitment, commitment.with_only(by_unit))


def _why_not_committable(unit: Generator, network: Network) -> str:
    if unit.p.low < 0:
        return "it can consume power"
    if unit.p.high == inf:
        return "it has no maximum output; set its p_mw"
    if unit.held_voltage is not None:
        return "it holds its bus's voltage, which it cannot do while it is off; give it 'vm_pu: free'"
    return ""


def _contradiction(rules: Rules, network: Network, g: int) -> str:
    base, least = network.base_mva, network.generators[g].p.low
    for key, most in (("startup_mw", rules.startup_limit), ("shutdown_mw", rules.shutdown_limit)):
        if most < least - TOLERANCE and not rules.pglib_lags:  # by that format's model, it then never starts or stops
            return f"its {key} of {most * base:g} is below its least output of {least * base:g} MW"
    if rules.ramp.initial and not rules.was_on:
        return f"its initial_h says that it is off, and its initial_mw that it gives {rules.ramp.initial * base:g} MW"
    if rules.ramp.initial == 0 and rules.was_on and least > 0:
        return "its initial_h says that it is on, and its initial_mw that it is off"
    owed = periods_in(rules.initial_hours_left(), network.period_hours)
    if not rules.was_on and any(rules.must_run[:owed]):
        return f"it must run, but has {rules.initial_hours_left():g} h of its min_down_h left"
    return ""
