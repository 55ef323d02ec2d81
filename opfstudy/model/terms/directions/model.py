"""forward ≤ most_forward · way, and backward ≤ most_backward · (1 - way)."""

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
    way = point_variables(block, DIRECTION, numbers)
    most_forward = parameter(block, "most_forward", numbers, lambda problem: _most(problem, "forward"))
    most_backward = parameter(block, "most_backward", numbers, lambda problem: _most(problem, "backward"))
    block.one_way = ConstraintList()
    for n, pair in enumerate(network.exclusive_pairs):
        forward, backward = block.component(pair.forward)[pair.place], block.component(pair.backward)[pair.place]
        block.one_way.add((None, forward - most_forward[n] * way[n], 0.0))
        block.one_way.add((None, backward + most_backward[n] * way[n], most_backward[n]))


def _most(problem: Problem, way: str) -> Array:
    """By pair, the most of any period, so that all periods share one matrix."""
    pairs = problem.network.exclusive_pairs
    return np.array([problem.limits[getattr(pair, way)][1, :, pair.place].max() for pair in pairs])
