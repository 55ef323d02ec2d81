"""Each store's energy and efficiencies. Its power, its reactive range and its cost are those of its unit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf
from typing import Self

import numpy as np

from opfstudy.features.by_unit import UnitFeature
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Generator
from opfstudy.grid.feature import ExclusivePair, Need, Requirement, VariableGroup
from opfstudy.grid.network import Network, Window
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import FREE, Range

STORED = "stored energy"
"""A quantity that an objective may weigh, by period and store."""


@dataclass(frozen=True)
class Store:
    """A store's limits on its state of charge, and its efficiencies. Energy is in per unit times hours."""

    energy: Range
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    standing_loss: float = 0.0  # self-discharge: the share of its energy that it loses in an hour
    inflow: tuple[float, ...] = (0.0,)  # one for all periods, or one for each
    start: Range | None = None  # its energy before the first period; none if it is cyclic, and ends as it began
    final: Range | None = None  # its energy after the last; by default no less than at a start that is given
    final_value: float = 0.0  # money for each per unit hour that it holds after the last period
    needs_schedule: bool = False  # the case takes it as a plain unit in a single period
    levels: tuple[Range, ...] = ()  # further limits on its energy at the end of each period, if it has any

    @property
    def end(self) -> Range:
        if self.final or self.final_value or not self.start:
            return self.final or FREE
        return Range(self.start.low, inf)

    def retained(self, hours: float) -> float:
        """The share of its energy that is left after so long."""
        return max((1 - self.standing_loss) ** hours, 1e-12)

    def gain(self, charge: Array, discharge: Array) -> Array:
        """The energy that an hour of these powers at the terminals adds."""
        return self.charge_efficiency * charge - discharge / self.discharge_efficiency

    def max_powers(self, unit: Generator, hours: float) -> tuple[float, float]:
        """The maximum charge and discharge. A store with no power limit can still only fill or empty itself."""
        charge, discharge = max(-unit.p.low, 0.0), max(unit.p.high, 0.0)
        at_once = self.energy.high / hours
        return (
            charge if charge < inf else at_once / self.charge_efficiency,
            discharge if discharge < inf else (at_once + max(self.inflow)) * self.discharge_efficiency,
        )

    def rebased(self, factor: float) -> Self:
        return replace(
            self,
            energy=self.energy.times(factor),
            inflow=tuple(factor * power for power in self.inflow),
            start=self.start.times(factor) if self.start else None,
            final=self.final.times(factor) if self.final else None,
            final_value=self.final_value / factor,
            levels=tuple(level.times(factor) for level in self.levels),
        )


