"""Reserves in the cone relaxation, in which each unit counts with all its room."""

from opfstudy.features.by_region import amounts
from opfstudy.features.reserves.data import Reserves
from opfstudy.features.reserves.holding import fixed_ends
from opfstudy.grid.network import Network
from opfstudy.model.cone.period import Periods


def relax(reserves: Reserves, periods: Periods, network: Network) -> list[str]:
    sides = list(reserves.sides(network))
    for side in sides:
        ends, sign = fixed_ends(side.direction, network), 1.0 if side.direction == "up" else -1.0
        for period, by_reserve in zip(periods, amounts(side.reserves, network.periods), strict=True):
            for units, least in zip(side.holders, by_reserve, strict=True):
                period.program.at_most(sign * period.p[units].total(), ends[period.row, units].sum() - least)
    return [] if all(side.is_plain for side in sides) else ["the response times, products and stores of reserves"]
