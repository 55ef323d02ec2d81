"""What may be added to each load. The quantity `load` is the sum of the grown loads' apparent powers, in MVA."""

from dataclasses import dataclass
from math import inf, sqrt

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Phasors
from opfstudy.grid.feature import Need, VariableGroup
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.model.terms.base import EveryBusFeature


def growing(network: Network) -> NDArray[np.bool_]:
    """By bus: whether it has an active load, in every period."""
    return network.demand.real.min(axis=0) > 0


@dataclass(frozen=True)
class Growth(EveryBusFeature):
    min_power_factor: float = 1.0

    title = "load growth"
    always_needs = frozenset({Need.INJECTION, Need.REACTIVE_POWER, Need.NONLINEAR})

    def max_q_per_p(self, network: Network) -> Array:
        """By period and bus, the largest |Q|/P of a grown load (equation 190), or its own if that is more."""
        return np.maximum(abs(network.load_ratios), sqrt(1 / self.min_power_factor**2 - 1))

    def variable_groups(self, network: Network) -> dict[str, VariableGroup]:
        """What is added has the sign of the load."""
        nothing = np.zeros(network.demand.shape)
        room = nothing + np.where(growing(network), inf, 0.0)
        inductive = network.demand.imag >= 0
        reactive = np.array([np.where(inductive, 0.0, -room), np.where(inductive, room, 0.0)])
        spread = 2 * abs(network.net_demand)
        return {"added_p": VariableGroup(np.array([nothing, room]), spread), "added_q": VariableGroup(reactive, spread)}

    def added_load(self, network: Network, point: Point) -> Phasors:
        return point["added_p"] + 1j * point["added_q"]

    def rates(self, quantity: str, network: Network, point: Point) -> Array | None:
        if quantity != "load":
            return None
        loads = network.demand + self.added_load(network, point)
        return abs(loads[:, growing(network)]).sum(axis=1, keepdims=True) * network.base_mva

    def shape(self, network: Network) -> object:
        return growing(network).tolist()
