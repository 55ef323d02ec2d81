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
    if np.isfinite(currents).any():
        shares = np.maximum(shares, (abs(current) / currents[:, None]).max(axis=0))
    return shares / network.branch_schedule.shares if network.branch_schedule.deratings else shares


def overloads(network: Network, flows: Flows) -> Array:
    """By period and branch, how far a flow passes any rating at either end. It is negative within them."""
    table, shares = network.branch_table, network.branch_schedule.shares
    beyond = (
        abs(flows.power) - table.column("max_apparent") * shares,
        abs(flows.power.real) - table.column("max_active") * shares,
        abs(flows.current) - table.ends("max_current")[:, None] * shares,
    )
    return np.max(beyond, axis=(0, 1))


def limit_shares(network: Network, point: Point, flows: Flows | None = None) -> Array:
    """The loading of every limit of a branch, on its loss and angle too. From 1 up, a limit binds or is violated."""
    flows = flows or branch_flows(network, point)
    return np.maximum(rating_shares(network, *flows), loss_and_angle_shares(network, point, flows))


def limited_angles(network: Network, point: Point) -> Array:
    """The angle across each branch. One that is out counts as if it were in the middle of its range."""
    across = angles_across(network, point)
    if not network.branch_schedule.absences:
        return across
    return np.where(network.branch_schedule.absent, network.branch_table.ends("angle").clip(-4, 4).mean(axis=0), across)


def loss_and_angle_shares(network: Network, point: Point, flows: Flows) -> Array:
    of_loss = flows.power.real.sum(axis=0) / network.branch_table.column("max_loss")
    low, high = network.branch_table.ends("angle")
    across = limited_angles(network, point)
    half_width = np.minimum((high - low) / 2, np.pi / 2).clip(1e-9)
    return np.maximum(of_loss, 1 - np.minimum(across - low, high - across) / half_width)
