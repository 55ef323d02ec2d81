"""What may be shed of each load, at its own power factor. The quantity `shed` is the sum, in MW."""

from dataclasses import dataclass

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Phasors
from opfstudy.grid.feature import Need, VariableGroup
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.model.terms.base import EveryBusFeature


def loaded_buses(network: Network) -> list[int]:
    return np.flatnonzero((network.demand.real > 0).any(axis=0)).tolist()


@dataclass(frozen=True)
class Shedding(EveryBusFeature):
    title = "load shedding"
    always_needs = frozenset({Need.INJECTION})

    def variable_groups(self, network: Network) -> dict[str, VariableGroup]:
        load = network.demand.real.clip(0)
        return {"shed": VariableGroup(np.array([np.zeros_like(load), load]), spread=load)}

    def added_load(self, network: Network, point: Point) -> Phasors:
        return np.asarray(-point["shed"] * (1 + 1j * network.load_ratios), dtype=complex)

    def rates(self, quantity: str, network: Network, point: Point) -> Array | None:
        return point["shed"].sum(axis=1, keepdims=True) * network.base_mva if quantity == "shed" else None

    def shape(self, network: Network) -> object:
        return loaded_buses(network)
