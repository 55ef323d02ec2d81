"""A unit's cost is its own curve, plus `added_price` times its output."""

import numpy as np

from opfstudy.features.prices.data import UnitPrices
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock
from opfstudy.model.parameters import parameter


def add_variables(prices: UnitPrices, block: PeriodBlock, network: Network) -> None:
    parameter(block, "added_price", prices.at(network), _added_prices)


def _added_prices(problem: Problem) -> Array:
    return np.transpose(list(problem.network.added_prices.values()))
