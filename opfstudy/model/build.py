"""Builds the Pyomo model of a problem.

A feature's `model.py` has those of these functions that it needs. They are called in this order:

    add_shared_variables(feature, model, network)       decisions that hold for all periods
    add_variables(feature, block, network)              a period's decisions, and what they inject into the network
    add_constraints(feature, block, network)            a period's constraints
    add_initial_link(feature, block, network)           the link of the first period to the state before it
    add_link(feature, before, block, network)           the link of any other period to the one before
    add_schedule_constraints(feature, blocks, network)  links over many periods; only a model written out has them
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from pyomo.common.gc_manager import PauseGC
from pyomo.core import ConcreteModel, Objective, Suffix, quicksum

from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.ac import add_ac_network, limit_ac_branch
from opfstudy.model.balance import add_balance
from opfstudy.model.block import Injection, PeriodBlock, PeriodBlocks
from opfstudy.model.dc import add_dc_network, limit_dc_branch
from opfstudy.model.limits import REACTIVE, add_totals, limit_rows
from opfstudy.model.parameters import parameter, point_variables, update_parameters
from opfstudy.model.rates import add_rates, weighted_rates

_NETWORKS = {"ac": add_ac_network, "dc": add_dc_network, "balance": add_balance}
"""Each joins a block's `injections` to the demand, and gives it `losses` and each bus's two `balances`."""


def build(problem: Problem, as_master: bool = False) -> ConcreteModel:
    """The full model, with its parameters set: one block for each period, and the constraints that link them.

    With `as_master` it is the MILP master: every step is an integer, and every nonlinear rate is a variable that the
    search bounds by cuts.
    """
    network = problem.network
    model = periods_model(problem, network.periods, as_master)
    blocks = list(model.period.values())
    for block in blocks:
        limit_branches(block, network, range(len(network.branches)))
    add_totals(model)
    _call_features("add_schedule_constraints", network, blocks)
    model.objective = Objective(expr=quicksum(cost for owner in (*blocks, model) for cost in owner.costs))
    update_parameters(model, problem)
    return model


def periods_model(problem: Problem, count: int, as_master: bool = False, *, stencils: bool = False) -> ConcreteModel:
    """A model of `count` linked periods, with no branch limits and no parameter values yet.

    With `stencils`, one AC branch is written and stands for the others. Only our own compiler can read that.
    """
    network, model = problem.network, _empty_model(problem.network)
    model.is_master, model.takes_stencils = as_master, stencils
    with PauseGC():
        _call_features("add_shared_variables", network, model)
        model.period = PeriodBlocks(range(count))
        blocks = list(model.period.values())
        for block in blocks:
            add_period(block, problem)
        _call_features("add_initial_link", network, blocks[0])
        for before, block in pairwise(blocks):
            _call_features("add_link", network, before, block)
    return model


def limit_branches(block: PeriodBlock, network: Network, branches: Iterable[int]) -> list[Any]:
    """The constraints on these branches. Each is written when it is first asked for."""
    limit_branch, rows = limit_ac_branch if network.formulation == "ac" else limit_dc_branch, []
    with PauseGC():
        for k in branches:
            if k not in block.branch_limits:
                block.branch_limits[k] = limit_branch(block, network, k)
            rows += block.branch_limits[k]
    return rows


def active_flows(block: PeriodBlock, network: Network, k: int) -> tuple[Any, Any]:
    """The active power that enters a branch at its from end, and at its to end."""
    flow = block.flows[k]
    return (flow, -flow) if network.formulation == "dc" else (flow[0].p, flow[1].p)


def add_period(block: PeriodBlock, problem: Problem) -> None:
    network = problem.network
    add_units(block, network)
    add_rates(block)
    _call_features("add_variables", network, block)
    _NETWORKS[network.formulation](block, network)
    _call_features("add_constraints", network, block)
    block.costs += weighted_rates(block, problem)


def add_units(block: PeriodBlock, network: Network) -> None:
    """Each unit injects p and q at its bus. A dispatchable load keeps its power factor."""
    units = range(len(network.generators))
    p, q = point_variables(block, "p", units), point_variables(block, "q", units)
    block.injections += [Injection(i, p[g], q[g]) for g, i in enumerate(network.unit_buses.tolist())]
    if absent := [g for g in network.absences if g not in network.committable]:
        block.running |= parameter(block, "in_service", absent, lambda problem: 1.0 - problem.network.absent[:, absent])
    power_factors = limit_rows(block, "power_factors", REACTIVE)
    for g, unit in enumerate(network.generators):
        if unit.q_per_p is not None:
            power_factors.add(q[g] - unit.q_per_p * p[g] == 0)


def _empty_model(network: Network) -> ConcreteModel:
    model = ConcreteModel()
    model.dual = Suffix(direction=Suffix.IMPORT)
    model.variable_groups = {name: each.limits.shape[1:] for name, each in network.variable_groups.items()}
    model.shared_groups = [name for name, each in network.variable_groups.items() if each.is_shared]
    model.is_master = model.takes_stencils = False
    model.branch_count = len(network.branches)
    model.updatables = {}  # see `parameters`
    model.softenable = []  # see `limits`
    model.costs = []  # the terms of the objective that belong to no period
    return model


def _call_features(function: str, network: Network, *blocks: PeriodBlock | list[PeriodBlock]) -> None:
    for feature in network.features:
        if feature.file("model") is None:
            raise NotImplementedError(f"{feature.title} cannot be modelled")
        if add := feature.function("model", function):
            add(feature, *blocks, network)
