"""Big-M constraints: forward ≤ max_forward · direction, and backward ≤ max_backward · (1 - direction)."""

import numpy as np
from pyomo.core import ConstraintList

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import DIRECTION
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock
from opfstudy.model.parameters import parameter, point_variables
from opfstudy.model.terms.directions.data import Directions


def add_constraints(directions: Directions, block: PeriodBlock, network: Network) -> None:
    numbers = range(len(network.exclusive_pairs))
    direction = point_variables(block, DIRECTION, numbers)
    max_forward = parameter(block, "max_forward", numbers, lambda problem: _big_m(problem, "forward"))
    max_backward = parameter(block, "max_backward", numbers, lambda problem: _big_m(problem, "backward"))
    block.exclusive_flows = ConstraintList()
    for n, pair in enumerate(network.exclusive_pairs):
        forward, backward = block.component(pair.forward)[pair.place], block.component(pair.backward)[pair.place]
        block.exclusive_flows.add((None, forward - max_forward[n] * direction[n], 0.0))
        block.exclusive_flows.add((None, backward + max_backward[n] * direction[n], max_backward[n]))


def _big_m(problem: Problem, direction: str) -> Array:
    """By pair, the largest limit of any period, so that all periods share one matrix."""
    pairs = problem.network.exclusive_pairs
    return np.array([problem.limits[getattr(pair, direction)][1, :, pair.place].max() for pair in pairs])
