"""Each unit's zones and fuels. A unit whose own cost has kinks is listed too, with neither."""

from dataclasses import dataclass, replace
from typing import Literal, Self

from opfstudy.features.by_unit import UnitFeature
from opfstudy.features.zones_and_fuels.cutting import FuelSegment, cut
from opfstudy.grid.elements import Generator
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.grid.segments import Segment, UnitCurves


@dataclass(frozen=True)
class Operation:
    """One unit's prohibited operating zones and fuels."""

    zones: tuple[Range, ...] = ()  # prohibited, but for their edges
    fuels: tuple[Segment, ...] = ()  # in place of the unit's own cost
    single_points: bool = True  # whether a segment of no width may be used
    fuel_names: tuple[str, ...] = ()  # empty where a fuel has none
    valves_from_fuel: bool = False  # whether a valve term starts at its fuel's least output, and not at the unit's

    def cuts(self, unit: Generator) -> bool:
        curves = unit.cost, unit.fuel_use, *unit.emissions.values()
        return bool(self.zones or self.fuels or any(curve and curve.kinked for curve in curves))

    def segments(self, unit: Generator, max_output: float) -> tuple[FuelSegment, ...]:
        """A pollutant that a fuel does not name keeps the unit's own curve."""
        fuels = [
            replace(fuel, emissions=unit.emissions | fuel.emissions, fuel_use=unit.fuel_use) for fuel in self.fuels
        ]
        output_range = Range(unit.p.low, max(max_output, unit.p.low))
        own = Segment(FREE, unit.cost, unit.emissions, unit.fuel_use)
        origins = [fuel.p.low if self.valves_from_fuel else output_range.low for fuel in fuels] or [output_range.low]
        return cut(
            output_range, fuels=fuels or [own], origins=origins, zones=self.zones, single_points=self.single_points
        )

    def rebased(self, factor: float) -> Self:
        def rebased_fuel(fuel: Segment) -> Segment:
            emissions = {name: curve.stretched(1 / factor) for name, curve in fuel.emissions.items()}
            return Segment(fuel.p.times(factor), fuel.cost.stretched(1 / factor) if fuel.cost else None, emissions)

        zones = tuple(zone.times(factor) for zone in self.zones)
        return replace(self, zones=zones, fuels=tuple(map(rebased_fuel, self.fuels)))


@dataclass(frozen=True)
class ZonesAndFuels(UnitFeature[Operation]):
    writing: Literal["relaxed", "binaries"] = "relaxed"  # see `model`

    title = "zones, fuels, valve points and non-convex offers"
    always_needs = frozenset({Need.DISCRETE})

    def segments(self, network: Network) -> dict[int, tuple[FuelSegment, ...]]:
        by_position = self.at(network).items()
        return {g: own.segments(network.generators[g], network.max_outputs[g]) for g, own in by_position}

    def unit_curves(self, network: Network) -> dict[int, UnitCurves]:
        return {g: UnitCurves(segments, discrete=True) for g, segments in self.segments(network).items()}

    def relaxed(self) -> Self:
        return replace(self, writing="relaxed")

    def shape(self, network: Network) -> object:
        return self.writing, {g: network.unit_curves[g].segments for g in self.at(network)}
