"""Buses, generators and branches: frozen, in per unit and radians, and under the user's own ids."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.curves import Curve
from opfstudy.grid.ranges import FREE, Range
from opfstudy.grid.segments import Segment, UnitCurves

Id = int | str
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Phasors = NDArray[np.complex128]


def scaled(load: complex, factors: complex) -> complex:
    """The active part times the real factor, and the reactive part times the imaginary one."""
    return load.real * factors.real + 1j * load.imag * factors.imag


def is_telling(name: str | None, own_id: Id) -> bool:
    """Whether a name says more than a number or the id does, so that messages and figures show it."""
    return bool(name) and name != str(own_id) and not str(name).isdigit()


class Adjustable(NamedTuple):
    """A tap or a shunt that the case says can move. It keeps its saved value until a study makes it a control."""

    limits: Range
    saved: float
    steps: frozenset[float] = frozenset()  # the sizes of its steps; none if it moves freely
    band: Range | None = None  # of the voltage that it keeps, if it regulates one; one value for a continuous control
    regulated_bus: Id | None = None  # whose voltage that is; it is given with every band
    positions: tuple[float, ...] = ()  # every value that it can take, if those are not even steps from its lower limit

    def times(self, factor: float) -> "Adjustable":
        steps = frozenset(factor * step for step in self.steps)
        positions = tuple(factor * position for position in self.positions)
        return self._replace(
            limits=self.limits.times(factor), saved=factor * self.saved, steps=steps, positions=positions
        )


class Zip(NamedTuple):
    """The shares of a load that follow V² and V. The real part of each is for P, and the imaginary part for Q."""

    impedance: complex = 0j
    current: complex = 0j


class SavedZip(NamedTuple):
    """How the case has a load follow the voltage, and what a reader has made of it until a study asks for that."""

    shares: Zip
    load_as_read: complex = 0j
    added_load: complex = 0j  # what the load at 1 pu has on top of that
    admittance: complex = 0j  # the part of it that stands in the bus's shunt

    @classmethod
    def of(cls, *, load: complex, impedance: complex, current: complex) -> "SavedZip | None":
        """From the whole load at 1 pu, and from those two parts of it."""
        factors = complex(load.real and 1 / load.real, load.imag and 1 / load.imag)
        return cls(Zip(scaled(impedance, factors), scaled(current, factors)), load) if impedance or current else None

    def times(self, factor: float) -> "SavedZip":
        return SavedZip(self.shares, factor * self.load_as_read, factor * self.added_load, factor * self.admittance)


ZIP_REMEDY = "'demand: {zip: case}' keeps such loads as they are"


@dataclass(frozen=True)
class Bus:
    """A node. The user's buses have numbers; a star point or an open line end has a text id."""

    id: Id
    voltage: Range
    load: complex = 0j
    schedule: tuple[complex, ...] = ()  # its own load in each period, in place of the profile
    injection: complex = 0j  # fixed generation, which demand scaling leaves alone
    injection_schedule: tuple[complex, ...] = ()  # that generation in each period, in its place
    shunt: complex = 0j  # admittance to ground
    shunt_load: float = 0.0  # the part of that conductance that is a consumer's, as in a ward
    susceptance: Range | None = None  # a controlled shunt, beside the fixed one
    injecting: bool = False  # the controlled shunt injects that power at any voltage
    reference: float | None = None  # the angle at which a reference bus is held
    emergency_voltage: Range | None = None  # its post-contingency band, if that differs
    saved_voltage: complex = 0j  # where a power flow starts from; zero when unknown
    saved_susceptance: float = 0.0  # of the fixed shunt that the controlled one replaces
    base_kv: float = 0.0  # zero when unknown
    name: str = ""
    area: str = ""  # as the case labels it; only the key `areas` divides a network
    fused: tuple[tuple[int, str], ...] = ()  # number and name of each bus joined by a closed switch
    own_ids: tuple[str, ...] = ()  # the file's own id for each of `numbers`, where a reader has chosen the numbers
    area_name: str = ""  # where the case has one beside that label
    switched_shunt: Adjustable | None = None  # its saved susceptance is a part of `shunt`
    zip: Zip = field(default_factory=Zip)  # `load` and `schedule` are at 1 pu
    saved_zip: SavedZip | None = None
    coordinates: tuple[float, float] | None = None  # for a map: x and y, or longitude and latitude

    def __str__(self) -> str:
        return f"bus {self.id}"

    @property
    def has_schedule(self) -> bool:
        return bool(self.schedule or self.injection_schedule)

    @property
    def susceptances(self) -> Range:
        return self.susceptance or Range.point(0.0)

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
    emissions: dict[str, Curve] = field(default_factory=dict)
    held_voltage: float | None = None  # overrides the band of its bus
    regulating: bool = True  # whether its bus is a PV bus in a power flow, and not a PQ bus
    slack: bool | None = None  # where the data names its slack units, only those keep an island alive
    set_point: float = 0.0  # the active output that the case was saved with
    set_q: float = 0.0  # the reactive output that a power flow gives it, if it holds no voltage
    set_voltage: float | None = None  # its voltage set point, if it regulates one
    regulated_bus: Id | None = None  # the remote bus that it holds at `set_voltage`, in place of its own
    q_share: float = 1.0  # the weight of its bus's reactive power, where units at several buses hold one target
    q_per_p: float | None = None  # the constant power factor of a dispatchable load
    exchange: bool = False  # a contract with a neighbouring system, and no machine
    loss_row: int | None = None  # its place in the network's loss formula
    stores: bool = False  # it gives back energy that it holds, as a battery or a reservoir does
    is_injection: bool = False  # only a spare unit: its set point is still a part of its bus's fixed injection
    holds_reserve: bool = True  # whether its spare capacity counts towards a region's reserve
    name: str = ""  # the case's own, beside its id
    kind: str = ""  # such as coal or wind
    local_id: str = ""  # tells it from the other units at its bus, as PSS/E's machine id does
    fuel_use: Curve | None = None
    is_firm: bool = False  # it keeps its output after an outage, and covers nothing

    def __str__(self) -> str:
        kind = "store" if self.stores else "contract" if self.exchange else "unit"
        named = f"{self.name}, " if is_telling(self.name, self.id) else ""
        return f"{kind} {str(self.id).removeprefix('store ') if self.stores else self.id} ({named}bus {self.bus})"

    @property
    def given_voltage(self) -> float | None:
        return self.held_voltage or self.set_voltage

    @property
    def holds_voltage(self) -> bool:
        """Whether it makes its bus a PV bus in a power flow. That takes a reactive output that is free to move."""
        return self.regulating and self.q.low < self.q.high and self.q_per_p is None

    @property
    def holds_remote_bus(self) -> bool:
        """Whether its set voltage is that of another bus. A `held_voltage` is always its own bus's."""
        is_remote = self.regulated_bus not in (None, self.bus) and self.held_voltage is None
        return is_remote and self.regulating and bool(self.set_voltage) and self.q_per_p is None

    @property
    def energises(self) -> bool:
        """Whether it can keep an island alive."""
        return self.p.high > 0 if self.slack is None else self.slack

    @property
    def is_load(self) -> bool:
        return self.p.low < 0 and self.p.high <= 0 and not (self.exchange or self.slack)

    @property
    def is_equivalent(self) -> bool:
        """Whether it is only the inner source of an extended ward, and no machine."""
        return isinstance(self.bus, str)

    @cached_property
    def curves(self) -> UnitCurves:
        """Its own curves over its whole range. `Network.unit_curves` has them as the features leave them."""
        return UnitCurves((Segment(self.p, self.cost, self.emissions, self.fuel_use),))


