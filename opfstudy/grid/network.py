"""A power system, and the arrays that follow from its elements."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, TypeVar

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Area, Branch, Bus, Generator, Id, Indices, Phasors
from opfstudy.grid.feature import Feature, Need, Part
from opfstudy.grid.loss_formula import LossFormula
from opfstudy.grid.ranges import Range, ends
from opfstudy.grid.segments import UnitCurves

Formulation = Literal["ac", "dc", "balance"]
F = TypeVar("F", bound=Feature)

_OF_THE_ELEMENTS = (
    *("position", "unit_position", "branch_position", "named", "unit_buses", "from_buses", "to_buses"),
    *("limits", "unit_losses", "island_of", "held_angles", "area_of", "ties"),
)
"""The cached properties that neither a feature nor a load bears on."""
_OF_THE_LOADS = ("demand", "net_demand")


@dataclass(frozen=True)
class Network:
    """Everything in service. A change makes a new network, with `dataclasses.replace`."""

    base_mva: float
    buses: tuple[Bus, ...] = ()
    generators: tuple[Generator, ...] = ()
    branches: tuple[Branch, ...] = ()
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
    window_start: int | None = None  # if it is a stretch of a longer schedule: how many periods come before it
    emission_unit: str = ""
    lost_load: float = 0.0  # the peak demand of the islands that no unit reaches, which are left out
    detached_load: float = 0.0  # the load of buses that the case itself leaves out; it joins `lost_load`
    notes: tuple[str, ...] = ()  # what the user should know about how the case was understood
    warnings: tuple[str, ...] = ()  # those of the notes that bear on the answer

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
        return self.with_features(feature for feature in self.features if feature.holds_after_outage)

    def without_quantity_limits(self) -> "Network":
        return self.with_features(feature for feature in self.features if not feature.limited_quantities())

    def cut_to(self, **tables: Any) -> "Network":
        """The network with fewer `buses`, `generators` or `branches`, and with what is left of its features."""
        rest = replace(self, **tables)
        if not rest.features:
            return rest
        return rest.with_features(feature.restricted(rest) for feature in rest.features)

    @cached_property
    def needs(self) -> frozenset[Need]:
        return frozenset(each.need for feature in self.features for each in feature.requirements(self))

    @property
    def discrete(self) -> bool:
        return any(Need.DISCRETE in feature.always_needs for feature in self.features)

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
        """By unit, the top of its range or any lower limit that a feature sets."""
        outputs = [unit.p.high for unit in self.generators]
        for feature in self.features:
            for g, most in feature.most_outputs(self).items():
                outputs[g] = min(outputs[g], most)
        return outputs

    @cached_property
    def unit_curves(self) -> list[UnitCurves]:
        """By unit, where it can run and what it costs and emits there."""
        curves = []
        for unit, most in zip(self.generators, self.most_outputs, strict=True):
            limited = unit if most == unit.p.high else replace(unit, p=Range(unit.p.low, max(most, unit.p.low)))
            curves.append(limited.curves)
        for feature in self.features:
            for g, segments in feature.segments(self).items():
                curves[g] = UnitCurves(segments, discrete=True)
        return curves

    @cached_property
    def unit_position(self) -> dict[Id, int]:
        return {unit.id: g for g, unit in enumerate(self.generators)}

    @cached_property
    def branch_position(self) -> dict[Id, int]:
        return {branch.id: k for k, branch in enumerate(self.branches)}

    @cached_property
    def position(self) -> dict[Id, int]:
        """Where each bus id stands in `buses`."""
        return {name: i for i, bus in enumerate(self.buses) for name in (bus.id, *bus.numbers)}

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
    def unit_buses(self) -> Indices:
        return self._positions(unit.bus for unit in self.generators)

    @cached_property
    def from_buses(self) -> Indices:
        return self._positions(branch.from_bus for branch in self.branches)

    @cached_property
    def to_buses(self) -> Indices:
        return self._positions(branch.to_bus for branch in self.branches)

    @cached_property
    def demand(self) -> Phasors:
        """The load, by period and bus."""
        factors = np.array(self.profile or (1 + 1j,))[:, None]
        loads = np.array([bus.load for bus in self.buses], dtype=complex)
        demand = loads.real * factors.real + 1j * loads.imag * factors.imag
        for i, bus in enumerate(self.buses):
            if bus.schedule:
                demand[:, i] = bus.schedule
        return demand

    @cached_property
    def net_demand(self) -> Phasors:
        """The load less the fixed generation, by period and bus."""
        return self.demand - np.array([bus.injection for bus in self.buses])

    @property
    def load_ratios(self) -> Array:
        """Q/P of the load by period and bus, and zero where there is no active load."""
        load = self.demand
        return np.divide(load.imag, load.real, out=np.zeros(load.shape), where=load.real > 0)

    @property
    def whole_demand(self) -> Array:
        """The active net demand with what the shunts consume at 1 pu, by period."""
        return self.net_demand.real.sum(axis=1) + sum(bus.shunt.real for bus in self.buses)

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
        return f" in period {self.period_number(row)}" if is_schedule else ""

    @property
    def periods(self) -> int:
        return len(self.profile) or 1

    @cached_property
    def limits(self) -> dict[str, Array]:
        """The elements' own lower and upper limits, for each part of an operating point but the angles."""
        voltage = ends(bus.voltage for bus in self.buses)
        for unit, i in zip(self.generators, self.unit_buses, strict=True):
            if unit.held_voltage is not None:
                voltage[:, i] = unit.held_voltage
        return {
            "vm": voltage,
            "susceptance": ends(bus.susceptance or Range.point(0) for bus in self.buses),
            "p": ends(unit.p for unit in self.generators),
            "q": ends(unit.q for unit in self.generators),
            "ratio": ends(branch.ratio_range or Range.point(branch.ratio) for branch in self.branches),
            "shift": ends(branch.shift_range or Range.point(branch.shift) for branch in self.branches),
        }

    @cached_property
    def unit_losses(self) -> LossFormula | None:
        """The loss formula over the units that are in service, in their order."""
        rows = [unit.loss_row for unit in self.generators if unit.loss_row is not None]
        return self.loss_formula and self.loss_formula.among(rows)

    @cached_property
    def pollutants(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for curves in self.unit_curves for name in curves.pollutants))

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
        size = len(self.buses)
        links = np.ones(len(self.branches)), (self.from_buses, self.to_buses)
        return connected_components(coo_array(links, shape=(size, size)), directed=False)[1]

    @cached_property
    def held_angles(self) -> Mapping[int, float]:
        """The bus positions at which the angle is held, with that angle.

        Each island, or each area of it, takes its first marked bus, or else the bus of its largest unit.
        """
        marked = [i for i, bus in enumerate(self.buses) if bus.reference is not None]
        if self.references != "marked":
            island = self.island_of.tolist()
            area = self.area_of if self.references == "area" else {}
            by_size = self.unit_buses[np.argsort([-unit.p.high for unit in self.generators], kind="stable")]
            chosen: dict[object, int] = {}
            for i in (*marked, *by_size.tolist()):
                chosen.setdefault((island[i], area.get(self.buses[i].id)), i)
            marked = list(chosen.values())
        return {i: self.buses[i].reference or 0.0 for i in marked}

    @cached_property
    def area_of(self) -> dict[Id, str]:
        return {bus: area.name for area in self.areas if area.within is None for bus in area.buses}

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
