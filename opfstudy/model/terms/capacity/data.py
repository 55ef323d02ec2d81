"""What new units give together, or what an area exports, is the `capacity`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Area, Id
from opfstudy.grid.feature import Need, Requirement, VariableGroup
from opfstudy.grid.flows import branch_flows
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.model.terms.base import ProblemFeature

CAPACITY = "capacity"


@dataclass(frozen=True)
class FirmCapacity(ProblemFeature):
    units: tuple[Id, ...] = ()  # which give just the capacity
    exporter: Area | None = None  # in their place; it exports at least that
    bystanders: tuple[Area, ...] = ()  # which export nothing, and only let power through

    title = "a firm capacity"
    always_needs = frozenset({Need.DECISIONS})
    may_need = frozenset({Need.LINKED_PERIODS})
    holds_after_outage = False

    def requirements(self, network: Network) -> Iterator[Requirement]:
        yield from super().requirements(network)
        yield from [Requirement(Need.LINKED_PERIODS)] * (network.periods > 1)

    def variable_groups(self, network: Network) -> dict[str, VariableGroup]:
        limits = np.broadcast_to(np.reshape([-np.inf, np.inf], (2, 1, 1)), (2, network.periods, 1))
        return {CAPACITY: VariableGroup(limits, spread=1.0, is_shared=True)}

    def rates(self, quantity: str, network: Network, point: Point) -> Array | None:
        return point[CAPACITY] if quantity == CAPACITY else None

    def positions(self, network: Network) -> list[int]:
        return [network.unit_position[unit] for unit in self.units if unit in network.unit_position]

    def restricted(self, network: Network) -> Self:
        return self


def exports(area: Area, network: Network, point: Point) -> Array:
    """By period: what enters the ties and the DC lines that leave the area, at their ends within it."""
    is_inside = np.array([bus.id in area.buses for bus in network.buses])
    ends = is_inside[[network.from_buses, network.to_buses]]
    total = (branch_flows(network, point).power.real * (ends & ~ends[::-1])[:, None]).sum(axis=(0, 2))
    for feature in network.link_features:
        ends = np.transpose([[link.from_bus in area.buses, link.to_bus in area.buses] for link in feature.links()])
        total += (feature.entering(point).real * (ends & ~ends[::-1])[:, None]).sum(axis=(0, 2))
    return np.asarray(total)
