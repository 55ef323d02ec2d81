"""A power system, and the arrays that follow from its elements."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Area, Branch, Bus, Cap, Generator, Id, Indices, Phasors, Reserve, Spinning, scaled
from opfstudy.grid.loss_formula import LossFormula
from opfstudy.grid.ranges import FREE, Range, Steps, ends

Formulation = Literal["ac", "dc", "balance"]


@dataclass(frozen=True)
class Network:
    """Everything in service. A change makes a new network, with `dataclasses.replace`."""

    base_mva: float
    buses: tuple[Bus, ...] = ()
    generators: tuple[Generator, ...] = ()
    branches: tuple[Branch, ...] = ()
    caps: tuple[Cap, ...] = ()
    reserves: tuple[Reserve, ...] = ()
    areas: tuple[Area, ...] = ()
    formulation: Formulation = "ac"  # see `formulations.reduced`
    loss_formula: LossFormula | None = None
    references: Literal["island", "area", "marked"] = "island"  # one angle is held in each, or only where marked
    every_slack_holds: bool = False  # in a power flow, each named slack keeps its angle, and not only an island's first
    n_minus_1_limits: bool = False  # the case states its emergency limits as those that hold after any outage
    idle_constants: bool = True  # whether a unit at zero output reports the constant terms of its curves
    profile: tuple[complex, ...] = ()  # factors on the loads in each period; see `scaled`
    period_hours: float = 1.0
    emission_unit: str = ""
    lost_load: float = 0.0  # the peak demand of the islands that no unit reaches, which are left out
    detached_load: float = 0.0  # the load of buses that the case itself leaves out; it joins `lost_load`
    notes: tuple[str, ...] = ()  # what the user should know about how the case was understood
    warnings: tuple[str, ...] = ()  # those of the notes that bear on the answer

    def noted(self, note: str) -> "Network":
        return self if note in self.notes else replace(self, notes=(*self.notes, note))

    def warned(self, warning: str) -> "Network":
        return self if warning in self.warnings else replace(self.noted(warning), warnings=(*self.warnings, warning))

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
        profile = self.profile or (1 + 1j,)
        by_bus = [bus.schedule or [scaled(bus.load, factors) for factors in profile] for bus in self.buses]
        return np.array(by_bus, dtype=complex).reshape(-1, len(profile)).T

    @cached_property
    def net_demand(self) -> Phasors:
        """The load less the fixed generation, by period and bus."""
        return self.demand - np.array([bus.injection for bus in self.buses])

    @property
    def whole_demand(self) -> Array:
        """The active net demand with what the shunts consume at 1 pu, by period."""
        return self.net_demand.real.sum(axis=1) + sum(bus.shunt.real for bus in self.buses)

    @property
    def periods(self) -> int:
        return len(self.profile) or 1

    @cached_property
    def limits(self) -> dict[str, Array]:
        """The lower and upper limits of each part of an operating point but the angles."""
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
        return tuple(dict.fromkeys(name for unit in self.generators for name in unit.pollutants))

    @property
    def names_slacks(self) -> bool:
        """Whether the data says of every unit if it is a slack, as a pandapower net does."""
        return bool(self.generators) and all(unit.slack is not None for unit in self.generators)

    @property
    def priced(self) -> bool:
        return any(unit.cost or unit.fuels or unit.reactive_cost for unit in self.generators)

    @cached_property
    def steps(self) -> dict[str, dict[int, Steps]]:
        """The stepped controls, by part of the point and by position."""
        controls = {
            "ratio": [(branch.ratio_range, branch.ratio_step) for branch in self.branches],
            "shift": [(branch.shift_range, branch.shift_step) for branch in self.branches],
            "susceptance": [(bus.susceptance, bus.susceptance_step) for bus in self.buses],
        }
        return {
            name: {i: Steps.over(limits, step) for i, (limits, step) in enumerate(each) if limits and step}
            for name, each in controls.items()
        }

    @property
    def discrete(self) -> bool:
        return any(self.steps.values()) or any(unit.in_pieces for unit in self.generators)

    @cached_property
    def area_of(self) -> dict[Id, str]:
        return {bus: area.name for area in self.areas if area.within is None for bus in area.buses}

    @cached_property
    def ties(self) -> list[int]:
        """The positions of the branches that join two areas."""
        area = self.area_of.get
        return [k for k, branch in enumerate(self.branches) if area(branch.from_bus) != area(branch.to_bus)]

    @cached_property
    def spinning(self) -> list[Spinning]:
        """Every reserve, of single units and of regions (Ali 1990, equations 4.21-4.28)."""
        units = self.generators
        holders = {g for g, unit in enumerate(units) if unit.capacity > 0 and not unit.exchange}
        groups = [(f"unit {unit.id}", [g], unit.reserve) for g, unit in enumerate(units) if unit.reserve]
        groups += [
            (each.name, sorted(holders.intersection(self.units_in(each.buses))), each.least) for each in self.reserves
        ]
        return [
            Spinning(name, members, sum(units[g].capacity for g in members), np.broadcast_to(least, self.periods))
            for name, members, least in groups
        ]

    def with_twins_marked(self) -> "Network":
        """Parallel branches need their ids in messages, also once one of them is out."""
        twins = {k for key, found in self.named.items() if key[0] == "branch at" and len(found) > 1 for k in found}
        if all(self.branches[k].has_twin for k in twins):
            return self
        branches = (replace(each, has_twin=True) if k in twins else each for k, each in enumerate(self.branches))
        return replace(self, branches=tuple(branches))

    def without_rules(self) -> "Network":
        """Without ramps, reserves and emission limits."""
        units = tuple(replace(unit, ramp=FREE, initial=None, reserve=()) for unit in self.generators)
        return replace(self, generators=units, caps=(), reserves=())

    def units_in(self, buses: frozenset[Id] | None) -> list[int]:
        """The positions of the units at these buses, or of all."""
        return [g for g, unit in enumerate(self.generators) if buses is None or unit.bus in buses]

    def _positions(self, ids: Iterable[Id]) -> Indices:
        return np.array([self.position[each] for each in ids], dtype=np.intp)
