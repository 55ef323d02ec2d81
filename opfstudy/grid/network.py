"""A power system, and the arrays that follow from its elements."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import Any, Literal, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from opfstudy.grid import slacks
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Area, Branch, Bus, Generator, Id, Indices, Mask, Phasors
from opfstudy.grid.feature import Feature, Link, Links, Need, Opposed, Part
from opfstudy.grid.loss_formula import LossFormula
from opfstudy.grid.segments import UnitCurves
from opfstudy.grid.tables import Elements, bus_positions
from opfstudy.grid.unit_schedule import UnitSchedule

Formulation = Literal["ac", "dc", "balance"]
F = TypeVar("F", bound=Feature)

_OF_THE_ELEMENTS = (
    *("position", "unit_position", "branch_position", "named", "by_own_name", "unit_buses", "from_buses"),
    *("to_buses", "limits", "unit_losses", "island_of", "held_angles", "area_of", "ties"),
)
"""The cached properties that neither a feature nor a load bears on."""
_OF_THE_LOADS = ("demand", "net_demand")
_OF_THE_ISLANDS = (
    *(
        "unit_buses",
        "unit_losses",
        "unit_schedule",
        "off",
        "unit_curves",
        "has_segments",
        "pollutants",
        "priced",
    ),
    *("island_of", "held_angles", "slack_units", *_OF_THE_LOADS),
)
"""Those that branches bear on only by which buses they join."""


class Stretch(NamedTuple):
    """The rows that a horizon takes from a longer list of periods."""

    skipped: int = 0
    periods: int | None = None  # by default all that follow
    whole: int | None = None  # how long such a list must be, where a table with times says so


@dataclass(frozen=True)
class Network:
    """Everything in service. A change makes a new network, with `dataclasses.replace`."""

    base_mva: float
    buses: tuple[Bus, ...] = ()
    generators: tuple[Generator, ...] = ()
    branches: tuple[Branch, ...] = ()
    spare_units: tuple[Generator, ...] = ()  # out of service, but a study may still turn them on
    features: tuple[Feature, ...] = ()  # at most one of each kind, in the order of their folders' names
    areas: tuple[Area, ...] = ()
    formulation: Formulation = "ac"  # see `formulations.reduced`
    loss_formula: LossFormula | None = None
    references: Literal["island", "area", "marked"] = "island"  # one angle is held in each, or only where marked
    every_slack_holds: bool = False  # in a power flow, each named slack keeps its angle, and not only an island's first
    n_minus_1_limits: bool = False  # the case states its emergency limits as those that hold after any outage
    idle_constants: bool = True  # whether a unit at zero output reports the constant terms of its curves
    profile: tuple[complex, ...] = ()  # factors on the loads in each period; see `scaled`
    period_hours: float = 1.0
    times: tuple[datetime, ...] = ()  # when each period begins, if that is known
    horizon: Stretch | None = None
    window_start: int | None = None  # if it is a stretch of a longer schedule: how many periods come before it
    emission_unit: str = ""
    lost_load: float = 0.0  # the peak demand of the islands that no unit reaches, which are left out
    detached_load: float = 0.0  # the load of buses that the case itself leaves out; it joins `lost_load`
    notes: tuple[str, ...] = ()  # what the user should know about how the case was understood
    crossed_limits: tuple[str, ...] = ()  # faults of the case that a power flow can bear, and an optimisation cannot
    warnings: tuple[str, ...] = ()  # those of the notes that bear on the answer

    def __post_init__(self) -> None:
        for name in ("buses", "generators", "branches"):
            if not isinstance(table := getattr(self, name), Elements):
                object.__setattr__(self, name, Elements(table))

    @property
    def bus_table(self) -> Elements[Bus]:
        """`buses`, as the table that they always are."""
        return cast(Elements[Bus], self.buses)

    @property
    def unit_table(self) -> Elements[Generator]:
        return cast(Elements[Generator], self.generators)

    @property
    def branch_table(self) -> Elements[Branch]:
        return cast(Elements[Branch], self.branches)

    def noted(self, note: str) -> "Network":
        return self if note in self.notes else replace(self, notes=(*self.notes, note))

    def warned(self, warning: str) -> "Network":
        return self if warning in self.warnings else replace(self.noted(warning), warnings=(*self.warnings, warning))

    def feature(self, kind: type[F]) -> F | None:
        return next((feature for feature in self.features if isinstance(feature, kind)), None)

    def with_features(self, features: Iterable[Feature | None]) -> "Network":
        """The network with just these features."""
        present = [feature for feature in features if feature is not None]
        network = replace(self, features=tuple(sorted(present, key=lambda feature: feature.folder())))
        return network.sharing(self, (*_OF_THE_ELEMENTS, *_OF_THE_LOADS))

    def sharing(self, other: "Network", names: Iterable[str] = _OF_THE_ELEMENTS) -> "Network":
        """Take over cached properties from a network in which they are the same, and return this one."""
        vars(self).update({name: vars(other)[name] for name in names if name in vars(other)})
        return self

    def with_feature(self, feature: Feature) -> "Network":
        """It takes the place of any feature of its kind."""
        return self.with_features([*(each for each in self.features if type(each) is not type(feature)), feature])

    def replacing(self, kind: type[F], feature: F | None) -> "Network":
        """With this feature in place of the one of its kind, or with none of that kind."""
        return self if feature == self.feature(kind) else self.with_features([*self.without(kind).features, feature])

    def without(self, *kinds: type[Feature]) -> "Network":
        return self.with_features(feature for feature in self.features if not isinstance(feature, kinds))

    def without_planning_rules(self) -> "Network":
        return self.with_features(feature.without_planning_rules() for feature in self.features)

    def without_quantity_limits(self) -> "Network":
        return self.with_features(feature for feature in self.features if not feature.limited_quantities())

    def cut_to(self, **tables: Any) -> "Network":
        """The network with fewer `buses`, `generators` or `branches`, and with what is left of its features."""
        rest = replace(self, **tables)
        if not rest.features:
            return rest
        return rest.with_features(feature.restricted(rest) for feature in rest.features)

    def opened(self, branch: int) -> "Network":
        """The network without the branch at this position, which is in a loop."""
        rest = self.cut_to(branches=self.branch_table.without(frozenset([branch])))
        vars(rest).update({name: getattr(self, name) for name in _OF_THE_ISLANDS})
        return rest

    @cached_property
    def needs(self) -> frozenset[Need]:
        return frozenset(each.need for feature in self.features for each in feature.requirements(self))

    @property
    def discrete(self) -> bool:
        return any(Need.DISCRETE in feature.always_needs for feature in self.features)

    @property
    def has_choices(self) -> bool:
        """Whether a dispatch of it takes a search."""
        return self.discrete or bool(self.needs & {Need.COMMITMENT, Need.ONE_WAY})

    @cached_property
    def feature_parts(self) -> dict[str, Part]:
        return {name: part for feature in self.features for name, part in feature.parts(self).items()}

    @property
    def limited_quantities(self) -> set[str]:
        return {quantity for feature in self.features for quantity in feature.limited_quantities()}

    @property
    def singled_out(self) -> set[int]:
        """The positions of the units whose own output counts in some limit beside their ranges."""
        at_fixed_power_factor = {g for g, unit in enumerate(self.generators) if unit.q_per_p is not None}
        return at_fixed_power_factor.union(*(feature.singled_out(self) for feature in self.features))

    @cached_property
    def most_outputs(self) -> list[float]:
        """By unit, the top of its range or any lower limit that a feature sets. Segments are cut to it."""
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

    # The parts of the unit schedule that most code asks for.

    @property
    def ranges_when_on(self) -> Array:
        return self.unit_schedule.ranges_when_on

    @property
    def output_limits(self) -> Array:
        return self.unit_schedule.output_limits

    @property
    def stoppable(self) -> Mapping[int, Array]:
        return self.unit_schedule.stoppable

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
        for g, (_, may_run) in self.stoppable.items() if self.stoppable and Need.COMMITMENT not in self.needs else ():
            off[:, g] |= may_run == 0
        return off

    @property
    def link_features(self) -> list[Links]:
        return [feature for feature in self.features if isinstance(feature, Links)]

    @property
    def links(self) -> list[Link]:
        return [link for feature in self.link_features for link in feature.links()]

    @property
    def firm_limits(self) -> Array:
        """By end and unit: the outputs that it can count on in every period. One that may be off has none."""
        low, high = self.output_limits
        if unsure := [g for g, (must_run, _) in self.stoppable.items() if not must_run.all()]:
            low, high = (np.where(np.isin(range(len(self.generators)), unsure), 0.0, end) for end in (low, high))
        return np.array([low.max(axis=0), high.min(axis=0)])

    @property
    def capacities_when_on(self) -> Array:
        """By period and unit: the top of its range, as far as a rating or a zone leaves that within reach."""
        return np.minimum(self.ranges_when_on[1], self._tops_of_curves)

    @cached_property
    def _tops_of_curves(self) -> Array:
        return np.array([curves.capacity for curves in self.unit_curves])

    @property
    def capacities(self) -> Array:
        """The most that each unit can give, by period and unit."""
        return np.minimum(self.output_limits[1], self._tops_of_curves)

    @cached_property
    def opposed_flows(self) -> list[Opposed]:
        return [pair for feature in self.features for pair in feature.opposed_flows(self)]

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

    @cached_property
    def unit_position(self) -> dict[Id, int]:
        return {unit.id: g for g, unit in enumerate(self.generators)}

    @cached_property
    def branch_position(self) -> dict[Id, int]:
        return {branch.id: k for k, branch in enumerate(self.branches)}

    @cached_property
    def position(self) -> dict[Id, int]:
        """Where each bus id stands in `buses`."""
        return bus_positions(self.bus_table)

    @cached_property
    def named(self) -> dict[tuple[object, ...], list[int]]:
        """The positions of units and branches, by ("unit", id), ("unit at", bus) and so on. Buses are positions."""
        found: dict[tuple[object, ...], list[int]] = {}
        for g, (unit, i) in enumerate(zip(self.generators, self.unit_buses.tolist(), strict=True)):
            for key in (("unit", str(unit.id)), ("unit at", i)):
                found.setdefault(key, []).append(g)
        for k, branch in enumerate(self.branches):
            buses = frozenset((self.position[branch.from_bus], self.position[branch.to_bus]))
            for name in (("branch", str(branch.id)), ("branch at", buses)):
                found.setdefault(name, []).append(k)
        return found

    @cached_property
    def by_own_name(self) -> dict[tuple[str, str], list[int]]:
        """The positions of buses, units and branches, by ("unit", name) and so on. Names are in `plain_name`'s form."""
        names = [("unit", unit.name, g) for g, unit in enumerate(self.generators)]
        names += [("branch", branch.name, k) for k, branch in enumerate(self.branches)]
        for i, bus in enumerate(self.buses):
            names += [("bus", name, i) for name in dict.fromkeys([bus.name, *(name for _, name in bus.fused)])]
        found: dict[tuple[str, str], list[int]] = {}
        for kind, name, position in names:
            if name:
                found.setdefault((kind, plain_name(name)), []).append(position)
        return found

    @cached_property
    def unit_buses(self) -> Indices:
        return self.unit_table.at_buses("bus", self.bus_table)

    @cached_property
    def from_buses(self) -> Indices:
        return self.branch_table.at_buses("from_bus", self.bus_table)

    @cached_property
    def to_buses(self) -> Indices:
        return self.branch_table.at_buses("to_bus", self.bus_table)

    @cached_property
    def demand(self) -> Phasors:
        """The load, by period and bus."""
        factors = np.array(self.profile or (1 + 1j,))[:, None]
        loads = self.bus_table.column("load", complex)
        demand = loads.real * factors.real + 1j * loads.imag * factors.imag
        for i in np.flatnonzero(self.bus_table.column("has_schedule", bool)).tolist():
            if self.buses[i].schedule:
                demand[:, i] = self.buses[i].schedule
        return demand

    @cached_property
    def net_demand(self) -> Phasors:
        """The load less the fixed generation, by period and bus."""
        net_demand = self.demand - self.bus_table.column("injection", complex)
        for i in np.flatnonzero(self.bus_table.column("has_schedule", bool)).tolist():
            if self.buses[i].injection_schedule:
                net_demand[:, i] = self.demand[:, i] - self.buses[i].injection_schedule
        return net_demand

    @property
    def load_ratios(self) -> Array:
        """Q/P of the load by period and bus, and zero where there is no active load."""
        load = self.demand
        return np.divide(load.imag, load.real, out=np.zeros(load.shape), where=load.real > 0)

    @property
    def whole_demand(self) -> Array:
        """The active net demand with what the shunts consume at 1 pu, by period."""
        return self.net_demand.real.sum(axis=1) + self.bus_table.column("shunt", complex).real.sum()

    @property
    def size(self) -> int:
        """The number of its buses, units and branches."""
        return len(self.buses) + len(self.generators) + len(self.branches)

    def period_number(self, row: int) -> int:
        """From 1, in the whole schedule."""
        return (self.window_start or 0) + row + 1

    def in_period(self, row: int) -> str:
        """The words that end a message about this row of a point. A study of one period needs none."""
        is_schedule = self.periods > 1 or self.window_start is not None
        when = f" ({spelled_time(self.times[row])})" if self.times else ""
        return f" in period {self.period_number(row)}{when}" if is_schedule else ""

    @property
    def periods(self) -> int:
        return len(self.profile) or 1

    @cached_property
    def limits(self) -> dict[str, Array]:
        """The elements' own lower and upper limits, for each part of an operating point but the angles."""
        buses, units, branches = self.bus_table, self.unit_table, self.branch_table
        voltage, held = buses.ends("voltage").copy(), units.column("held_voltage")  # None is NaN there
        voltage[:, self.unit_buses[~np.isnan(held)]] = held[~np.isnan(held)]
        return {
            "vm": voltage,
            "susceptance": buses.ends("susceptances"),
            "p": units.ends("p"),
            "q": units.ends("q"),
            "ratio": branches.ends("ratios"),
            "shift": branches.ends("shifts"),
        }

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
    def unit_losses(self) -> LossFormula | None:
        """The loss formula over the units that are in service, in their order."""
        rows = [unit.loss_row for unit in self.generators if unit.loss_row is not None]
        return self.loss_formula and self.loss_formula.among(rows)

    @cached_property
    def pollutants(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(chain.from_iterable(map(attrgetter("pollutants"), self.unit_curves))))

    @property
    def names_slacks(self) -> bool:
        """Whether the data says of every unit if it is a slack, as a pandapower net does."""
        return bool(self.generators) and all(unit.slack is not None for unit in self.generators)

    @cached_property
    def priced(self) -> bool:
        active = any(curves.has("cost") for curves in self.unit_curves)
        return active or any(unit.reactive_cost for unit in self.generators)

    @cached_property
    def island_of(self) -> Indices:
        """The island of each bus, numbered from zero."""
        latest = self.branch_table.kept("islands", list[tuple[object, Indices]])  # every copy of a network asks again
        if not (latest and latest[0][0] is self.buses):
            latest[:] = [(self.buses, self._components(self.from_buses, self.to_buses))]
        return latest[0][1]

    @property
    def supply_of(self) -> Indices:
        """Like `island_of`, but islands that can send each other power, as by a DC line, count as one."""
        if not (links := self.links):
            return self.island_of
        ones, others = self._positions(each.from_bus for each in links), self._positions(each.to_bus for each in links)
        return self._components(np.append(self.from_buses, ones), np.append(self.to_buses, others))

    def _components(self, ones: Indices, others: Indices) -> Indices:
        size = len(self.buses)
        return connected_components(coo_array((np.ones(len(ones)), (ones, others)), (size, size)), directed=False)[1]

    @cached_property
    def held_angles(self) -> Mapping[int, float]:
        """The bus positions at which the angle is held, with that angle."""
        return slacks.held_angles(self)

    @cached_property
    def slack_units(self) -> Indices:
        """The units that take up the losses."""
        return slacks.slack_units(self)

    @cached_property
    def area_of(self) -> dict[Id, str]:
        return {bus: area.name for area in self.areas if area.within is None for bus in area.buses}

    @property
    def own_areas(self) -> tuple[Area, ...]:
        """The areas as the case labels its buses."""
        members: dict[str, list[Id]] = {}
        for bus in self.buses:
            if bus.area:
                members.setdefault(bus.area, []).append(bus.id)
        return tuple(Area(name, frozenset(buses)) for name, buses in members.items())

    @cached_property
    def ties(self) -> list[int]:
        """The positions of the branches that join two areas."""
        area = self.area_of.get
        return [k for k, branch in enumerate(self.branches) if area(branch.from_bus) != area(branch.to_bus)]

    def with_twins_marked(self) -> "Network":
        """Parallel branches need their ids in messages, also once one of them is out."""
        twins = {k for key, found in self.named.items() if key[0] == "branch at" and len(found) > 1 for k in found}
        if all(self.branches[k].has_twin for k in twins):
            return self
        branches = (replace(each, has_twin=True) if k in twins else each for k, each in enumerate(self.branches))
        return replace(self, branches=tuple(branches))

    def units_in(self, buses: frozenset[Id] | None) -> list[int]:
        """The positions of the units at these buses, or of all."""
        return [g for g, unit in enumerate(self.generators) if buses is None or unit.bus in buses]

    def _positions(self, ids: Iterable[Id]) -> Indices:
        return np.array([self.position[each] for each in ids], dtype=np.intp)


def plain_name(name: str) -> str:
    """Names match whatever their letter case and spacing."""
    return " ".join(name.split()).casefold()


def spelled_time(time: datetime) -> str:
    return time.isoformat(" ", "seconds" if time.second else "minutes")
