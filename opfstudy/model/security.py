"""States after outages, tied to the dispatch before them."""

from typing import NamedTuple

import numpy as np
from pyomo.core import Block, ConcreteModel, ConstraintList, Var

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.outages import surviving_parts, survivors
from opfstudy.grid.powerflow import PowerFlow
from opfstudy.grid.response import Cover, participation
from opfstudy.grid.solution import PARTS


class Rule(NamedTuple):
    """Either each unit's allowance for a correction, or else who covers an outage."""

    corrections: Array | None
    cover: Cover


def add_state(model: ConcreteModel, state: ConcreteModel, *, whole: Network, rest: Network, rule: Rule) -> None:
    """Make the model of a state a part of the whole one. Its objective, the price of what it misses, joins that."""
    state.objective.deactivate()
    model.add_component(f"state_{id(state)}", state)
    model.objective.expr += state.objective.expr
    state.ties = ConstraintList()
    if rule.corrections is None:
        _cover_outage(model.period[0], state, whole=whole, rest=rest, cover=rule.cover)
        _hold_set_points(model.period[0], state, whole=whole, rest=rest)
        return
    before, after, units = model.period[0], state.period[0], survivors(whole, rest, "generators").tolist()
    for g in _movable(rest, "p"):
        allowance = float(rule.corrections[units[g]])
        state.ties.add((-allowance, after.p[g] - before.p[units[g]], allowance))


def _movable(network: Network, part: str) -> list[int]:
    low, high = network.limits[part]
    return np.flatnonzero(low < high).tolist()


def _cover_outage(before: Block, state: ConcreteModel, *, whole: Network, rest: Network, cover: Cover) -> None:
    """Each unit keeps its output, but for its share of what its island lacks. A store has no share."""
    after, units = state.period[0], survivors(whole, rest, "generators").tolist()
    shares = participation(rest, cover)
    state.lack = Var(range(len(shares)), initialize=0.0)
    for g in _movable(rest, "p"):
        added = sum(float(share) * state.lack[n] for n, share in enumerate(shares[:, g]) if share)
        state.ties.add(after.p[g] == before.p[units[g]] + (0 if rest.generators[g].stores else added))


def _hold_set_points(before: Block, state: ConcreteModel, *, whole: Network, rest: Network) -> None:
    """What a power flow holds: the output of PQ units, the angles between slacks, held voltages, taps and shunts.

    The features' own elements, such as DC lines, keep their flows.
    """
    after, ties, flow = state.period[0], state.ties, PowerFlow(rest, keep_pq=True)
    places = {table: survivors(whole, rest, table).tolist() for table in set(PARTS.values())}
    for g in _movable(rest, "q"):
        if flow.keeps_q[g]:
            ties.add(after.q[g] == before.q[places["generators"][g]])
    buses, island = places["buses"], rest.island_of
    first_slack: dict[int, int] = {}
    for i in rest.unit_buses[flow.slack].tolist():
        if (first := first_slack.setdefault(island[i], i)) != i:
            ties.add(after.va[i] - after.va[first] == before.va[buses[i]] - before.va[buses[first]])
    for name in ("vm", "susceptance", "ratio", "shift"):
        if after.component(name) is None:
            continue
        for i, each in after.component(name).items():
            if each.lb != each.ub and (name != "vm" or flow.regulated[i]):
                ties.add(each == before.component(name)[places[PARTS[name]][i]])
    for name, kept in surviving_parts(whole, rest).items():
        for n, each in after.component(name).items():
            if each.lb != each.ub:
                ties.add(each == before.component(name)[kept[n]])
