"""Branch loading, as a share of each limit."""

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Phasors
from opfstudy.grid.flows import angles_across, branch_flows
from opfstudy.grid.network import Network
from opfstudy.grid.point import Flows, Point


def rating_shares(network: Network, power: Phasors, current: Phasors) -> Array:
    """By period and branch, the highest loading of any rating at either end. It is zero for an unrated branch."""
    apparent, active = map(network.branch_table.column, ("max_apparent", "max_active"))
    shares = np.maximum(*abs(power)) / apparent
    if np.isfinite(active).any():
        shares = np.maximum(shares, np.maximum(*abs(power.real)) / active)
    currents = network.branch_table.ends("max_current")
    return np.maximum(shares, (abs(current) / currents[:, None]).max(axis=0)) if np.isfinite(currents).any() else shares


def limit_shares(network: Network, point: Point, flows: Flows | None = None) -> Array:
    """The loading of every limit of a branch, on its loss and angle too. From 1 up, a limit binds or is violated."""
    flows = flows or branch_flows(network, point)
    return np.maximum(rating_shares(network, *flows), loss_and_angle_shares(network, point, flows))


def loss_and_angle_shares(network: Network, point: Point, flows: Flows) -> Array:
    of_loss = flows.power.real.sum(axis=0) / network.branch_table.column("max_loss")
    low, high = network.branch_table.ends("angle")
    across = angles_across(network, point)
    half_width = np.minimum((high - low) / 2, np.pi / 2).clip(1e-9)
    return np.maximum(of_loss, 1 - np.minimum(across - low, high - across) / half_width)
