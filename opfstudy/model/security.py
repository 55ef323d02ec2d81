"""States after outages, tied to the dispatch before them."""

from typing import NamedTuple

import numpy as np
from pyomo.core import ConcreteModel, ConstraintList, Var

from opfstudy.grid.curves import Array
from opfstudy.grid.islands import islands
from opfstudy.grid.network import Network
from opfstudy.grid.outages import survivors
from opfstudy.grid.powerflow import PowerFlow
from opfstudy.grid.problem import Problem
from opfstudy.grid.response import Cover, participation


class Rule(NamedTuple):
    """Either each unit's allowance for a correction, or else who covers an outage."""

    corrections: Array | None
    cover: Cover


def add_state(model: ConcreteModel, whole: Network, state: ConcreteModel, after: Problem, rule: Rule) -> None:
    """Make the model of a state a part of the whole one. Its objective, the price of what it misses, joins that."""
    state.objective.deactivate()
    model.add_component(f"state_{id(state)}", state)
    model.objective.expr += state.objective.expr
    before, block, units = model.period[0], state.period[0], survivors(whole, after.network, "generators").tolist()
    state.ties = ties = ConstraintList()
    movable = np.flatnonzero(np.ptp(after.limits["p"], axis=0)).tolist()
    if rule.corrections is not None:
        for g in movable:
            allowance = float(rule.corrections[units[g]])
            ties.add((-allowance, block.p[g] - before.p[units[g]], allowance))
        return

    shares = participation(after.network, rule.cover)
    state.lack = Var(range(len(shares)), initialize=0.0)
    for g in movable:
        cover = sum(float(share) * state.lack[n] for n, share in enumerate(shares[:, g]) if share)
        ties.add(block.p[g] == before.p[units[g]] + cover)
    flow = PowerFlow(after.network, keep_pq=True)
    for g in np.flatnonzero(flow.keeps_q & (np.ptp(after.limits["q"], axis=0) > 0)).tolist():
        ties.add(block.q[g] == before.q[units[g]])
    buses, island = survivors(whole, after.network, "buses").tolist(), islands(after.network)
    first_slack: dict[int, int] = {}
    for i in after.network.unit_buses[flow.slack].tolist():
        if (first := first_slack.setdefault(island[i], i)) != i:
            ties.add(block.va[i] - block.va[first] == before.va[buses[i]] - before.va[buses[first]])
    for name, table in (("vm", "buses"), ("susceptance", "buses"), ("ratio", "branches"), ("shift", "branches")):
        places = survivors(whole, after.network, table).tolist()
        for i, each in block.component(name).items() if block.component(name) is not None else ():
            if each.lb != each.ub and (name != "vm" or flow.regulated[i]):
                ties.add(each == before.component(name)[places[i]])
