"""The key `storage`, and the series `inflow_mw`."""

from dataclasses import replace
from math import inf
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from opfstudy.errors import enumerated
from opfstudy.features.sizes.building import ABOUT, StoreBuild
from opfstudy.features.storage.data import Storage, Store
from opfstudy.grid.curves import Curve, Piecewise, Smooth
from opfstudy.grid.elements import Generator
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.grid.service import turned_off, turned_on
from opfstudy.schema.by_period import SeriesColumn, Sets, fitted, scheduled_for
from opfstudy.schema.document import Keys, Place
from opfstudy.schema.feature_keys import SectionKeys
from opfstudy.schema.section import Label, NonNegative, OneOrMore, Positive, Rows, Section, Span, Text
from opfstudy.schema.selectors import UnitSelector, UsedIds, bus_position, edited, extended, labelled

Efficiency = Annotated[Positive, Field(le=1)]
ROUNDING = 1e-12


class Capacity(Span):
    """A range, or one number for a range from zero."""

    @classmethod
    def spelled_out(cls, value: Any, place: Place) -> Keys:
        return super().spelled_out([0, value] if isinstance(value, int | float) else value, place)


class StoreRow(UnitSelector):
    """A row whose `id` the case has already changes that store, or makes that unit one. Any other row adds a store."""

    id: Label | None = Field(None, description="Its id among the units; by default `store` and its bus.")
    bus: Label | None = Field(None, description="Its bus.")
    power_mw: NonNegative | None = Field(None, description="The most that it gives, and the most that it takes.")
    charge_mw: NonNegative | None = Field(None, description="The most that it takes, if that differs; 0 for none.")
    energy_mwh: Capacity | None = Field(None, description="What it may hold. One number is a capacity, from zero.")
    charge_efficiency: Efficiency | None = Field(
        None, description="The share that it stores of what it takes; at first 1."
    )
    discharge_efficiency: Efficiency | None = Field(
        None, description="The share that it gives of what it draws; at first 1."
    )
    standing_loss: Annotated[NonNegative, Field(lt=1)] | None = Field(
        None, description="The share of its energy that it loses in an hour."
    )
    inflow_mw: OneOrMore[NonNegative] | None = Field(
        None, description="What flows into it, or a list with one per period. It may be spilled."
    )
    initial_mwh: NonNegative | None = Field(
        None, description="Its energy at the start; by default it ends as it began."
    )
    final_mwh: Span | None = Field(None, description="Its energy at the end; by default at least `initial_mwh`.")
    final_value: NonNegative | None = Field(
        None, description="Per MWh that it holds at the end, and at that of each window. The end is then free."
    )
    discharge_cost: NonNegative | None = Field(None, description="Per MWh that it gives.")
    q_mvar: Span | None = Field(None, description="The range of reactive output; at first none.")
    kind: Text | None = Field(None, description="Its layer in the figure of the dispatch; at first `storage`.")
    build: StoreBuild | None = Field(None, description=ABOUT)
    in_service: bool = Field(True, description="`false` leaves it out.")

    def added_to(self, network: Network) -> Network:
        if self.id is not None:
            network = turned_on(network, [unit.id for unit in self.find_spare(network)])
        if self.id is not None and labelled(network, "unit", self.id):
            (g,) = self.find(network)
            network = edited(network, "generators", [self])
        else:
            g, network = len(network.generators), extended(network, "generators", [self])
        unit, storage = network.generators[g], Storage.of(network)
        if not self.in_service and not self.given("energy_mwh", "build"):
            return turned_off(network, [unit.id])
        store = self._store(storage.by_unit.get(unit.id), network.base_mva)
        network = scheduled_for(store.inflow, network).with_feature(storage.with_unit(unit.id, store))
        if self.build and self.in_service:
            wanted = max(each.low for each in (store.energy, store.start, store.final) if each)
            is_two_way = self.charge_mw is None and unit.p.low == -unit.p.high
            network = self.build.added_to(network, unit.id, is_two_way, max(wanted - store.energy.high, 0.0))
        return network if self.in_service else turned_off(network, [unit.id])

    def blank(self, network: Network, taken: UsedIds) -> Generator:
        if self.bus is None and len(network.buses) > 1:
            raise self.error(None, "a new store needs 'bus'")
        if self.power_mw is None and not (self.build and self.build.sizes_power):
            raise self.error(None, "a new store needs 'power_mw'")
        bus = network.buses[0 if self.bus is None else bus_position(network, self.bus, self, "bus")].id
        name, nothing = f"store {bus}" if self.id is None else self.id, Range.point(0.0)
        if str(name) in taken:
            raise self.error(None, f"bus {bus} has a store already; give each an 'id'")
        slack = False if network.names_slacks else None
        return Generator(name, bus, p=nothing, q=nothing, regulating=False, slack=slack, kind="storage")

    def applied(self, unit: Generator, network: Network) -> Generator:
        base, (low, high) = network.base_mva, unit.p
        if self.power_mw is not None:
            low, high = -self.power_mw / base, self.power_mw / base
        if self.charge_mw is not None:
            low = -self.charge_mw / base
        cost = unit.cost if self.discharge_cost is None else Smooth((0.0, self.discharge_cost * base))
        if (low < 0 or self.build) and (self.discharge_cost is not None or unit.p.low >= 0):
            cost = self._only_for_output(cost, unit)
        q = self.q_mvar.over(unit.q, base) if self.q_mvar else unit.q
        return replace(unit, p=Range(low, high), q=q, cost=cost, stores=True, kind=self.kind or unit.kind)

    def _only_for_output(self, cost: Curve | None, unit: Generator) -> Curve | None:
        """A curve that was meant for giving power would pay the store for taking some."""
        if any(curve(np.array(-1.0)) != curve(np.array(0.0)) for curve in unit.emissions.values()):
            raise self.error(None, f"{unit} has an emission curve, which would fall while it charges; add a new store")
        if cost is None:
            return None
        below, idle, above = cost(np.array([-1.0, 0.0, 1.0])).tolist()
        if below == idle:
            return cost
        if not (isinstance(cost, Smooth) and cost.is_convex_polynomial(degree=1) and above > idle):
            raise self.error(None, f"the cost of {unit} says nothing of charging; give it a 'discharge_cost'")
        return Piecewise(((-1.0, idle), (0.0, idle), (1.0, above)))

    def _store(self, present: Store | None, base: float) -> Store:
        sizes_energy = bool(self.build and self.build.sizes_energy)
        if not (present or self.energy_mwh or sizes_energy):
            raise self.error(None, "a new store needs 'energy_mwh'")
        store = present or Store(Range(0.0, inf if self.energy_mwh else 0.0))
        shares = self.given("charge_efficiency", "discharge_efficiency", "standing_loss")
        store = replace(
            store,
            energy=self.energy_mwh.over(store.energy, base) if self.energy_mwh else store.energy,
            inflow=tuple(mw / base for mw in self.inflow_mw) if self.inflow_mw else store.inflow,
            start=store.start if self.initial_mwh is None else Range.point(self.initial_mwh / base),
            final=self.final_mwh.over(FREE, base) if self.final_mwh else store.final,
            final_value=store.final_value if self.final_value is None else self.final_value * base,
            needs_schedule=False,
            **{key: getattr(self, key) for key in shares},
        )
        if store.final_value and not store.start:
            raise self.error("final_value", "needs 'initial_mwh', since the store ends as it began without that")
        low, high = store.energy
        if low < 0 or high == inf:
            raise self.error("energy_mwh", "needs a finite range, from zero up")
        for key, wanted in (("initial_mwh", store.start), ("final_mwh", store.final)):
            if wanted and ((wanted.low > high + ROUNDING and not sizes_energy) or wanted.high < low - ROUNDING):
                raise self.error(key, f"{key} lies outside the {low * base:g} to {high * base:g} MWh that it may hold")
        return store


