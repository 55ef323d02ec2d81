"""A network with its features, which are limits and devices such as ramps or stores.

A network holds its features, and a feature answers for the network that holds it, so the two classes share this file.
A feature is a folder. Its `data.py` holds a subclass of `Feature`, and the files beside it hold plain functions, which
`Feature.function` finds by their names. So no code has to list the features that it serves.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from importlib import import_module
from importlib.util import find_spec
from itertools import chain
from operator import attrgetter
from types import ModuleType
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid import slacks
from opfstudy.grid.branch_schedule import BranchSchedule
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id, Indices, Mask, Phasors
from opfstudy.grid.equipment import Equipment
from opfstudy.grid.feature import Converter, ExclusivePair, Link, Need, Renaming, Requirement, VariableGroup
from opfstudy.grid.point import Point
from opfstudy.grid.segments import UnitCurves
from opfstudy.grid.unit_schedule import UnitSchedule

T = TypeVar("T")
F = TypeVar("F", bound="Feature")

_OF_THE_ELEMENTS = (
    *("position", "unit_position", "branch_position", "named", "by_own_name", "unit_buses", "from_buses"),
    *("to_buses", "limits", "unit_losses", "island_of", "reference_angles", "area_of", "ties"),
)
"""The cached properties that neither a feature nor a load bears on."""
_OF_THE_LOADS = ("demand", "net_demand")
_OF_THE_ISLANDS = (
    *("unit_buses", "unit_losses", "unit_schedule", "off", "unit_curves", "has_segments", "pollutants", "priced"),
    *("island_of", "reference_angles", "slack_units", *_OF_THE_LOADS),
)
"""Those that branches bear on only by which buses they join."""


@dataclass(frozen=True)
class Network(Equipment):
    features: tuple[Feature, ...] = ()  # at most one of each kind, in the order of their folders' names

    def feature(self, kind: type[F]) -> F | None:
        return next((feature for feature in self.features if isinstance(feature, kind)), None)

    def with_features(self, features: Iterable[Feature | None]) -> Network:
        """The network with just these features."""
        present = [feature for feature in features if feature is not None]
        network = replace(self, features=tuple(sorted(present, key=lambda feature: feature.folder())))
        return network.sharing(self, (*_OF_THE_ELEMENTS, *_OF_THE_LOADS))

    def sharing(self, other: Network, names: Iterable[str] = _OF_THE_ELEMENTS) -> Network:
        """Take over cached properties from a network in which they are the same, and return this one."""
        vars(self).update({name: vars(other)[name] for name in names if name in vars(other)})
        return self

    def with_feature(self, feature: Feature) -> Network:
        """The network with this feature, in place of any other of its kind."""
        return self.with_features([*(each for each in self.features if type(each) is not type(feature)), feature])

    def replacing(self, kind: type[F], feature: F | None) -> Network:
        """With this feature in place of the one of its kind, or with none of that kind."""
        return self if feature == self.feature(kind) else self.with_features([*self.without(kind).features, feature])

    def without(self, *kinds: type[Feature]) -> Network:
        return self.with_features(feature for feature in self.features if not isinstance(feature, kinds))

    def without_planning_rules(self) -> Network:
        return self.with_features(feature.without_planning_rules() for feature in self.features)

    def without_quantity_limits(self) -> Network:
        return self.with_features(feature for feature in self.features if not feature.limited_quantities())

    def cut_to(self, **tables: Any) -> Network:
        """The network with fewer `buses`, `generators` or `branches`, and with what is left of its features."""
        remaining = replace(self, **tables)
        if not remaining.features:
            return remaining
        return remaining.with_features(feature.restricted(remaining) for feature in remaining.features)

    def opened(self, branch: int) -> Network:
        """The network without the branch at this position, which is in a loop."""
        remaining = self.cut_to(branches=self.branch_table.without(frozenset([branch])))
        vars(remaining).update({name: getattr(self, name) for name in _OF_THE_ISLANDS})
        return remaining

    @cached_property
    def needs(self) -> frozenset[Need]:
        return frozenset(each.need for feature in self.features for each in feature.requirements(self))

    @property
    def discrete(self) -> bool:
        return any(Need.DISCRETE in feature.always_needs for feature in self.features)

    @property
    def has_choices(self) -> bool:
        """Whether it has discrete decisions, so that its dispatch needs a search."""
        return self.discrete or bool(self.needs & {Need.COMMITMENT, Need.DIRECTION, Need.WHOLE_SIZES})

    @cached_property
    def variable_groups(self) -> dict[str, VariableGroup]:
        return {name: group for feature in self.features for name, group in feature.variable_groups(self).items()}

    @property
    def limited_quantities(self) -> set[str]:
        return {quantity for feature in self.features for quantity in feature.limited_quantities()}

    @property
    def not_aggregatable(self) -> set[int]:
        """The positions of the units that cannot be merged, since some limit beside their ranges reads their output."""
        at_fixed_power_factor = {g for g, unit in enumerate(self.generators) if unit.q_per_p is not None}
        return at_fixed_power_factor.union(*(feature.not_aggregatable(self) for feature in self.features))

    @cached_property
    def max_outputs(self) -> list[float]:
        """Each unit's maximum output, or any lower limit that a feature sets. Segments are cut to it."""
        outputs = self.unit_table.ends("p")[1].tolist()
        for feature in (each for each in self.features if Need.DISCRETE not in each.always_needs):
            for g, curves in feature.unit_curves(self).items():
                outputs[g] = min(outputs[g], curves.capacity)
        return outputs

    @cached_property
    def unit_schedule(self) -> UnitSchedule:
        schedule = UnitSchedule(np.broadcast_to(self.limits["p"][:, None], (2, self.periods, len(self.generators))))
        for feature in self.features:
            schedule = feature.scheduled(schedule, self)
        return schedule

    @cached_property
    def branch_schedule(self) -> BranchSchedule:
        schedule = BranchSchedule((self.periods, len(self.branches)))
        for feature in self.features:
            schedule = feature.scheduled_branches(schedule, self)
        return schedule

    @property
    def split_periods(self) -> Indices:
        """The periods in which the branches that are out leave more islands than the network has."""
        if not self.branch_schedule.absences:
            return np.zeros(0, dtype=np.intp)
        patterns, which = np.unique(self.branch_schedule.absent, axis=0, return_inverse=True)
        islands = np.array([self._components(self.from_buses[~out], self.to_buses[~out]).max() for out in patterns])
        return np.flatnonzero(islands[which.ravel()] > self.island_of.max())

    @property
    def ranges_when_on(self) -> Array:
        return self.unit_schedule.ranges_when_on

    @property
    def output_limits(self) -> Array:
        return self.unit_schedule.output_limits

    @property
    def committable(self) -> Mapping[int, Array]:
        return self.unit_schedule.committable

    @property
    def absences(self) -> Mapping[int, Mask]:
        return self.unit_schedule.absences

    @property
    def absent(self) -> Mask:
        return self.unit_schedule.absent

    @property
    def added_prices(self) -> Mapping[int, Array]:
        return self.unit_schedule.added_prices

    @cached_property
    def off(self) -> Mask:
        """By period and unit: where it is absent, or a decided commitment has it off."""
        off = self.absent.copy()
        for g, (_, may_run) in (
            self.committable.items() if self.committable and Need.COMMITMENT not in self.needs else ()
        ):
            off[:, g] |= may_run == 0
        return off

    @property
    def link_features(self) -> list[Links]:
        return [feature for feature in self.features if isinstance(feature, Links)]

    @property
    def links(self) -> list[Link]:
        return [link for feature in self.link_features for link in feature.links()]

    @property
    def converters(self) -> list[Converter]:
        return [converter for feature in self.link_features for converter in feature.converters(self)]

    @property
    def capacities_when_on(self) -> Array:
        """The maximum output while on, by period and unit, as far as a rating or a prohibited zone allows it."""
        return np.minimum(self.ranges_when_on[1], self._curve_capacities)

    @cached_property
    def _curve_capacities(self) -> Array:
        return np.array([curves.capacity for curves in self.unit_curves])

    @property
    def capacities(self) -> Array:
        """Each unit's maximum output, by period and unit."""
        return np.minimum(self.output_limits[1], self._curve_capacities)

    @cached_property
    def exclusive_pairs(self) -> list[ExclusivePair]:
        return [pair for feature in self.features for pair in feature.exclusive_pairs(self)]

    @cached_property
    def unit_curves(self) -> list[UnitCurves]:
        """By unit, where it can run and what it costs and emits there."""
        curves = self.unit_table.labels("curves")
        for feature in self.features:
            for g, own in feature.unit_curves(self).items():
                curves[g] = own
        return curves

    @cached_property
    def has_segments(self) -> NDArray[np.bool_]:
        """By unit, whether a feature gives it segments in place of its own curves."""
        return np.fromiter(map(attrgetter("discrete"), self.unit_curves), dtype=bool)

    @property
    def voltage_limits(self) -> Array:
        """By end, period and bus. While the units that hold a bus's voltage are absent, its own band applies."""
        limits = np.broadcast_to(self.limits["vm"][:, None], (2, self.periods, len(self.buses)))
        if not self.absences:
            return limits
        holds = ~np.isnan(self.unit_table.column("held_voltage")) & ~self.absent  # None is NaN there
        is_held = np.zeros(limits.shape[1:], dtype=bool)
        periods, units = np.nonzero(holds)
        is_held[periods, self.unit_buses[units]] = True
        return np.where(is_held, limits, self.bus_table.ends("voltage")[:, None])

    @cached_property
    def pollutants(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(chain.from_iterable(map(attrgetter("pollutants"), self.unit_curves))))

    @cached_property
    def priced(self) -> bool:
        active = any(curves.has("cost") for curves in self.unit_curves)
        return active or any(unit.reactive_cost for unit in self.generators)

    @property
    def supply_of(self) -> Indices:
        """Like `island_of`, but islands that can send each other power, as by a DC line, count as one."""
        if not (links := self.links):
            return self.island_of
        from_buses, to_buses = (
            self._positions(each.from_bus for each in links),
            self._positions(each.to_bus for each in links),
        )
        return self._components(np.append(self.from_buses, from_buses), np.append(self.to_buses, to_buses))

    @cached_property
    def reference_angles(self) -> Mapping[int, float]:
        """The positions of the reference buses, each with its angle."""
        return slacks.reference_angles(self)

    @cached_property
    def slack_units(self) -> Indices:
        """The units that take up the losses."""
        return slacks.slack_units(self, self.unit_schedule, self.off, self.reference_angles)


