"""A binary for each branch that may open, within the limits on counts (Pourakbari-Kasmaei 2015, 197-199).

In AC the binary multiplies the flows. In DC that would not be linear, so the flow is a variable, with the big-M rows

    |flow| ≤ max_flow · closed    and    |x flow - (θ_from - θ_to)| ≤ max_angle · (1 - closed)    Bahiense et al. (2001)
"""

import numpy as np
from pyomo.core import Binary, ConcreteModel, ConstraintList, Var, quicksum

from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.ac import angle_limits
from opfstudy.model.block import PeriodBlock
from opfstudy.model.terms.switches.big_m import big_m_values
from opfstudy.model.terms.switches.data import Plan, Switches, decided


def add_shared_variables(switches: Switches, model: ConcreteModel, network: Network) -> None:
    model.closed = Var(list(switches.costs), domain=Binary, initialize=1)
    model.counts = ConstraintList()
    for members, (least, most) in switches.counts:
        model.counts.add((least, quicksum(model.closed[k] for k in members), most))
    for k, twin in switches.follows.items():
        model.counts.add(model.closed[k] <= model.closed[twin])
    model.costs += [cost * model.closed[k] for k, cost in switches.costs.items()]
    if network.formulation == "dc":
        model.switch_big_m = big_m_values(network, set(switches.costs))


def add_variables(switches: Switches, block: PeriodBlock, network: Network) -> None:
    block.closed.update(block.model().closed.items())
    if network.formulation == "dc":
        block.own_flows = Var(range(len(network.branches)) if switches.ignores_angles else list(switches.costs))
        block.free_flows.update(block.own_flows.items())
        block.helpers.append(block.own_flows)


def add_constraints(switches: Switches, block: PeriodBlock, network: Network) -> None:
    if network.formulation != "dc":
        return
    block.while_closed, limits = ConstraintList(), block.model().switch_big_m
    for k, closed in block.closed.items():
        flow, branch, (max_flow, max_angle) = block.own_flows[k], network.branches[k], limits[k]
        block.while_closed.add(flow - max_flow * closed <= 0)
        block.while_closed.add(flow + max_flow * closed >= 0)
        if not switches.ignores_angles:
            across = block.va[int(network.from_buses[k])] - block.va[int(network.to_buses[k])] - branch.shift
            residual = branch.impedance.imag * branch.ratio * flow - across
            block.while_closed.add(residual + max_angle * closed <= max_angle)
            block.while_closed.add(residual - max_angle * closed >= -max_angle)


def fix_plan(model: ConcreteModel, problem: Problem, plan: Plan) -> None:
    """Fix every switch. Each island that the open ones leave gets an angle reference of its own."""
    model.counts.deactivate()
    for k, closed in model.closed.items():
        closed.fix(1 if k in plan else 0)
    low, high = angle_limits(decided(problem, plan).network).tolist()
    for block in model.period.values():
        for i, angle in block.va.items():
            angle.bounds = low[i], high[i]


def read_plan(model: ConcreteModel) -> Plan:
    return frozenset(k for k, closed in model.closed.items() if np.rint(closed.value) == 1)
