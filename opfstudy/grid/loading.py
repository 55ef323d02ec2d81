"""How near each branch is to its limits."""

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Phasors
from opfstudy.grid.flows import branch_flows
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import ends
from opfstudy.grid.solution import Point


def rating_shares(network: Network, power: Phasors, current: Phasors) -> Array:
    """By period and branch, the largest share of a rating that either end takes. It is zero where there is none."""
    apparent, active = ends((branch.max_apparent, branch.max_active) for branch in network.branches)
    shares = np.maximum(abs(power).max(axis=0) / apparent, abs(power.real).max(axis=0) / active)
    currents = ends(branch.max_current for branch in network.branches)
    return np.maximum(shares, (abs(current) / currents[:, None]).max(axis=0)) if np.isfinite(currents).any() else shares


def limit_shares(network: Network, point: Point) -> Array:
    """The same for every limit of a branch, on its loss and its angle too. From 1 up, a limit is reached or broken."""
    power, current = branch_flows(network, point)
    of_loss = power.real.sum(axis=0) / [branch.max_loss for branch in network.branches]
    low, high = ends(branch.angle for branch in network.branches)
    across = point.va[:, network.from_buses] - point.va[:, network.to_buses]
    reach = np.minimum((high - low) / 2, np.pi / 2).clip(1e-9)
    of_angle = 1 - np.minimum(across - low, high - across) / reach
    return np.maximum(rating_shares(network, power, current), np.maximum(of_loss, of_angle))
