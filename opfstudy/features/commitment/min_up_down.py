"""The constraints that span many periods: minimum up and down times, and hot and cold start-up costs.

    Σ start(t - up + 1 .. t) ≤ on(t)    and    Σ stop(t - down + 1 .. t) ≤ 1 - on(t)        Rajan and Takriti (2005)

A start saves against a cold one if it is matched with a stop shortly before it, and each is matched at most once
(Knueven, Ostrowski and Watson 2020).
"""

from collections import defaultdict
from math import inf
from typing import Any

from pyomo.core import ConstraintList, NonNegativeReals, VarList, quicksum

from opfstudy.features.commitment.rules import Rules, periods_in
from opfstudy.model.block import PeriodBlock
from opfstudy.model.limits import RULE, limit_rows


def add_constraints(blocks: list[PeriodBlock], by_position: dict[int, Rules], period_hours: float) -> None:
    model = blocks[0].model()
    limit_rows(model, "minimum_times", RULE)
    model.matches, model.matching = VarList(domain=NonNegativeReals), ConstraintList()
    for g, rules in by_position.items():
        _add_min_up_down(model, blocks, g, rules, period_hours)
        if rules.max_saving > 0:
            _match_starts(model, blocks, g, rules, period_hours)


def _add_min_up_down(model: Any, blocks: list[PeriodBlock], g: int, rules: Rules, period_hours: float) -> None:
    """With times of one period, these rows are what keeps a unit from starting and stopping at once."""
    up, down = (max(periods_in(hours, period_hours), 1) for hours in (rules.min_up_hours, rules.min_down_hours))
    for t, block in enumerate(blocks):
        starts = quicksum(each.start[g] for each in blocks[max(t - up + 1, 0) : t + 1])
        stops = quicksum(each.stop[g] for each in blocks[max(t - down + 1, 0) : t + 1])
        (model.minimum_times if up > 1 else model.matching).add(starts - block.running[g] <= 0)
        (model.minimum_times if down > 1 else model.matching).add(stops + block.running[g] <= 1)


def _match_starts(model: Any, blocks: list[PeriodBlock], g: int, rules: Rules, period_hours: float) -> None:
    """The matching formulation of start-up costs. The stop of a unit that begins off has the number -1."""
    cold, down = rules.start_cost(inf), max(periods_in(rules.min_down_hours, period_hours), 1)
    until_cold = periods_in(rules.start_costs[-1].after_hours, period_hours)
    by_stop = defaultdict(list)
    for t, block in enumerate(blocks):
        stops = list(range(max(t - until_cold + 1, 0), t - down + 1))
        if rules.was_on is False:
            stops.append(-1)
        savings = {stop: cold - rules.cost_after_stop(t, stop, period_hours) for stop in stops}
        matches = {stop: model.matches.add() for stop, saving in savings.items() if saving > 0}
        model.matching.add(block.saving[g] - quicksum(savings[stop] * match for stop, match in matches.items()) == 0)
        if matches:
            model.matching.add(quicksum(matches.values()) - block.start[g] <= 0)
        for stop, match in matches.items():
            by_stop[stop].append(match)
    for stop, own in by_stop.items():
        for matched in own if rules.takes_earlier_stops else [quicksum(own)]:
            model.matching.add(matched - (1 if stop < 0 else blocks[stop].stop[g]) <= 0)
