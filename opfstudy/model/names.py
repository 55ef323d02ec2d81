"""The public names of a model: expressions in MW and degrees, by the ids of the results and by period from 1.

A feature's `model.py` adds its own with `names(feature, block, network)`.
"""

from math import degrees
from typing import Any

from pyomo.core import ConcreteModel, Expression, RangeSet, Set

from opfstudy.grid.elements import Id
from opfstudy.grid.network import Network
from opfstudy.model.block import PeriodBlock
from opfstudy.model.build import active_flows
from opfstudy.model.rates import rates

Names = dict[str, dict[Id, Any]]
"""Of one period: by name and id, an expression."""


def add_names(model: ConcreteModel, network: Network) -> None:
    model.periods = RangeSet(network.periods)
    model.units = Set(initialize=[unit.id for unit in network.generators])
    model.buses = Set(initialize=[number for bus in network.buses for number in bus.numbers or [bus.id]])
    model.branches = Set(initialize=[branch.id for branch in network.branches])
    by_period = {n + 1: _names(block, network) for n, block in model.period.items()}
    for name, first in by_period[1].items():
        expressions = {(own, t): names[name][own] for own in first for t, names in by_period.items()}
        model.add_component(name, Expression(list(first), model.periods, initialize=expressions))
    losses = {n + 1: rates(block, network, "losses")[0] for n, block in model.period.items()}
    model.losses_mw = Expression(model.periods, initialize=losses)


def _names(block: PeriodBlock, network: Network) -> Names:
    base, units = network.base_mva, [unit.id for unit in network.generators]
    names: Names = {"p_mw": {unit: base * block.p[g] for g, unit in enumerate(units)}}
    if network.priced:
        names["cost"] = dict(zip(units, rates(block, network, "cost"), strict=True))
    if network.pollutants:
        names["emission"] = dict(zip(units, rates(block, network, "emission"), strict=True))
    if network.formulation != "balance":
        names["va_deg"] = {bus: degrees(1) * block.va[i] for bus, i in network.position.items()}
        flows = {branch.id: active_flows(block, network, k) for k, branch in enumerate(network.branches)}
        names["p_from_mw"] = {branch: base * at_from for branch, (at_from, _) in flows.items()}
        names["p_to_mw"] = {branch: base * at_to for branch, (_, at_to) in flows.items()}
    if network.formulation == "ac":
        names["q_mvar"] = {unit: base * block.q[g] for g, unit in enumerate(units)}
        names["vm_pu"] = {bus: block.vm[i] for bus, i in network.position.items()}
    for feature in network.features:
        if of_feature := feature.function("model", "names"):
            names |= of_feature(feature, block, network)
    return {name: expressions for name, expressions in names.items() if expressions}
