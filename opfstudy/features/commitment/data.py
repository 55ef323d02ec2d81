"""The units that are committed, each with its rules."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf
from typing import Self

import numpy as np

from opfstudy.features.by_unit import UnitFeature
from opfstudy.features.commitment.handover import handed_over
from opfstudy.features.commitment.rules import Changes, EndState, Rules
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import MAX_AVAILABLE_OUTPUT, ON, STARTS, Need, Requirement, VariableGroup
from opfstudy.grid.network import Network, Window
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import FREE
from opfstudy.grid.unit_schedule import UnitSchedule


@dataclass(frozen=True)
class Commitment(UnitFeature[Rules]):
    is_relaxed: bool = False  # a unit may then be partly on, so that a continuous solver can take it

    title = "unit commitment"
    always_needs = frozenset({Need.DECISIONS})
    may_need = frozenset({Need.COMMITMENT, Need.LINKED_PERIODS})

    def at(self, network: Network) -> dict[int, Rules]:
        return {g: rules for g, rules in super().at(network).items() if rules.is_committed}

    @property
    def is_decided(self) -> bool:
        return all(rules.decided for rules in self.by_unit.values())

    def requirements(self, network: Network) -> Iterator[Requirement]:
        yield from super().requirements(network)
        if not (self.is_decided or self.is_relaxed):
            yield Requirement(Need.COMMITMENT)
        links = (rules.has_ramps if rules.decided else rules.links_periods for rules in self.by_unit.values())
        if network.periods > 1 and any(links):
            yield Requirement(Need.LINKED_PERIODS)

    def scheduled(self, schedule: UnitSchedule, network: Network) -> UnitSchedule:
        finals = {g: rules.ramp.final for g, rules in self.at(network).items() if rules.ramp.final != FREE}
        return replace(schedule, committable=self._running_limits(schedule, network), last_outputs=finals)

    def _running_limits(self, schedule: UnitSchedule, network: Network) -> dict[int, Array]:
        """The bounds of each unit's `on`. One with less available than its minimum is off, and need not run."""
        limits = {}
        for g, rules in self.at(network).items():
            if rules.decided:
                limits[g] = np.array([rules.decided, rules.decided], dtype=float)
                continue
            may_run = schedule.is_available(g, network.generators[g].p.high)
            must_run = np.array(rules.must_run) | np.zeros_like(may_run)
            owed = slice(rules.initial_periods_left(network.period_hours))
            if rules.was_on:
                must_run[owed] = True
            else:
                may_run[owed] = False
            may_run[-1] &= rules.end_state.periods_on < inf
            must_run[-1] |= rules.end_state.periods_off == inf
            limits[g] = np.array([must_run & may_run, may_run], dtype=float)
            for t, on in enumerate(rules.given):
                limits[g][:, t] = limits[g][:, t] if on is None else np.clip(on, *limits[g][:, t])
        return limits

    def variable_groups(self, network: Network) -> dict[str, VariableGroup]:
        limits = np.stack(list(network.committable.values()), axis=2)
        ids = [network.generators[g].id for g in network.committable]
        is_early = np.array([not rules.is_fast_start for rules in self.at(network).values()])
        return {ON: VariableGroup(limits, spread=1.0, ids=ids, saved=1.0, is_early=is_early)}

    def schedules(self, network: Network, point: Point) -> Iterator[tuple[int, Rules, Array, Changes]]:
        """Each unit's position and rules, with when it is on and when that changes."""
        for (g, rules), on in zip(self.at(network).items(), point[ON].T, strict=True):
            yield g, rules, on, rules.changes(on, network.period_hours)

    def added_rates(self, quantity: str, network: Network, point: Point) -> Array | float:
        """The cost of the starts and the stops."""
        if quantity != "cost":
            return 0.0
        paid = np.zeros_like(point.p)
        for g, rules, _, changes in self.schedules(network, point):
            paid[:, g] = rules.paid_to_start(changes, network.period_hours) + rules.stop_cost * changes.stops
        return paid / network.period_hours

    def _starts(self, network: Network, point: Point) -> dict[int, Array]:
        per_hour = 0.0 if self.is_relaxed else 1 / network.period_hours
        return {g: per_hour * changes.starts for g, _, _, changes in self.schedules(network, point)}

    def _max_available_outputs(self, network: Network, point: Point) -> dict[int, Array]:
        """Each unit's maximum available output: within its ramp, and its start-up and shut-down limits."""
        available, capacities = {}, network.capacities_when_on
        for g, rules, on, changes in self.schedules(network, point):
            before = np.append(inf if rules.ramp.initial is None else rules.ramp.initial, point.p[:-1, g])
            ramped = before + rules.ramp.per_hour.high * network.period_hours
            limit = np.minimum(capacities[:, g], np.where(changes.starts, rules.startup_limit, ramped))
            limit[:-1] = np.minimum(
                limit[:-1], np.where(changes.stops[1:], rules.shutdown_limits(len(on))[0, 1:-1], inf)
            )
            available[g] = on * (capacities[:, g] if self.is_relaxed else limit)
        return available

    def rates(self, quantity: str, network: Network, point: Point) -> Array | None:
        by_unit = {STARTS: self._starts, MAX_AVAILABLE_OUTPUT: self._max_available_outputs}.get(quantity)
        return (
            np.transpose(list(by_unit(network, point).values())) if by_unit else point[ON] if quantity == ON else None
        )

    def decided(self, network: Network, point: Point) -> Self:
        by_unit = {
            network.generators[g].id: replace(rules, decided=tuple((on > 0.5).tolist()))
            for g, rules, on, _ in self.schedules(network, point)
        }
        return replace(self, by_unit=by_unit, is_relaxed=False)

    def relaxed(self) -> Self:
        """The continuous relaxation, which keeps no rule that links periods."""
        if self.is_decided:
            return self
        by_unit = {
            unit: replace(rules.without_ramps(), start_costs=(), stop_cost=0.0) for unit, rules in self.by_unit.items()
        }
        return replace(self, by_unit=by_unit, is_relaxed=True)

    def without_planning_rules(self) -> Self:
        return replace(self, by_unit={unit: rules.without_ramps() for unit, rules in self.by_unit.items()})

    def windowed(self, window: Window) -> Self:
        by_unit = handed_over(self.at(window.full_horizon), window)
        return replace(
            self,
            by_unit={
                window.full_horizon.generators[g].id: replace(rules, given=window.cut(rules.given))
                for g, rules in by_unit.items()
            },
        )

    def shape(self, network: Network) -> object:
        """Which units are on only changes bounds."""
        rules = {
            unit: replace(
                own, must_run=(), given=(), decided=(), end_state=EndState(), ramp=replace(own.ramp, final=FREE)
            )
            for unit, own in self.by_unit.items()
        }
        return rules, self.is_decided, self.is_relaxed