class Ratings(NamedTuple):
    """A branch's thermal limits, which hold at both ends."""

    apparent: float = inf
    active: float = inf
    current: tuple[float, float] = (inf, inf)  # at the from and to ends

    @property
    def tightest(self) -> float:
        """The lowest of the ratings, as a power at 1 pu."""
        return min(self.apparent, self.active, *self.current)

    def times(self, factor: float) -> "Ratings":
        at_from, at_to = self.current
        return Ratings(factor * self.apparent, factor * self.active, (factor * at_from, factor * at_to))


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
    max_apparent: float = inf
    max_active: float = inf
    max_loss: float = inf
    max_current: tuple[float, float] = (inf, inf)  # at the from and to ends
    emergency: Ratings | None = None  # its post-contingency ratings, if those differ
    rated_voltage: tuple[float, float] = (1.0, 1.0)  # at which its currents are its rated power
    unused_rating: bool = False  # the case gives it a rating, and does not make that a limit
    angle: Range = FREE  # of the from bus less the to bus
    circuits: int = 1  # it stands for so many identical ones in parallel
    device: str = ""  # branches of one device, such as the windings of a transformer, trip together
    investment: float | None = None  # what it costs to build, if it is only a candidate
    name: str = ""  # the case's own, beside its id
    has_twin: bool = field(default=False, compare=False)  # it has, or had, a parallel branch
    local_id: str = ""  # tells it from the branches parallel to it, as PSS/E's circuit id does
    tap_changer: Adjustable | None = None
    phase_shifter: Adjustable | None = None

    def __str__(self) -> str:
        if isinstance(self.from_bus, str) or isinstance(self.to_bus, str):
            return f"branch {self.id}"
        ends = f"branch {self.from_bus}-{self.to_bus}"
        marks = [self.name] * is_telling(self.name, self.id) + [f"id {self.id}"] * self.has_twin
        return f"{ends} ({', '.join(marks)})" if marks else ends

    @property
    def ratios(self) -> Range:
        return self.ratio_range or Range.point(self.ratio)

    @property
    def shifts(self) -> Range:
        return self.shift_range or Range.point(self.shift)

    @property
    def ratings(self) -> Ratings:
        return Ratings(self.max_apparent, self.max_active, self.max_current)

    @property
    def rating(self) -> float:
        return self.ratings.tightest

    def with_ratings(self, normal: Ratings, emergency: Ratings | None = None) -> "Branch":
        return replace(
            self,
            max_apparent=normal.apparent,
            max_active=normal.active,
            max_current=normal.current,
            emergency=emergency,
        )

    def rerated(self, change: Callable[[Ratings], Ratings]) -> "Branch":
        """With the same change to its normal and its emergency ratings."""
        return self.with_ratings(change(self.ratings), self.emergency and change(self.emergency))

    def scaled(self, factor: float) -> "Branch":
        """The equivalent of `factor` such branches in parallel."""
        return replace(
            self.rerated(lambda ratings: ratings.times(factor)),
            impedance=self.impedance / factor,
            charging=(factor * self.charging[0], factor * self.charging[1]),
            max_loss=factor * self.max_loss,
        )


@dataclass(frozen=True)
class Area:
    """An area, or a sub-area `within` one. Where there are areas, each bus is in exactly one."""

    name: str
    buses: frozenset[Id]
    within: str | None = None
