"""A parameter multiplies the flows of each branch: 1 while it is closed, and 0 when it is open."""

from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock
from opfstudy.model.parameters import parameter
from opfstudy.model.terms.opened_branches.data import OpenedBranches


def add_variables(opened: OpenedBranches, block: PeriodBlock, network: Network) -> None:
    is_closed = parameter(block, "is_closed", range(len(network.branches)), _closed)
    block.closed.update(is_closed.items())


def _closed(problem: Problem) -> list[float]:
    opened = OpenedBranches.of(problem.network).positions
    return [0.0 if k in opened else 1.0 for k in range(len(problem.network.branches))]
