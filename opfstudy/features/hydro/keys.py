"""The key `hydro`, and the series `inflow`."""

from dataclasses import replace
from math import inf
from typing import Annotated

from pydantic import Field

from opfstudy.errors import enumerated, suggest
from opfstudy.features.availability.keys import taken_out
from opfstudy.features.hydro.data import Hydro, Plant
from opfstudy.features.hydro.output import OutputCurve
from opfstudy.features.storage.data import Storage
from opfstudy.grid.elements import Generator
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.schema.by_period import SeriesColumn, Sets, fitted, scheduled_for
from opfstudy.schema.feature_keys import SectionKeys
from opfstudy.schema.section import Hours, Label, NonNegative, Number, OneOrMore, Rows, Section, Span
from opfstudy.schema.selectors import UnitSelector, UsedIds, bus_position, edited, extended, labelled

ROUNDING = 1e-9
MOST_IN_TRANSIT = 5_000_000  # periods times the periods of delay


class PowerKeys(Section):
    """The terms of the output in MW, of the volume v at the period's end and the discharge q.

    A term that a row does not give stays as the case beneath has it.
    """

    vv: Number = Field(0.0, description="Times v².")
    qq: Number = Field(0.0, description="Times q².")
    vq: Number = Field(0.0, description="Times v q.")
    v: Number = Field(0.0, description="Times v.")
    q: Number = Field(0.0, description="Times q.")
    constant: Number = Field(0.0, description="In MW.")


def _in_size(plant: Plant, size: float) -> Plant:
    """The same plant, with its water counted in another size."""
    factor, (vv, qq, vq, v, q, constant) = plant.size / size, plant.output
    ranges = {name: getattr(plant, name).times(factor) for name in ("volume", "discharge", "start", "final")}
    output = OutputCurve(vv / factor**2, qq / factor**2, vq / factor**2, v / factor, q / factor, constant)
    return replace(plant, size=size, output=output, inflow=tuple(factor * flow for flow in plant.inflow), **ranges)


def _usual_size(plant: Plant, unit: Generator) -> float:
    """About what it discharges in an hour at full output. A range may be far wider than that, to stand for no limit.

    It is not so small beside the reservoir that rounding would hide it.
    """
    at_full_output = unit.p.high / plant.output.q if plant.output.q > 0 else inf
    at_hand = max(plant.start.low, *plant.inflow)
    return max(min(each for each in (plant.discharge.high, at_full_output, at_hand) if each > 0), 1e-7 * at_hand)


class PlantRow(UnitSelector):
    """Water is in any one unit, and flows are in that unit per hour.

    A row whose `id` the case has already changes that plant, or makes that unit one. Any other row adds a plant.
    """

    id: Label = Field(description="Its id among the units.")
    bus: Label | None = Field(None, description="Its bus.")
    p_mw: Span | None = Field(None, description="The range of its output.")
    q_mvar: Span | None = Field(None, description="The range of its reactive output; at first none.")
    volume: Span | None = Field(None, description="The range of its reservoir.")
    initial_volume: NonNegative | None = Field(None, description="Its volume at the start.")
    final_volume: Span | None = Field(None, description="Its volume at the end; by default at least the initial one.")
    discharge: Span | None = Field(None, description="The range of the flow through its turbines.")
    inflow: OneOrMore[Number] | None = Field(None, description="Its natural inflow, or a list with one per period.")
    spill: bool | None = Field(None, description="Whether water may pass its turbines by; at first true.")
    flows_to: Label | None = Field(None, description="The plant that its discharge and its spill reach.")
    delay_h: Annotated[Hours, Field(ge=0)] | None = Field(None, description="How long they take; at first 0.")
    power: PowerKeys | None = Field(None, description="Its output.")

    def added_to(self, network: Network) -> Network:
        if labelled(network, "unit", self.id):
            (g,) = self.find(network)
            network = edited(network, "generators", [self])
        else:
            g, network = len(network.generators), extended(network, "generators", [self])
        plants = {plant.id: plant for plant in Hydro.of(network).plants}
        unit = network.generators[g].id
        plant = self._plant(plants.get(unit) or self._new_plant(network.generators[g]), network.base_mva)
        plants[unit] = plant = _in_size(plant, _usual_size(plant, network.generators[g]))
        return scheduled_for(plant.inflow, network).with_feature(Hydro(tuple(plants.values())))

    def blank(self, network: Network, taken: UsedIds) -> Generator:
        if self.bus is None and len(network.buses) > 1 and network.formulation != "balance":
            raise self.error(None, "a new plant needs 'bus'")
        if self.p_mw is None:
            raise self.error(None, "a new plant needs 'p_mw'")
        bus = network.buses[0 if self.bus is None else bus_position(network, self.bus, self, "bus")].id
        slack, nothing = False if network.names_slacks else None, Range.point(0.0)
        return Generator(self.id, bus, p=Range(0.0, inf), q=nothing, regulating=False, slack=slack, kind="hydro")

    def applied(self, unit: Generator, network: Network) -> Generator:
        p = self.p_mw.over(unit.p, network.base_mva) if self.p_mw else unit.p
        q = self.q_mvar.over(unit.q, network.base_mva) if self.q_mvar else unit.q
        is_new = not unit.stores and unit.q.low == unit.q.high
        return replace(unit, p=p, q=q, stores=True, regulating=unit.regulating or (is_new and q.low < q.high))

    def _new_plant(self, unit: Generator) -> Plant:
        if missing := [key for key in ("volume", "initial_volume", "discharge", "power") if not self.given(key)]:
            raise self.error(None, f"a new plant needs {enumerated(map(repr, missing))}")
        anything = Range(0.0, inf)
        return Plant(unit.id, 1.0, anything, anything, OutputCurve(), start=FREE, final=FREE)

    def _plant(self, present: Plant, base_mva: float) -> Plant:
        plant, terms = _in_size(present, 1.0), self.power.model_dump(exclude_unset=True) if self.power else {}
        plant = replace(
            plant,
            volume=self.volume.over(plant.volume) if self.volume else plant.volume,
            discharge=self.discharge.over(plant.discharge) if self.discharge else plant.discharge,
            output=plant.output._replace(**{key: term / base_mva for key, term in terms.items()}),
            start=plant.start if self.initial_volume is None else Range.point(self.initial_volume),
            final=self.final_volume.over(Range(0.0, inf)) if self.final_volume else plant.final,
            inflow=tuple(self.inflow) if self.inflow else plant.inflow,
            may_spill=plant.may_spill if self.spill is None else self.spill,
            flows_to=plant.flows_to if self.flows_to is None else self.flows_to,
            delay_hours=plant.delay_hours if self.delay_h is None else self.delay_h,
        )
        for key, (low, high) in (("volume", plant.volume), ("discharge", plant.discharge)):
            if low < 0 or high == inf or not (high or key == "volume"):
                raise self.error(key, "needs a finite range, from zero up")
        if max(plant.output.qq, plant.output.vq, plant.output.q) <= 0:
            raise self.error(
                "power", "does not rise with the discharge; give 'q', the MW for one unit of water an hour"
            )
        low, high = plant.volume
        for key, wanted in (("initial_volume", plant.start), ("final_volume", plant.final)):
            if wanted.low > high * (1 + ROUNDING) or wanted.high < low * (1 - ROUNDING):
                raise self.error(key, f"lies outside the {low:g} to {high:g} that the reservoir may hold")
        if plant.delay_hours and plant.flows_to is None:
            raise self.error("delay_h", "has no effect without 'flows_to'")
        return plant


