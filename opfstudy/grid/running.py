"""Which units are on at a point. One that is off gives nothing, and costs nothing."""

from dataclasses import replace

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import ON, Need
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem


def running(network: Network, point: Point) -> Array:
    """By period and unit: 1 where it is on, and 0 where it is off."""
    on = np.ones_like(point.p) * ~network.absent if network.absences else np.ones_like(point.p)
    if network.committable:
        on[:, list(network.committable)] = point[ON]
    return on


def while_running(values: Array, network: Network, point: Point) -> Array:
    """Values whose last axes are by period and unit, with zero where a unit is off. They may be infinite."""
    if not (network.committable or network.absences):
        return values
    on = running(network, point)
    return np.where(on > 0, values, 0.0) * on


def as_decided(problem: Problem, point: Point) -> Problem:
    """The problem with its units held on and off, and its whole steps built, as at this point."""
    network = problem.network
    if not (network.committable or Need.WHOLE_SIZES in network.needs):
        return problem
    return replace(problem, network=network.with_features(each.decided(network, point) for each in network.features))
