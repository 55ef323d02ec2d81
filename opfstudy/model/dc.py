"""The DC power flow equations and branch limits of one period, with MATPOWER's convention."""

from math import inf
from typing import Any

from pyomo.core import Constraint, quicksum

from opfstudy.grid.network import Network
from opfstudy.model.ac import add_angles, add_controls, add_limit_lists, limit_angle
from opfstudy.model.block import PeriodBlock
from opfstudy.model.limits import limit_active_flow
from opfstudy.model.parameters import parameter


def add_dc_network(block: PeriodBlock, network: Network) -> None:
    """A branch carries (θ_from - θ_to - φ) / (x τ), and a shunt consumes as at 1 pu (MATPOWER manual, section 3.7)."""
    buses = range(len(network.buses))
    add_angles(block, network)
    add_controls(block, network)
    terms: list[list[Any]] = [[-bus.shunt.real] for bus in network.buses]
    for i, p, _ in block.injections:
        terms[i].append(p)
    block.flows = []
    for k, branch in enumerate(network.branches):
        f, t = int(network.from_buses[k]), int(network.to_buses[k])
        shift = block.shift[k] if branch.shift_range else branch.shift
        flow = block.closed.get(k, 1) * (block.va[f] - block.va[t] - shift) / (branch.impedance.imag * branch.ratio)
        flow = block.free_flows.get(k, flow - block.cancelled_flows.get(k, 0))
        terms[f].append(-flow)
        terms[t].append(flow)
        block.flows.append(flow)
    add_limit_lists(block)
    pd = parameter(block, "pd", buses, lambda problem: problem.network.net_demand.real)
    block.active_balance = Constraint(buses, rule=lambda _, i: (quicksum(terms[i]), pd[i]))
    block.balances, block.losses = [(block.active_balance[i], None) for i in buses], 0.0
    block.defined += [(block.va[i], block.active_balance[i]) for i in buses]


def limit_dc_branch(block: PeriodBlock, network: Network, k: int) -> list[Any]:
    rating = network.branches[k].max_active
    rows = limit_active_flow(block, k, block.flows[k], rating) if rating < inf else []
    return rows + limit_angle(block, network, k)
