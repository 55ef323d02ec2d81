"""Emission limits and reserves, with their prices."""

import numpy as np

from opfstudy.grid.quantities import (
    cap_limits,
    cap_rates,
    headroom,
    least_headroom,
    magnitude,
)
from opfstudy.grid.solution import Point, Solution
from opfstudy.report.records import Row
from opfstudy.report.rows.base import NONE, period_rows

BINDING = 1e-5  # a limit binds when less than this share of it is left


def emission_limit_rows(solution: Solution, point: Point) -> list[Row]:
    network = solution.problem.network
    emitted, most = cap_rates(network, point), cap_limits(network)
    binding = most - emitted <= BINDING * magnitude(most)
    prices = np.where(binding, solution.prices.caps, 0.0) if solution.prices else NONE
    names = [
        {"name": cap.name, "scope": "system" if cap.buses is None else "region", "pollutant": cap.quantity}
        for cap in network.caps
    ]
    rows = period_rows(network, names, {"emission": emitted, "max": most, "shadow_price": prices})
    return [row | {"binding": binds} for row, binds in zip(rows, binding.ravel().tolist(), strict=True)]


def reserve_rows(solution: Solution, point: Point) -> list[Row]:
    network, base = solution.problem.network, solution.problem.network.base_mva
    held, least = headroom(network, point), least_headroom(network)
    binding = held - least <= BINDING
    prices = np.where(binding, solution.prices.reserves / base, 0.0) if solution.prices else NONE
    names = [{"name": each.name} for each in network.spinning]
    rows = period_rows(network, names, {"reserve_mw": held * base, "min_mw": least * base, "shadow_price": prices})
    return [row | {"binding": binds} for row, binds in zip(rows, binding.ravel().tolist(), strict=True)]
