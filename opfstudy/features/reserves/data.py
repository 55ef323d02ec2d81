"""The reserves that single units and regions must keep."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import Literal, NamedTuple, Self

import numpy as np

from opfstudy.features.by_region import RegionalFeature, RegionalLimit, amounts
from opfstudy.features.storage.data import Storage
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Generator, Id
from opfstudy.grid.equipment import plain_name
from opfstudy.grid.feature import Need, Renaming, Requirement
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import FREE, Range

Direction = Literal["up", "down"]


class Tier(NamedTuple):
    """A unit's share of one product that arrives within a time. It counts for every slower reserve of that product."""

    product: str
    hours: float

    def serves(self, other: "Tier") -> bool:
        return self.product == other.product and self.hours <= other.hours


@dataclass(frozen=True)
class Reserve(RegionalLimit):
    """A requirement. Its `amounts` are how far the units must together be able to move."""

    unit: Id | None = None  # if it is one unit's own; `buses` then holds that unit's bus
    direction: Direction = "up"
    tier: Tier = field(default_factory=lambda: Tier("", inf))
    kinds: frozenset[str] = frozenset()  # of the units that may hold it, as plain names; by default all but stores
    duration_hours: float = 0.0  # for which a store needs the energy; by default one period

    def __str__(self) -> str:
        return self.name if self.unit is None else f"unit {self.unit}{self.name}"

    def renamed(self, renaming: Renaming) -> Self:
        return replace(super().renamed(renaming), unit=None if self.unit is None else renaming.unit(self.unit))

    def holders(self, network: Network) -> list[int]:
        """The positions of the units that count. Contracts, loads and hydro plants hold none of a region's reserve."""
        if self.unit is not None:
            return [network.unit_position[self.unit]]
        stores = Storage.of(network).by_unit

        def is_able(unit: Generator) -> bool:
            is_of_a_kind = plain_name(unit.kind) in self.kinds
            is_chosen = is_of_a_kind and unit.id in stores if unit.stores else is_of_a_kind or not self.kinds
            return is_chosen and unit.holds_reserve and not (unit.exchange or unit.is_firm)

        units = network.units_in(self.buses)
        return [g for g in units if is_able(network.generators[g]) and network.unit_curves[g].capacity > 0]


class Side(NamedTuple):
    """All reserves of one direction."""

    direction: Direction
    reserves: list[Reserve]
    holders: list[list[int]]
    ramps: dict[int, float]  # per hour, of the holders that a response time limits
    durations: dict[int, float]  # of the holders that need the energy for it

    @property
    def tiers(self) -> list[Tier]:
        return sorted({each.tier for each in self.reserves})

    @property
    def has_rival_products(self) -> bool:
        return len({each.tier.product for each in self.reserves}) > 1

    @property
    def is_plain(self) -> bool:
        """Whether each holder counts with all its room, so that nothing has to be shared out."""
        return not (self.ramps or self.durations or self.has_rival_products)

    @property
    def shares(self) -> list[tuple[int, int]]:
        """Each tier's number with each unit that may hold it."""
        pairs = zip(self.reserves, self.holders, strict=True)
        return sorted({(self.tiers.index(each.tier), g) for each, units in pairs for g in units})

    def counted(self, n: int) -> list[int]:
        """The numbers of the `shares` that count for this reserve."""
        tiers, holders = self.tiers, set(self.holders[n])
        return [
            s for s, (tier, g) in enumerate(self.shares) if g in holders and tiers[tier].serves(self.reserves[n].tier)
        ]

    def limits_of_units(self) -> Iterator[tuple[int, float, list[int]]]:
        """A unit, a time, and its `shares` that must arrive within that. The infinite time stands for all its room."""
        tiers, by_unit = self.tiers, dict[int, list[tuple[int, float]]]()
        for s, (tier, g) in enumerate(self.shares):
            by_unit.setdefault(g, []).append((s, tiers[tier].hours))
        for g, own in by_unit.items():
            for most in sorted({inf, *(hours for _, hours in own if g in self.ramps)}):
                yield g, most, [s for s, hours in own if hours <= most]


