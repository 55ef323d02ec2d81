"""A power system: frozen, per-unit, in radians, and under the user's own ids."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.capability import Capability
from opfstudy.grid.curves import Array, Curve, Smooth
from opfstudy.grid.loss_formula import LossFormula
from opfstudy.grid.pieces import Fuel, Piece, cheapest_piece, operating_pieces
from opfstudy.grid.ranges import FREE, Range, Steps, ends

Id = int | str
Indices = NDArray[np.intp]
Phasors = NDArray[np.complex128]
Formulation = Literal["ac", "dc", "balance"]


def scaled(load: complex, factors: complex) -> complex:
    """The active part times the real factor, and the reactive part times the imaginary one."""
    return load.real * factors.real + 1j * load.imag * factors.imag


@dataclass(frozen=True)
class Bus:
    """A node. The user's buses have numbers; a star point or an open line end has a text id."""

    id: Id
    voltage: Range
    load: complex = 0j
    schedule: tuple[complex, ...] = ()  # its own load in each period, in place of the profile
    injection: complex = 0j  # fixed generation, which demand scaling leaves alone
    shunt: complex = 0j  # admittance to ground
    susceptance: Range | None = None  # a controlled shunt, beside the fixed one
    susceptance_step: float = 0.0  # zero for a continuous control
    injecting: bool = False  # the controlled shunt injects that power at any voltage
    reference: float | None = None  # the angle at which a reference bus is held
    base_kv: float = 0.0  # zero when unknown
    name: str = ""
    fused: tuple[tuple[int, str], ...] = ()  # number and name of each bus joined by a closed switch

    def __str__(self) -> str:
        return f"bus {self.id}"

    @property
    def numbers(self) -> tuple[int, ...]:
        """Every number under which the user knows this node."""
        return () if isinstance(self.id, str) else (self.id, *(number for number, _ in self.fused))


@dataclass(frozen=True)
class Generator:
    """A unit whose output is decided. Consumption is negative output."""

    id: Id
    bus: Id
    p: Range
    q: Range
    cost: Curve | None = None
    reactive_cost: Curve | None = None
    emissions: dict[str, Smooth] = field(default_factory=dict)
    held_voltage: float | None = None  # overrides the band of its bus
    set_point: float = 0.0  # the active output that the case was saved with
    ramp: Range = FREE  # the change of output in an hour
    initial: float | None = None  # the output before the first period
    capability: Capability | None = None
    pq_lines: tuple[tuple[float, float, float], ...] = ()  # each (a, b, c) says a p + b q ≤ c
    q_per_p: float | None = None  # a constant power factor
    zones: tuple[Range, ...] = ()  # prohibited, but for their edges
    fuels: tuple[Fuel, ...] = ()  # in place of `cost`
    single_points: bool = True  # whether a piece of no width may be used
    reserve: tuple[float, ...] = ()  # the headroom that it must keep, in all periods or in each
    exchange: bool = False  # a contract with a neighbouring system, which holds no reserve
    loss_row: int | None = None  # its place in the network's loss formula

    def __str__(self) -> str:
        return f"{'contract' if self.exchange else 'unit'} {self.id} (bus {self.bus})"

    @property
    def shaped(self) -> bool:
        """Whether its active and reactive outputs limit each other."""
        return bool(self.capability or self.pq_lines) or self.q_per_p is not None

    @property
    def most_output(self) -> float:
        return min(self.p.high, self.capability.rating) if self.capability else self.p.high

    @cached_property
    def in_pieces(self) -> bool:
        return bool(self.zones or self.fuels or (self.cost and self.cost.kinked))

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        """Where the unit can run, with its curves there. An ordinary unit has a single piece."""
        fuels = [replace(fuel, emissions=self.emissions | fuel.emissions) for fuel in self.fuels]
        whole = Range(self.p.low, max(self.most_output, self.p.low))
        return operating_pieces(whole, fuels or [Fuel(FREE, self.cost, self.emissions)], self.zones, self.single_points)

    @cached_property
    def pollutants(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.emissions, *(name for fuel in self.fuels for name in fuel.emissions)]))

    def has(self, quantity: str) -> bool:
        """Whether the unit has a curve for the cost, for any emission, or for a named pollutant."""
        return any(piece.curves(quantity) for piece in self.pieces)

    def rate(self, quantity: str, p: Array, piece: Indices | None = None) -> Array:
        """The hourly rate at these outputs: on the given pieces, or else on the cheapest that hold them."""
        if len(self.pieces) == 1:
            return self.pieces[0].rate(quantity, p)
        by_piece = np.array([each.rate(quantity, p) for each in self.pieces])
        chosen = cheapest_piece(self.pieces, p) if piece is None else piece
        return np.take_along_axis(by_piece, np.asarray(chosen)[None], axis=0)[0]


