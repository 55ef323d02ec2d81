"""The three-binary formulation: on, start and stop, with on(t) - on(t-1) = start(t) - stop(t).

While a unit is on, its output lies within its range, and otherwise it is zero. `ramping` has the ramp limits, and
`min_up_down` the limits that span many periods. Once the commitment is decided, bounds fix all three variables.
"""

from functools import partial
from typing import Any

import numpy as np
from pyomo.core import Binary, ConstraintList

from opfstudy.features.commitment import min_up_down, ramping
from opfstudy.features.commitment.data import Commitment
from opfstudy.features.commitment.rules import Rules
from opfstudy.features.reserves.data import Reserves
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import ON, STARTS, Need
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock
from opfstudy.model.names import Names
from opfstudy.model.parameters import parameter, point_variables, variable

OPEN_REACTIVE_LIMIT = 100.0  # times the network's peak demand and the unit's maximum: the big-M for an infinite limit


def add_variables(commitment: Commitment, block: PeriodBlock, network: Network) -> None:
    """A start costs as much as after the longest stop, less what it saves if the stop was shorter."""
    by_position = commitment.at(network)
    on = point_variables(block, ON, range(len(by_position)))
    if Need.COMMITMENT in network.needs:
        on.domain = Binary
    block.running |= dict(zip(by_position, on.values(), strict=True))
    block.rates[ON] = list(on.values())
    for name in ("start", "stop", "saving"):
        block.helpers.append(variable(block, name, by_position, partial(_bounds, name)))
    for name, end in (("least_on", 0), ("most_on", 1)):
        parameter(block, name, by_position, partial(_range_when_on, end))
    block.rates[STARTS] = [start / network.period_hours for start in block.start.values()]
    costs: dict[int, Any] = {}
    block.added_rates.append(lambda quantity: costs if quantity == "cost" else {})
    block.implied |= {(ON, n): [block.start[g], block.stop[g]] for n, g in enumerate(by_position)}
    for g, rules in by_position.items():
        paid = rules.start_cost(np.inf) * block.start[g] - block.saving[g] + rules.stop_cost * block.stop[g]
        costs[g] = paid / network.period_hours
        block.max_available_output[g] = block.most_on[g] * block.running[g]
    holders = {g for units in _reserve_holders(network) for g in units}
    ramping.add_variables(block, {g: rules for g, rules in by_position.items() if rules.has_ramps}, holders)


def add_constraints(commitment: Commitment, block: PeriodBlock, network: Network) -> None:
    block.while_on, block.switching = ConstraintList(), ConstraintList()
    ramping.add_constraints(block, _with_ramps(commitment, network))
    for g, rules in commitment.at(network).items():
        if rules.most_output < np.inf:
            block.while_on.add(block.p[g] - rules.most_output * block.running[g] <= 0)
    if commitment.is_decided:
        return
    peak = abs(network.demand).sum(axis=1).max() if network.formulation == "ac" else 0.0
    for g, rules in commitment.at(network).items():
        on = block.running[g]
        block.while_on.add(block.p[g] - block.least_on[g] * on >= 0)
        if not rules.has_ramps:
            block.while_on.add(block.p[g] - block.most_on[g] * on <= 0)
        if network.formulation == "ac":
            unit = network.generators[g]
            wide = OPEN_REACTIVE_LIMIT * (peak + unit.p.high)
            low, high = np.nan_to_num(unit.q, posinf=wide, neginf=-wide).tolist()
            block.while_on.add(block.q[g] - low * on >= 0)
            block.while_on.add(block.q[g] - high * on <= 0)


def add_initial_link(commitment: Commitment, block: PeriodBlock, network: Network) -> None:
    if Need.COMMITMENT in network.needs:
        for g, rules in commitment.at(network).items():
            _add_transition(block, g, before=block.running[g] if rules.was_on is None else float(rules.was_on))
    ramping.add_initial_link(block, _with_ramps(commitment, network), network.period_hours)


def add_link(commitment: Commitment, before: PeriodBlock, block: PeriodBlock, network: Network) -> None:
    if Need.COMMITMENT in network.needs:
        for g in commitment.at(network):
            _add_transition(block, g, before=before.running[g])
    ramping.add_link(before, block, _with_ramps(commitment, network), network)


def add_schedule_constraints(commitment: Commitment, blocks: list[PeriodBlock], network: Network) -> None:
    if Need.COMMITMENT in network.needs:
        min_up_down.add_constraints(blocks, commitment.at(network), network.period_hours)
        ramping.add_trajectories(blocks, _with_ramps(commitment, network), network)


def names(commitment: Commitment, block: PeriodBlock, network: Network) -> Names:
    ids = {g: network.generators[g].id for g in commitment.at(network)}
    variables = {"on": block.running, "starts": block.start, "stops": block.stop}
    return {name: {unit: own[g] for g, unit in ids.items()} for name, own in variables.items()}


def _add_transition(block: PeriodBlock, g: int, before: Any) -> None:
    block.switching.add(block.running[g] - before - block.start[g] + block.stop[g] == 0)


def _with_ramps(commitment: Commitment, network: Network) -> dict[int, Rules]:
    return {g: rules for g, rules in commitment.at(network).items() if rules.has_ramps}


def _reserve_holders(network: Network) -> list[list[int]]:
    return [reserve.holders(network) for reserve in Reserves.of(network).limits if reserve.direction == "up"]


def _range_when_on(end: int, problem: Problem) -> Array:
    network = problem.network
    return (network.capacities_when_on if end else network.ranges_when_on[0])[:, list(network.committable)]


def _bounds(name: str, problem: Problem) -> Array:
    """The bounds of a start, a stop or a saving, by end, period and unit."""
    network, by_unit = problem.network, []
    for rules in Commitment.of(network).at(network).values():
        if rules.decided:
            held = _decided(name, rules, network.period_hours)
            by_unit.append([held, held])
        else:
            by_unit.append([np.zeros(network.periods), _upper_bounds(name, rules, network.periods)])
    return np.stack(by_unit, axis=2)


def _upper_bounds(name: str, rules: Rules, periods: int) -> Array:
    """A rolling window has no start or stop so late that the unit could not follow its rules beyond it."""
    if name == "saving":
        return np.full(periods, rules.max_saving)
    must_last = rules.end_state.periods_on if name == "start" else rules.end_state.periods_off
    return (periods - np.arange(periods) >= (must_last if must_last < np.inf else 1)).astype(float)


def _decided(name: str, rules: Rules, period_hours: float) -> Array:
    changes = rules.changes(np.array(rules.decided, dtype=float), period_hours)
    if name == "saving":
        return rules.start_cost(np.inf) * changes.starts - rules.paid_to_start(changes, period_hours)
    return changes.starts if name == "start" else changes.stops