@dataclass(frozen=True)
class Reserves(RegionalFeature[Reserve]):
    ramps: Mapping[Id, Range] = field(default_factory=dict)  # per hour, where a reserve has a response time
    short_price: float = inf

    title = "spinning reserves"
    may_need = frozenset({Need.SEVERAL_AREAS, Need.DECISIONS})

    def requirements(self, network: Network) -> Iterator[Requirement]:
        yield from super().requirements(network)
        if not all(side.is_plain for side in self.sides(network)):
            yield Requirement(Need.DECISIONS, "they are shared out among products, response times or stores")

    def in_order(self, network: Network) -> list[Reserve]:
        """As the results have them: up and then down, and the units' own first."""

        def place(reserve: Reserve) -> tuple[bool, int]:
            own = len(network.generators) if reserve.unit is None else network.unit_position[reserve.unit]
            return reserve.direction == "down", own

        return sorted(self.limits, key=place)

    def least(self, network: Network) -> Array:
        """By period and reserve."""
        return amounts(self.in_order(network), network.periods)

    def sides(self, network: Network) -> Iterator[Side]:
        stores, units = Storage.of(network).at(network), network.generators
        for direction in dict.fromkeys(each.direction for each in self.in_order(network)):
            side = Side(direction, [each for each in self.in_order(network) if each.direction == direction], [], {}, {})
            for reserve in side.reserves:
                side.holders.append(reserve.holders(network))
                for g in side.holders[-1]:
                    ramp = abs(self.ramps.get(units[g].id, FREE)[direction == "up"])
                    if max(ramp, reserve.tier.hours) < inf:
                        side.ramps[g] = ramp
                    if g in stores and (reserve.unit is None or reserve.duration_hours):
                        hours = reserve.duration_hours or network.period_hours
                        side.durations[g] = max(side.durations.get(g, 0.0), hours)
            yield side

    def held(self, network: Network, point: Point) -> Array:
        """By period and reserve."""
        by_unit = vars(self.file("holding"))["held_by_units"](self, network, point)
        return np.transpose([each.sum(axis=1) for each in by_unit])

    def shortfalls(self, network: Network, point: Point) -> Array:
        """By period and reserve. What the check would let pass is none."""
        lacking = self.least(network) - self.held(network, point)
        return np.where(lacking > TOLERANCE, lacking, 0.0)

    def penalties(self, network: Network, point: Point) -> Array | float:
        return self.short_price * self.shortfalls(network, point).sum(axis=1) if self.short_price < inf else 0.0

    def restricted(self, network: Network) -> Self | None:
        return self.with_only(each for each in self.limits if each.unit is None or each.unit in network.unit_position)

    def renamed(self, renaming: Renaming) -> Self:
        return replace(super().renamed(renaming), ramps={renaming.unit(unit): own for unit, own in self.ramps.items()})

    def as_area(self, name: str, buses: frozenset[Id]) -> Self:
        renamed = super().as_area(name, buses).limits
        pairs = zip(self.limits, renamed, strict=True)
        return replace(self, limits=tuple(new if old.unit is None else old for old, new in pairs))

    def joined(self, other: Self) -> Self:
        return replace(super().joined(other), ramps={**self.ramps, **other.ramps})

    def rebased(self, factor: float) -> Self:
        limits = (replace(each, amounts=tuple(factor * amount for amount in each.amounts)) for each in self.limits)
        ramps = {unit: own.times(factor) for unit, own in self.ramps.items()}
        return replace(self, limits=tuple(limits), ramps=ramps, short_price=self.short_price / factor)

    def not_aggregatable(self, network: Network) -> set[int]:
        single = (each for each in self.limits if each.unit is not None or each.kinds)
        return {g for each in single for g in each.holders(network)}

    def shape(self, network: Network) -> object:
        sides = [
            side._replace(reserves=[replace(each, amounts=()) for each in side.reserves])
            for side in self.sides(network)
        ]
        stores = Storage.of(network).by_unit.values() if any(side.durations for side in sides) else ()
        return sides, self.short_price, [store.energy for store in stores]