class StorageKeys(SectionKeys):
    within = ""

    storage: Rows[StoreRow] = Field([], description="Batteries, pumped storage and reservoirs.")

    def examine(self) -> None:
        seen: dict[str, StoreRow] = {}
        for row in self.storage:
            if row.id is not None and (first := seen.setdefault(str(row.id), row)) is not row:
                raise row.error("id", f"repeats the store {first.place().mention}")

    def applied(self, network: Network) -> Network:
        for row in self.storage:
            network = row.added_to(network)
        return network


def _with_inflow(network: Network, column: SeriesColumn) -> Network:
    column.refuse(column.values < 0, "is below zero")
    storage, unit = Storage.of(network), network.generators[column.unit(network)]
    if unit.id not in storage.by_unit:
        raise column.place.error(f"{unit} holds no energy; give it a row under 'storage'")
    store = replace(storage.by_unit[unit.id], inflow=tuple((column.values / network.base_mva).tolist()))
    return network.with_feature(storage.with_unit(unit.id, store))


SERIES = (Sets("inflow_mw", _with_inflow),)


def completed(network: Network, file: Section) -> Network:
    if not (storage := network.feature(Storage)):
        return network
    units, by_unit, plain = list(network.generators), {}, []
    for g, store in storage.at(network).items():
        if store.needs_schedule and network.periods == 1:
            plain.append(units[g].id)
            continue
        if (inflow := fitted(store.inflow, network)) is None:
            cause = f"has {len(store.inflow)} values, but the study has {network.periods} periods"
            raise file.error("storage", f"the inflow of {units[g]} {cause}")
        if len(store.levels) not in (0, network.periods):
            cause = f"has {network.periods} periods, but the levels of {units[g]} are for {len(store.levels)}"
            raise file.error("demand", cause)
        by_unit[units[g].id], units[g] = replace(store, inflow=inflow), replace(units[g], stores=True)
    network = replace(network, generators=tuple(units)).replacing(Storage, storage.with_only(by_unit))
    warning = f"In a single period only the power limits of {enumerated(plain)} hold, and not the energy."
    return network.warned(warning) if plain else network
