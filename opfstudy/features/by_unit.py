"""Features that hold some data for each of several units."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Generic, Protocol, Self, TypeVar

from opfstudy.grid.elements import Id
from opfstudy.grid.feature import Renaming
from opfstudy.grid.network import Feature, Network, Window


class UnitData(Protocol):
    def rebased(self, factor: float) -> Self: ...


T = TypeVar("T", bound=UnitData)


@dataclass(frozen=True)
class UnitFeature(Feature, Generic[T]):
    by_unit: Mapping[Id, T] = field(default_factory=dict)  # by id, which outlasts an outage

    def at(self, network: Network) -> dict[int, T]:
        """The data by the units' positions, in their order. A spare unit has no position."""
        positions = network.unit_position
        return dict(sorted((positions[unit], data) for unit, data in self.by_unit.items() if unit in positions))

    def with_unit(self, unit: Id, data: T) -> Self:
        return replace(self, by_unit={**self.by_unit, unit: data})

    def with_only(self, by_unit: Mapping[Id, T]) -> Self | None:
        return replace(self, by_unit=by_unit) if by_unit else None

    def restricted(self, network: Network) -> Self | None:
        kept = {unit.id for unit in (*network.generators, *network.spare_units)}
        return self.with_only({unit: data for unit, data in self.by_unit.items() if unit in kept})

    def renamed(self, renaming: Renaming) -> Self:
        return replace(self, by_unit={renaming.unit(unit): data for unit, data in self.by_unit.items()})

    def joined(self, other: Self) -> Self:
        return replace(self, by_unit={**self.by_unit, **other.by_unit})

    def rebased(self, factor: float) -> Self:
        return replace(self, by_unit={unit: data.rebased(factor) for unit, data in self.by_unit.items()})

    def windowed(self, window: Window) -> Self:
        return self

    def not_aggregatable(self, network: Network) -> set[int]:
        return set(self.at(network))
