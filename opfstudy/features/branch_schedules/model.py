"""A parameter derates a branch. In AC another multiplies its flows, and is zero while it is out.

In DC that would change the matrix from period to period. So a free variable cancels the flow of a branch that is out,
as a flow-cancelling transaction does (Ruiz et al. 2017), and a row holds what is left to zero.
"""

from functools import partial

import numpy as np
from pyomo.core import ConstraintList

from opfstudy.features.branch_schedules.data import BranchSchedules
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import FREE
from opfstudy.model.block import PeriodBlock
from opfstudy.model.parameters import parameter, variable


def add_variables(schedules: BranchSchedules, block: PeriodBlock, network: Network) -> None:
    derated, dated = list(network.branch_schedule.deratings), list(network.branch_schedule.absences)
    if derated:
        shares = parameter(block, "rating_share", derated, lambda each: each.network.branch_schedule.shares[:, derated])
        block.rating_shares.update(shares.items())
    if dated and network.formulation == "ac":
        block.closed.update(
            parameter(block, "branch_in_service", dated, lambda problem: 1.0 - _is_out(problem)).items()
        )
    elif dated:
        block.helpers.append(variable(block, "cancelled", dated, _free_while_out))
        block.cancelled_flows.update(block.cancelled.items())
    if limited := [k for k in dated if network.branches[k].angle != FREE]:
        ends = [parameter(block, f"angle_end_{end}", limited, partial(_angle_limits, limited, end)) for end in (0, 1)]
        block.angle_ranges.update({k: (ends[0][k], ends[1][k]) for k in limited})


def add_constraints(schedules: BranchSchedules, block: PeriodBlock, network: Network) -> None:
    if network.formulation == "dc" and (dated := list(network.branch_schedule.absences)):
        most = parameter(block, "most_flow", dated, lambda problem: np.where(_is_out(problem), 0.0, np.inf))
        block.while_out = ConstraintList()
        for k in dated:
            block.while_out.add((-most[k], block.flows[k], most[k]))


def _is_out(problem: Problem) -> Array:
    return np.transpose(list(problem.network.branch_schedule.absences.values()))


def _free_while_out(problem: Problem) -> Array:
    return np.where(_is_out(problem), np.reshape(FREE, (2, 1, 1)), 0.0)


def _angle_limits(branches: list[int], end: int, problem: Problem) -> Array:
    network = problem.network
    return np.where(network.branch_schedule.absent, FREE[end], network.branch_table.ends("angle")[end])[:, branches]