class Window(NamedTuple):
    """Consecutive periods of a schedule, as in a rolling horizon."""

    periods: slice
    full_horizon: Network
    before: Sequence[Point] | None = None  # the windows that were solved before it; none if they are not known

    @property
    def is_first(self) -> bool:
        return not self.periods.start

    @property
    def is_rolling(self) -> bool:
        """Whether later windows continue from this one, so that its end state must keep them feasible."""
        return self.before is not None and bool(self.periods_after)

    @property
    def periods_after(self) -> range:
        return range(self.periods.stop or self.full_horizon.periods, self.full_horizon.periods)

    def cut(self, values: tuple[T, ...]) -> tuple[T, ...]:
        """Its share of a value for each period. A single value holds in all periods."""
        return values if len(values) == 1 else values[self.periods]


@dataclass(frozen=True)
class Feature:
    """One feature's data for one network, in per unit. Its fields all have defaults, which stand for no data."""

    title: ClassVar[str]
    """What messages and the manual call it."""

    always_needs: ClassVar[frozenset[Need]] = frozenset()
    may_need: ClassVar[frozenset[Need]] = frozenset()
    """The needs that depend on the data. `requirements` says which of them hold."""

    holds_after_outage: ClassVar[bool] = True
    """False for a rule of planned operation. A screen leaves it out, and a diagnosis blames it before the network."""

    allows_simultaneous_flows: ClassVar[bool] = False
    """Whether it lets both flows of an `ExclusivePair` be above zero, as during the search for their directions."""

    @classmethod
    def of(cls, network: Network) -> Self:
        """The network's feature of this kind, or else an empty one."""
        return network.feature(cls) or cls()

    @classmethod
    def folder(cls) -> str:
        return cls.__module__.split(".")[-2]

    @classmethod
    def file(cls, name: str) -> ModuleType | None:
        """The file of this name in the feature's folder, if it has one."""
        return module_if_any(cls.__module__.removesuffix("data") + name)

    @classmethod
    def function(cls, file: str, name: str) -> Callable[..., Any] | None:
        return getattr(cls.file(file), name, None)

    def requirements(self, network: Network) -> Iterator[Requirement]:
        return (Requirement(need) for need in Need if need in self.always_needs)

    @property
    def has_stated_end(self) -> bool:
        """Whether the study says what must hold at the end of its horizon, or over all of it."""
        return False

    # What becomes of it when the network changes. A feature that does not say refuses the change.

    def restricted(self, network: Network) -> Self | None:
        """What is left of it in a network that has lost some elements, or None if nothing is."""
        raise self.cannot_be("cut")

    def within_area(self, buses: frozenset[Id]) -> Self | None:
        """The share of an area that is solved by itself. It is restricted to the area's elements afterwards."""
        return self

    def without_planning_rules(self) -> Self | None:
        return self if self.holds_after_outage else None

    def decided(self, network: Network, point: Point) -> Self:
        """With its discrete decisions fixed at their values at this point."""
        return self

    def relaxed(self) -> Self:
        """Its continuous relaxation, which has no integers. It allows all that it did, at no greater cost."""
        return self

    def renamed(self, renaming: Renaming) -> Self:
        raise self.cannot_be("renamed")

    def as_area(self, name: str, buses: frozenset[Id]) -> Self:
        """For a case that becomes an area of a larger one."""
        return self

    def joined(self, other: Self) -> Self:
        """For two networks that stand side by side, with no id in common."""
        raise self.cannot_be("joined")

    def rebased(self, factor: float) -> Self:
        """On another base, on which every power in per unit is `factor` times as large."""
        raise self.cannot_be("rebased")

    def windowed(self, window: Window) -> Self:
        """For one window. If the state before it is not known, it must allow all that the full horizon allows."""
        raise self.cannot_be("windowed")

    def cannot_be(self, changed: str) -> NotImplementedError:
        return NotImplementedError(f"a network with {self.title} cannot be {changed}")

    # What it does to the units and the loads. Units go by their positions.

    def scheduled(self, schedule: UnitSchedule, network: Network) -> UnitSchedule:
        """With what it says of the units by period. It sees what the features before it in the alphabet have said."""
        return schedule

    def scheduled_branches(self, schedule: BranchSchedule, network: Network) -> BranchSchedule:
        return schedule

    def unit_curves(self, network: Network) -> Mapping[int, UnitCurves]:
        """For the units whose range it narrows, or to which it gives a choice among several segments."""
        return {}

    def not_aggregatable(self, network: Network) -> set[int]:
        """The units whose own output counts, so that they cannot be merged with others at their bus."""
        return set()

    def limited_quantities(self) -> set[str]:
        """Of the cost, the emission, the pollutants and the losses, those on which it sets an upper limit."""
        return set()

    def quantity_limits(self, network: Network) -> list[tuple[Self, dict[str, float | Array]]]:
        """Each of those limits by itself, with the objective whose minimum shows whether it can be met."""
        return []

    def variable_groups(self, network: Network) -> dict[str, VariableGroup]:
        return {}

    def exclusive_pairs(self, network: Network) -> list[ExclusivePair]:
        return []

    def added_load(self, network: Network, point: Point) -> Phasors | float:
        """What it consumes on top of the demand, by period and bus."""
        return 0.0

    def rates(self, quantity: str, network: Network, point: Point) -> Array | None:
        """The hourly rate of a quantity of its own, by period and by whatever it has such a rate for."""
        return None

    def added_rates(self, quantity: str, network: Network, point: Point) -> Array | float:
        """What it adds to the hourly rates that the units' curves give, by period and unit."""
        return 0.0

    def penalties(self, network: Network, point: Point) -> Array | float:
        """Money per hour that is no unit's cost, by period. An objective weighs it as it weighs the cost."""
        return 0.0

    def shape(self, network: Network) -> object:
        """What a model holds of it as structure. Numbers that are left out here must be mutable parameters."""
        return self


@dataclass(frozen=True)
class Links(Feature):
    """A feature that carries power between buses, beside the branches."""

    def links(self) -> list[Link]:
        raise NotImplementedError

    def converters(self, network: Network) -> list[Converter]:
        """The ends that hold a voltage in a power flow."""
        return []

    def entering(self, point: Point) -> Phasors:
        """The power that enters each link, by end (from, to), period and link."""
        raise NotImplementedError

    def delivered(self, network: Network, point: Point) -> Phasors:
        """What the links inject, by period and bus. Their loss is the negative of the sum of the active power."""
        raise NotImplementedError

    def without_ties(self, network: Network) -> Self | None:
        """For areas that each stand alone."""
        raise NotImplementedError


@cache
def module_if_any(name: str) -> ModuleType | None:
    return import_module(name) if find_spec(name) else None
