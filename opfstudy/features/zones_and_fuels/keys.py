"""The keys `prohibited_mw`, `fuels`, `single_points` and `valves_from` of a unit."""

from dataclasses import replace
from math import inf
from typing import Literal

from pydantic import Field

from opfstudy.features.zones_and_fuels.cutting import allowed
from opfstudy.features.zones_and_fuels.data import Operation, ZonesAndFuels
from opfstudy.grid.elements import Generator
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.grid.segments import Segment
from opfstudy.schema.curves import Cost, Emitter
from opfstudy.schema.feature_keys import RowKeys
from opfstudy.schema.section import Rows, Section, Span, Text


class FuelRow(Emitter):
    """A pollutant that a fuel does not name keeps the unit's own curve."""

    name: Text = Field("", description="What the results call it.")
    p_mw: Span = Field(description="The outputs at which it can be burnt.")
    cost: Cost = Field(description="Its whole cost there.")

    def fuel(self, unit: Generator, base_mva: float) -> Segment:
        p = self.p_mw.over(unit=base_mva)
        if p.high - p.low == inf:
            raise self.error("p_mw", "a fuel needs a finite minimum and maximum")
        if p.low < unit.p.low or p.high > unit.p.high:
            raise self.error("p_mw", f"reaches outside the unit's range of {_in_mw(unit.p, base_mva)}")
        self.require_rates_per_mw(base_mva, p.high)
        return Segment(p, self.cost.curve(base_mva), self.curves(base_mva))


class ZoneAndFuelKeys(RowKeys):
    within = "generators"

    cost: Cost | None = None
    prohibited_mw: list[Span] | None = Field(
        None, description="Zones, as `[[from, to], ...]`; their edges are allowed."
    )
    fuels: Rows[FuelRow] = Field([], description="In place of `cost`: fuels that together cover the unit's range.")
    single_points: bool | None = Field(
        None, description="`false` rules out an output that zones and fuels leave as a single point."
    )
    valves_from: Literal["unit", "fuel"] | None = Field(
        None,
        description="Whether a valve term's sine starts at the minimum of the `unit`, the default, or of its `fuel`.",
    )

    def examine(self) -> None:
        if self.cost and self.fuels:
            raise self.error("fuels", "each fuel has its own cost, so the unit's 'cost' would have no effect")

    def applied(self, network: Network, position: int) -> Network:
        feature, unit = ZonesAndFuels.of(network), network.generators[position]
        operation = self._over(feature.by_unit.get(unit.id, Operation()), unit, network.base_mva)
        if operation.fuels and unit.cost:
            unit = replace(unit, cost=None)
            units = (unit if g == position else each for g, each in enumerate(network.generators))
            network = replace(network, generators=tuple(units))
        if operation.cuts(unit):
            self._require_segments(operation, network, position)
        if operation == feature.by_unit.get(unit.id, Operation()):
            return network
        return network.with_feature(feature.with_unit(unit.id, operation))

    def _over(self, operation: Operation, unit: Generator, base_mva: float) -> Operation:
        """A new cost ends the fuels of the case beneath."""
        if self.prohibited_mw is not None:
            operation = replace(operation, zones=tuple(_zone(span, base_mva) for span in self.prohibited_mw))
        if self.given("cost", "fuels"):
            fuels = tuple(row.fuel(unit, base_mva) for row in self.fuels)
            operation = replace(operation, fuels=fuels, fuel_names=tuple(row.name for row in self.fuels))
        if self.valves_from:
            operation = replace(operation, valves_from_fuel=self.valves_from == "fuel")
        if self.single_points is not None:
            operation = replace(operation, single_points=self.single_points)
        return operation

    def _require_segments(self, operation: Operation, network: Network, g: int) -> None:
        unit, most, base = network.generators[g], network.max_outputs[g], network.base_mva
        if operation.fuels:
            for gap in allowed(Range(unit.p.low, most), [*operation.zones, *(fuel.p for fuel in operation.fuels)]):
                if gap.low < gap.high:
                    raise self.error("fuels", f"no fuel covers {_in_mw(gap, base)}; extend one, or prohibit that range")
        try:
            segments = operation.segments(unit, most)
        except ValueError as error:
            raise self.error("cost", str(error)) from None
        if not segments:
            raise self.error("prohibited_mw", f"the zones leave nothing of the unit's range of {_in_mw(unit.p, base)}")


def _zone(span: Span, base_mva: float) -> Range:
    zone = span.over(unit=base_mva)
    if zone.low == zone.high:
        raise span.error(None, "a zone needs two different ends; write zones as [[from, to], ...]")
    return zone


def _in_mw(limits: Range, base_mva: float) -> str:
    return f"{limits.low * base_mva:g} to {limits.high * base_mva:g} MW"


def completed(network: Network, file: Section) -> Network:
    """List just the units that are cut into segments, also those whose case gives their cost its kinks."""
    feature, by_unit = ZonesAndFuels.of(network), {}
    for unit, most in zip(network.generators, network.max_outputs, strict=True):
        operation = feature.by_unit.get(unit.id, Operation())
        if not operation.cuts(unit):
            continue
        by_unit[unit.id] = operation
        try:
            operation.segments(unit, most)
        except ValueError as error:
            raise file.error("case", f"{unit}: {error}") from None
        for zone in operation.zones:
            if zone.high <= unit.p.low or zone.low >= unit.p.high:
                where = _in_mw(zone, network.base_mva)
                network = network.noted(f"The zone from {where} lies outside the range of {unit}, and has no effect.")
    return network.replacing(ZonesAndFuels, feature.with_only(by_unit))
