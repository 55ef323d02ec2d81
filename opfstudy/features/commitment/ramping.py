"""The ramp limits of a committed unit, with the start-up limit SU and the shut-down limit SD.

    top(t)           ≤ Pmax on(t) - (Pmax - SU) start(t) - (Pmax - SD) stop(t+1)
    top(t) - P(t-1)  ≤ up (on(t) - start(t)) + SU start(t) - Pmin stop(t)
    P(t-1) - P(t)    ≤ down (on(t-1) - stop(t)) + SD stop(t) - Pmin start(t)

`top` is the output or, for a unit that holds reserve, the output with that reserve. The first row is that of
Gentile, Morales-España and Ramos (2017), and the others are those of Damci-Kurt et al. (2016).
"""

from functools import partial
from typing import Any

import numpy as np
from pyomo.core import NonNegativeReals, Var

from opfstudy.features.commitment.data import Commitment
from opfstudy.features.commitment.rules import Rules, periods_in
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock
from opfstudy.model.limits import RULE, limit_rows
from opfstudy.model.parameters import parameter


def add_variables(block: PeriodBlock, by_position: dict[int, Rules], holders: set[int]) -> None:
    block.headroom = Var([g for g in by_position if g in holders], domain=NonNegativeReals)
    block.helpers.append(block.headroom)
    for g, headroom in block.headroom.items():
        block.max_available_output[g] = block.p[g] + headroom
    if by_position:
        for name in ("startup_limit", "shutdown_limit", "output_at_stop"):
            parameter(block, name, by_position, partial(_within_range, name))


def add_constraints(block: PeriodBlock, by_position: dict[int, Rules]) -> None:
    rows = limit_rows(block, "committed_ramps", RULE)
    for g in by_position:
        p_max = block.most_on[g]
        block.while_on.add(_output_with_reserve(block, g) - p_max * block.running[g] <= 0)
        rows.add(
            _output_with_reserve(block, g)
            - p_max * block.running[g]
            + (p_max - block.startup_limit[g]) * block.start[g]
            <= 0
        )


def add_initial_link(block: PeriodBlock, by_position: dict[int, Rules], period_hours: float) -> None:
    rows = block.committed_ramps
    for g, rules in by_position.items():
        if (initial := rules.ramp.initial) is None or not rules.was_on:
            continue
        fall, rise = rules.ramp.per_hour.times(period_hours)
        if rise < np.inf:
            rows.add(_output_with_reserve(block, g) - (initial + rise) * block.running[g] <= 0)
        if initial + fall > 0:
            rows.add(block.p[g] - (initial + fall) * block.running[g] >= 0)
        if initial > (last_output := float(rules.shutdown_limits(1)[1, 0])) + 1e-7:
            rows.add((initial - last_output) * block.stop[g] <= 0)


def add_link(before: PeriodBlock, block: PeriodBlock, by_position: dict[int, Rules], network: Network) -> None:
    rows = block.committed_ramps
    for g, rules in by_position.items():
        start, stop, width = block.start[g], block.stop[g], np.ptp(network.generators[g].p)
        if rules.shutdown_limit < network.generators[g].p.high:
            p_max = before.most_on[g]
            limit = p_max * before.running[g] - (p_max - before.shutdown_limit[g]) * stop
            if periods_in(rules.min_up_hours, network.period_hours) > 1:  # then it cannot have just started too
                limit -= (p_max - before.startup_limit[g]) * before.start[g]
            rows.add(_output_with_reserve(before, g) - limit <= 0)
        fall, rise = rules.ramp.per_hour.times(network.period_hours)
        if rise < width:
            limit = rise * (block.running[g] - start) + block.startup_limit[g] * start - before.least_on[g] * stop
            rows.add(_output_with_reserve(block, g) - before.p[g] - limit <= 0)
        if -fall < width:
            limit = -fall * (before.running[g] - stop) + before.output_at_stop[g] * stop - block.least_on[g] * start
            rows.add(before.p[g] - block.p[g] - limit <= 0)


def add_trajectories(blocks: list[PeriodBlock], by_position: dict[int, Rules], network: Network) -> None:
    """For some periods after a start and before a stop, the ramp keeps a unit below its maximum (Pan and Guan 2016).

    These valid inequalities only tighten the LP relaxation. Each spans at most the minimum up time, so that
    just one of its starts and stops can happen.
    """
    rows = limit_rows(blocks[0].model(), "trajectories", RULE)
    capacities = network.capacities_when_on
    for g, rules in by_position.items():
        up, (fall, rise) = periods_in(rules.min_up_hours, network.period_hours), rules.ramp.per_hour
        last_output = rules.max_output_before_stop
        for t, block in list(enumerate(blocks))[rules.trips_in or 0 :]:
            p_max = float(capacities[t, g])
            starts = _shortfalls(p_max, rules.startup_limit, rise * network.period_hours, min(up, t + 1))
            left = min(up - len(starts), len(blocks) - t - 1)
            stops = _shortfalls(p_max, last_output, -fall * network.period_hours, left)
            limit = p_max * block.running[g] - sum(size * blocks[t - n].start[g] for n, size in enumerate(starts))
            if len(starts) > 1:
                at_stop = _shortfalls(p_max, rules.shutdown_limit, 0.0, min(left, 1))
                rows.add(
                    _output_with_reserve(block, g) - limit + sum(size * blocks[t + 1].stop[g] for size in at_stop) <= 0
                )
            if len(stops) > 1:
                rows.add(
                    block.p[g] - limit + sum(size * blocks[t + 1 + n].stop[g] for n, size in enumerate(stops)) <= 0
                )


def _shortfalls(p_max: float, first: float, step: float, count: int) -> list[float]:
    """How far below its maximum a unit stays, from its first output on, for at most so many periods."""
    sizes, output = list[float](), first
    while output < p_max and len(sizes) < count:
        sizes.append(p_max - output)
        output += step
    return sizes


def _output_with_reserve(block: PeriodBlock, g: int) -> Any:
    return block.max_available_output[g] if g in block.headroom else block.p[g]


def _within_range(name: str, problem: Problem) -> Array:
    """A start-up or shut-down limit, by period and unit with ramps. Those of a stop stand in the period before it."""
    network, capacities, by_unit = problem.network, problem.network.capacities_when_on, []
    for g, rules in Commitment.of(network).at(network).items():
        if rules.has_ramps:
            with_reserve, output = rules.shutdown_limits(network.periods)[:, 1:]
            limits = {"startup_limit": rules.startup_limit, "shutdown_limit": with_reserve, "output_at_stop": output}
            by_unit.append(np.minimum(capacities[:, g], limits[name]))
    return np.transpose(by_unit)
