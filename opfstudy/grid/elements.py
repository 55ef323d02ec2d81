"""What a network is made of: frozen, per-unit, in radians, and under the user's own ids."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.capability import Capability
from opfstudy.grid.curves import Array, Curve, Smooth
from opfstudy.grid.pieces import Fuel, Piece, cheapest_piece, operating_pieces
from opfstudy.grid.ranges import FREE, Range

Id = int | str
Indices = NDArray[np.intp]
Phasors = NDArray[np.complex128]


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
    shunt_load: float = 0.0  # the part of that conductance that is a consumer's, as in a ward
    susceptance: Range | None = None  # a controlled shunt, beside the fixed one
    susceptance_step: float = 0.0  # zero for a continuous control
    injecting: bool = False  # the controlled shunt injects that power at any voltage
    reference: float | None = None  # the angle at which a reference bus is held
    emergency_voltage: Range | None = None  # its band after an outage, if that is another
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
    regulating: bool = True  # whether a power flow takes it as PV, and not as PQ
    slack: bool | None = None  # where the data names its slack units, only those keep an island alive
    set_point: float = 0.0  # the active output that the case was saved with
    ramp: Range = FREE  # the change of output in an hour
    unused_ramp: bool = False  # the case lists a ramp rate, which is not taken as a limit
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
    def holds_voltage(self) -> bool:
        """In a power flow. That takes a reactive output that is free to move."""
        return self.regulating and self.q.low < self.q.high and self.q_per_p is None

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

    @property
    def most_output(self) -> float:
        return min(self.p.high, self.capability.rating) if self.capability else self.p.high

    @property
    def capacity(self) -> float:
        """The most that it can give, which is less than `most_output` if a prohibited zone covers that."""
        return max(piece.p.high for piece in self.pieces) if self.zones else self.most_output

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


class Ratings(NamedTuple):
    """The most that a branch may carry at either end."""

    apparent: float = inf
    active: float = inf
    current: tuple[float, float] = (inf, inf)  # at the from and to ends

    @property
    def tightest(self) -> float:
        """As a power at 1 pu."""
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
    ratio_step: float = 0.0
    shift_step: float = 0.0
    max_apparent: float = inf
    max_active: float = inf
    max_loss: float = inf
    max_current: tuple[float, float] = (inf, inf)  # at the from and to ends
    emergency: Ratings | None = None  # its ratings after an outage, if those are others
    rated_voltage: tuple[float, float] = (1.0, 1.0)  # at which its currents are its rated power
    unused_rating: bool = False  # the case gives it a rating, and does not make that a limit
    angle: Range = FREE  # of the from bus less the to bus
    circuits: int = 1  # it stands for so many identical ones in parallel
    device: str = ""  # branches of one device, such as the windings of a transformer, trip together
    has_twin: bool = field(default=False, compare=False)  # another branch joins, or joined, the same buses

    def __str__(self) -> str:
        if isinstance(self.from_bus, str) or isinstance(self.to_bus, str):
            return f"branch {self.id}"
        ends = f"branch {self.from_bus}-{self.to_bus}"
        return f"{ends} (id {self.id})" if self.has_twin else ends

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
        """As so many of it in parallel."""
        return replace(
            self.rerated(lambda ratings: ratings.times(factor)),
            impedance=self.impedance / factor,
            charging=(factor * self.charging[0], factor * self.charging[1]),
            max_loss=factor * self.max_loss,
        )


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