class HydroKeys(SectionKeys):
    within = ""

    hydro: Rows[PlantRow] = Field([], description="Hydro plants, with their reservoirs and the rivers between them.")

    def examine(self) -> None:
        seen: dict[str, PlantRow] = {}
        for row in self.hydro:
            if (first := seen.setdefault(str(row.id), row)) is not row:
                raise row.error("id", f"repeats the plant {first.place().mention}")

    def applied(self, network: Network) -> Network:
        if not self.hydro:
            return network
        for row in self.hydro:
            network = row.added_to(network)
        plants = {str(plant.id): plant for plant in Hydro.of(network).plants}
        for row in (row for row in self.hydro if row.flows_to is not None):
            if str(row.flows_to) not in plants:
                raise row.error("flows_to", f"there is no plant '{row.flows_to}'{suggest(row.flows_to, plants)}")
        for row in (row for row in self.hydro if row.flows_to is not None):
            river = [str(row.flows_to)]
            while river[-1] not in river[:-1] and (below := plants[river[-1]].flows_to) is not None:
                river.append(str(below))
            if river[-1] in river[:-1]:
                raise row.error("flows_to", f"the water would flow in a circle: {' -> '.join(river)}")
        by_id = (
            each if each.flows_to is None else replace(each, flows_to=plants[str(each.flows_to)].id)
            for each in plants.values()
        )
        return network.with_feature(Hydro(tuple(by_id)))


def _with_inflow(network: Network, column: SeriesColumn) -> Network:
    plants, unit = Hydro.of(network).plants, network.generators[column.unit(network)]
    if all(plant.id != unit.id for plant in plants):
        raise column.place.error(f"{unit} is no plant under 'hydro'; the inflow of a store is 'inflow_mw'")
    changed = (
        replace(plant, inflow=tuple((column.values / plant.size).tolist())) if plant.id == unit.id else plant
        for plant in plants
    )
    return network.with_feature(Hydro(tuple(changed)))


SERIES = (Sets("inflow", _with_inflow, is_in_own_unit=True),)


def completed(network: Network, file: Section) -> Network:
    if not (hydro := network.feature(Hydro)):
        return network
    plants, units = [], hydro.units(network)
    for g in units.values():
        if network.generators[g].id in Storage.of(network).by_unit:
            raise file.error(
                "hydro", f"plant {network.generators[g].id} stands under 'storage' too; it can be only one"
            )
        if (is_out := network.ranges_when_on[1, :, g] <= 0).any() and network.generators[g].p.high > 0:
            network = taken_out(network, g, is_out)
    for n, plant in enumerate(hydro.plants):
        if (inflow := fitted(plant.inflow, network)) is None:
            cause = f"has {len(plant.inflow)} values, but the study has {network.periods} periods"
            raise file.error("hydro", f"the inflow of {plant} {cause}")
        if units.get(n) in network.committable:
            raise file.error("hydro", f"{plant} cannot have a 'commitment'; its discharge may have a minimum of zero")
        if min(plant.delay_hours / network.period_hours, network.periods) * network.periods > MOST_IN_TRANSIT:
            raise file.error("hydro", f"the delay of {plant} spans too many periods for so long a schedule")
        final = Range(plant.start.low, inf) if plant.final == FREE else plant.final
        plants.append(replace(plant, inflow=inflow, final=final))
    if idle := [plant.id for n, plant in enumerate(plants) if n not in units]:
        network = network.noted(f"Out of service, so it can only keep or spill its water: plant {enumerated(idle)}.")
    return network.with_feature(Hydro(tuple(plants)))