@dataclass(frozen=True)
class Branch:
    """A pi section behind an ideal transformer at the from end, as in MATPOWER."""

    id: Id
    from_bus: Id
    to_bus: Id
    impedance: complex
    charging: tuple[complex, complex] = (0j, 0j)  # admittance to ground at the from and to ends
    ratio: float = 1.0
    shift: float = 0.0
    ratio_range: Range | None = None  # set when the tap is a control
    shift_range: Range | None = None
    ratio_step: float = 0.0
    shift_step: float = 0.0
    max_apparent: float = inf
    max_active: float = inf
    max_loss: float = inf
    emergency: float = 1.0  # how much larger its ratings are after an outage
    max_current: tuple[float, float] = (inf, inf)  # at the from and to ends
    angle: Range = FREE  # of the from bus less the to bus

    def __str__(self) -> str:
        return f"branch {self.from_bus}-{self.to_bus}"

    @property
    def rating(self) -> float:
        """Its tightest limit, as a power at 1 pu."""
        return min(self.max_apparent, self.max_active, *self.max_current)


@dataclass(frozen=True)
class Cap:
    """A limit on the hourly emission of a region."""

    name: str
    quantity: str  # a pollutant, or `emission` for all
    buses: frozenset[Id] | None  # none for the whole system
    most: tuple[float, ...]  # one limit for all periods, or one for each

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Reserve:
    """The spinning reserve that a region must keep."""

    name: str
    buses: frozenset[Id] | None  # none for the whole system
    least: tuple[float, ...]  # one amount for all periods, or one for each


class Spinning(NamedTuple):
    """These units must together stay this far below their capacity, by period."""

    name: str
    units: list[int]
    capacity: float
    least: Array


@dataclass(frozen=True)
class Area:
    """An area, or a sub-area `within` one. Where there are areas, each bus is in exactly one."""

    name: str
    buses: frozenset[Id]
    within: str | None = None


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
    idle_constants: bool = True  # whether a unit at zero output reports the constant terms of its curves
    profile: tuple[complex, ...] = ()  # factors on the loads in each period; see `scaled`
    period_hours: float = 1.0
    emission_unit: str = ""
    lost_load: float = 0.0  # the peak demand of the islands that no unit reaches, which are left out
    notes: tuple[str, ...] = ()  # what the user should know about how the case was understood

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
        holders = {g for g, unit in enumerate(units) if unit.most_output > 0 and not unit.exchange}
        groups = [(f"unit {unit.id}", [g], unit.reserve) for g, unit in enumerate(units) if unit.reserve]
        groups += [
            (each.name, sorted(holders.intersection(self.units_in(each.buses))), each.least) for each in self.reserves
        ]
        return [
            Spinning(name, members, sum(units[g].most_output for g in members), np.broadcast_to(least, self.periods))
            for name, members, least in groups
        ]

    def without_rules(self) -> "Network":
        """Without ramps, reserves and emission limits."""
        units = tuple(replace(unit, ramp=FREE, initial=None, reserve=()) for unit in self.generators)
        return replace(self, generators=units, caps=(), reserves=())

    def units_in(self, buses: frozenset[Id] | None) -> list[int]:
        """The positions of the units at these buses, or of all."""
        return [g for g, unit in enumerate(self.generators) if buses is None or unit.bus in buses]

    def _positions(self, ids: Iterable[Id]) -> Indices:
        return np.array([self.position[each] for each in ids], dtype=np.intp)
