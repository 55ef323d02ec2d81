"""The plants of a cascade.

Each counts water in its own `size`, which is about what it discharges in an hour. So the numbers are near
one, whatever unit the study uses. A plant whose unit is out stays in the cascade, and can only keep or spill.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import floor, inf
from typing import Self

import numpy as np

from opfstudy.features.hydro.output import OutputCurve
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id, Mask
from opfstudy.grid.feature import Need, Renaming, Requirement, VariableGroup
from opfstudy.grid.network import Feature, Network, Window
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import Range

VOLUME, DISCHARGE, SPILL = GROUPS = "water_volume", "water_discharge", "water_spill"


@dataclass(frozen=True)
class Plant:
    id: Id  # that of its unit
    size: float  # in the study's unit of water
    volume: Range
    discharge: Range  # per hour, like every flow
    output: OutputCurve
    start: Range  # its volume before the first period
    final: Range
    inflow: tuple[float, ...] = (0.0,)  # one for all periods, or one for each
    may_spill: bool = True
    flows_to: Id | None = None
    delay_hours: float = 0.0
    under_way: tuple[Range, ...] = ()  # what arrives in the first periods, from releases before them
    last_releases: tuple[tuple[float, float], ...] = ()  # the discharge and spill to which the last periods are held

    def __str__(self) -> str:
        return f"plant {self.id}"

    def lags(self, period_hours: float) -> list[tuple[int, float]]:
        """After how many periods its water arrives, with the share that does. A delay may end within a period."""
        periods = round(self.delay_hours / period_hours, 9)
        later = periods - floor(periods)
        return [(lag, share) for lag, share in ((floor(periods), 1 - later), (floor(periods) + 1, later)) if share]


@dataclass(frozen=True)
class Hydro(Feature):
    plants: tuple[Plant, ...] = ()

    title = "hydro cascades"
    always_needs = frozenset({Need.DECISIONS})
    may_need = frozenset({Need.LINKED_PERIODS, Need.NONLINEAR})
    holds_after_outage = False

    def requirements(self, network: Network) -> Iterator[Requirement]:
        yield from super().requirements(network)
        if network.periods > 1:
            yield Requirement(Need.LINKED_PERIODS)
        for plant in (plant for plant in self.plants if not plant.output.is_linear):
            yield Requirement(Need.NONLINEAR, f"the output of {plant} is not linear")

    @property
    def has_stated_end(self) -> bool:
        return True

    def units(self, network: Network) -> dict[int, int]:
        """The position of each plant's unit, if that is in service."""
        positions = network.unit_position
        return {n: positions[plant.id] for n, plant in enumerate(self.plants) if plant.id in positions}

    def can_run(self, network: Network) -> Mask:
        """By period and plant."""
        can_run = np.zeros((network.periods, len(self.plants)), dtype=bool)
        for n, g in self.units(network).items():
            can_run[:, n] = ~network.absent[:, g]
        return can_run

    def routes(self, network: Network) -> Iterator[tuple[int, int, int, float]]:
        """The upper and the lower plant, a lag in periods, and what then arrives of one unit of release."""
        numbers = {plant.id: n for n, plant in enumerate(self.plants)}
        for upper, plant in enumerate(self.plants):
            if plant.flows_to is not None:
                lower = numbers[plant.flows_to]
                for lag, share in plant.lags(network.period_hours):
                    yield upper, lower, lag, share * plant.size / self.plants[lower].size

    def inflows(self, network: Network) -> Array:
        """By period and plant."""
        return np.transpose([np.broadcast_to(plant.inflow, network.periods) for plant in self.plants])

    def from_outside(self, network: Network) -> Array:
        """The volume that no release of the schedule brings, by end, period and plant. The start is a part of it."""
        water = np.array([self.inflows(network)] * 2)
        for n, plant in enumerate(self.plants):
            for period, flow in enumerate(plant.under_way[: network.periods]):
                water[:, period, n] += flow
        water *= network.period_hours
        water[:, 0] += np.transpose([plant.start for plant in self.plants])
        return water

    def arrivals(self, network: Network, releases: Array) -> Array:
        """What these releases bring to the plants below, by period and plant."""
        arriving = np.zeros_like(releases)
        for upper, lower, lag, share in self.routes(network):
            arriving[lag:, lower] += share * releases[: max(len(releases) - lag, 0), upper]
        return arriving

    def outputs(self, network: Network, point: Point) -> Array:
        """What the formulas give, by period and plant."""
        by_plant = [each.output(point[VOLUME][:, n], point[DISCHARGE][:, n]) for n, each in enumerate(self.plants)]
        return np.where(self.can_run(network), np.transpose(np.broadcast_arrays(*by_plant)), 0.0)

    def variable_groups(self, network: Network) -> dict[str, VariableGroup]:
        """The volume is that at a period's end."""
        plants, by_period = self.plants, np.ones((network.periods, 1))
        volume = np.transpose([plant.volume for plant in plants])[:, None] * by_period
        volume[:, -1] = np.transpose([plant.final for plant in plants]).clip(*volume[:, -1])
        discharge = np.transpose([plant.discharge for plant in plants])[:, None] * self.can_run(network)
        spill = np.transpose([(0.0, inf if plant.may_spill else 0.0) for plant in plants])[:, None] * by_period
        for n, plant in enumerate(plants):
            for period, held in enumerate(plant.last_releases, start=network.periods - len(plant.last_releases)):
                discharge[:, period, n], spill[:, period, n] = held
        ids, spreads = [plant.id for plant in plants], (volume[1], 1.0, 0.1)
        limits = zip(GROUPS, (volume, discharge, spill), spreads, strict=True)
        return {name: VariableGroup(ends, spread=spread, ids=ids) for name, ends, spread in limits}

    def not_aggregatable(self, network: Network) -> set[int]:
        return set(self.units(network).values())

    def restricted(self, network: Network) -> Self:
        return self

    def renamed(self, renaming: Renaming) -> Self:
        def new(plant: Plant) -> Plant:
            below = None if plant.flows_to is None else renaming.unit(plant.flows_to)
            return replace(plant, id=renaming.unit(plant.id), flows_to=below)

        return replace(self, plants=tuple(map(new, self.plants)))

    def joined(self, other: Self) -> Self:
        return replace(self, plants=self.plants + other.plants)

    def rebased(self, factor: float) -> Self:
        return replace(self, plants=tuple(replace(each, output=each.output.times(factor)) for each in self.plants))

    def windowed(self, window: Window) -> Self:
        return replace(self, plants=vars(self.file("windows"))["plants_in"](self, window))

    def shape(self, network: Network) -> object:
        curves = [(plant.output, plant.volume, plant.discharge) for plant in self.plants]
        return curves, list(self.routes(network)), self.can_run(network).tobytes()