@dataclass(frozen=True)
class Storage(UnitFeature[Store]):
    title = "storage"
    always_needs = frozenset({Need.DECISIONS})
    may_need = frozenset({Need.LINKED_PERIODS, Need.DIRECTION, Need.MONEY})
    holds_after_outage = False

    def requirements(self, network: Network) -> Iterator[Requirement]:
        yield from super().requirements(network)
        if network.periods > 1:
            yield Requirement(Need.LINKED_PERIODS)
        if any(store.final_value for store in self.by_unit.values()):
            yield Requirement(Need.MONEY, "a 'final_value' is in money")
        for pair in self.exclusive_pairs(network):
            yield Requirement(Need.DIRECTION, f"{pair.element} must choose between charging and discharging")

    @property
    def has_stated_end(self) -> bool:
        return any(own.final and tuple(np.clip(own.final, *own.energy)) != own.energy for own in self.by_unit.values())

    def inflows(self, network: Network) -> Array:
        """By period and store."""
        return np.transpose([np.broadcast_to(store.inflow, network.periods) for store in self.at(network).values()])

    def variable_groups(self, network: Network) -> dict[str, VariableGroup]:
        """`stored` is the state of charge, as energy at a period's end. The others are powers, from zero up."""
        stores, inflows = self.at(network), self.inflows(network)
        ids, nothing = [network.generators[g].id for g in stores], np.zeros_like(inflows)
        maxima = np.array(
            [store.max_powers(network.generators[g], network.period_hours) for g, store in stores.items()]
        )
        stored = nothing + np.transpose([store.energy for store in stores.values()])[:, None]
        for n, store in enumerate(stores.values()):
            if store.levels:
                low, high = np.transpose(store.levels)
                stored[:, :, n] = np.maximum(low, store.energy.low), np.minimum(high, store.energy.high)
        stored[:, -1] = np.transpose([store.end for store in stores.values()]).clip(*stored[:, -1])
        limits = {
            "charge": np.array([nothing, nothing + maxima[:, 0]]),
            "discharge": np.array([nothing, nothing + maxima[:, 1]]),
            "spill": np.array([nothing, inflows]),
            "stored": stored,
        }
        return {name: VariableGroup(ends, spread=ends[1], ids=ids) for name, ends in limits.items()}

    def exclusive_pairs(self, network: Network) -> list[ExclusivePair]:
        pairs = []
        for n, (g, store) in enumerate(self.at(network).items()):
            unit, round_trip = network.generators[g], store.charge_efficiency * store.discharge_efficiency
            if unit.p.low < 0 < unit.p.high:
                pairs.append(
                    ExclusivePair("charge", "discharge", n, round_trip, str(unit), "charges and discharges at once")
                )
        return pairs

    def energy_left(self, network: Network, point: Point) -> Array:
        """By period and store: the energy carried in, after self-discharge, that the energy balance implies."""
        inflows, gains = self.inflows(network)[: len(point.p)], []
        for n, store in enumerate(self.at(network).values()):
            gains.append(store.gain(point["charge"][:, n], point["discharge"][:, n]))
        return point["stored"] - network.period_hours * (np.transpose(gains) + inflows - point["spill"])

    def rates(self, quantity: str, network: Network, point: Point) -> Array | None:
        return point["stored"] if quantity == STORED else None

    def values(self, network: Network) -> Array:
        """What the stored energy is worth, as an hourly rate by period and store. Only the last period's counts."""
        values = np.zeros((network.periods, len(self.at(network))))
        values[-1] = [store.final_value / network.period_hours for store in self.at(network).values()]
        return values

    def penalties(self, network: Network, point: Point) -> Array | float:
        return -(self.values(network) * point["stored"]).sum(axis=1)

    def windowed(self, window: Window) -> Self:
        by_unit = {}
        for n, (g, store) in enumerate(self.at(window.full_horizon).items()):
            unit = window.full_horizon.generators[g]
            own = self._with_boundary_conditions(store, n, unit, window)
            by_unit[unit.id] = replace(own, inflow=window.cut(store.inflow), levels=window.cut(store.levels))
        return replace(self, by_unit=by_unit)

    def _with_boundary_conditions(self, store: Store, n: int, unit: Generator, window: Window) -> Store:
        """A window starts where the last one stopped, and must keep the horizon's final state of charge feasible.

        A cyclic store chooses its level in the first window, by being cyclic there too.
        """
        if window.is_first and not window.periods_after:
            return store
        start, end = store.start if window.is_first else None, store.end
        if window.before:
            start = Range.point(float(window.before[-1]["stored"][-1, n]))
            if store.start is None:
                left = float(self.energy_left(window.full_horizon, window.before[0])[0, n])
                end = Range.point(left / store.retained(window.full_horizon.period_hours))
        elif window.before is None:
            start = start or store.energy
        elif store.start is None:
            return store
        return replace(store, start=start, final=_feasible_final_energies(end, store, unit, window))

    def shape(self, network: Network) -> object:
        def structure(store: Store) -> tuple[object, ...]:
            efficiencies = store.charge_efficiency, store.discharge_efficiency, store.standing_loss
            return *efficiencies, store.start is None, bool(store.final_value)

        return {g: structure(store) for g, store in self.at(network).items()}, self.exclusive_pairs(network)


def _feasible_final_energies(end: Range, store: Store, unit: Generator, window: Window) -> Range:
    """The energies at the window's end from which the store, at full power, could still reach `end`."""
    hours, inflow = window.full_horizon.period_hours, np.broadcast_to(store.inflow, window.full_horizon.periods)
    (e_min, e_max), retained = store.energy, store.retained(hours)
    charge, discharge = store.max_powers(unit, hours)
    gain, drop = hours * store.charge_efficiency * charge, hours * discharge / store.discharge_efficiency
    can_hold_minimum = retained * e_min + gain >= e_min
    low, high = np.clip(end, e_min, e_max).tolist()
    for period in reversed(window.periods_after):
        if store.levels:
            low, high = np.clip((low, high), *store.levels[period]).tolist()
        low = min(max((low - gain - hours * float(inflow[period])) / retained, e_min), e_max)
        high = min((high + drop) / retained, e_max)
        if (low, high) == store.energy and can_hold_minimum and not store.levels:
            break
    return Range(low, high)
