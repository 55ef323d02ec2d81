"""reserves.csv."""

from collections.abc import Iterator
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.errors import counted
from opfstudy.features.reserves.data import Reserves
from opfstudy.features.reserves.holding import held_by_units
from opfstudy.features.tables import Cells, Row, Summary, SummaryColumn, shadow_prices
from opfstudy.grid.check import BINDING
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.solution import Solution

MOST_LISTED = 12
EARNINGS = (("reserve_revenue", "For reserve"),)
SUMMARY = Summary(
    "Spinning reserve",
    (
        SummaryColumn("name", "Reserve"),
        SummaryColumn("period", "Period"),
        SummaryColumn("reserve_mw", "Held (MW)", decimals=2),
        SummaryColumn("min_mw", "Least (MW)", decimals=2),
        SummaryColumn("shadow_price", "Shadow price", decimals=4),
    ),
)


def table(reserves: Reserves, solution: Solution, point: Point) -> Cells:
    network, base = solution.problem.network, solution.problem.network.base_mva
    names, held, least = (
        list(map(str, reserves.in_order(network))),
        reserves.held(network, point),
        reserves.least(network),
    )
    binding = held - least <= BINDING
    prices = shadow_prices(solution, "reserves", names, binding) / base
    values: dict[str, ArrayLike] = {
        "reserve_mw": held * base,
        "min_mw": least * base,
        "shadow_price": prices,
        "binding": binding,
    }
    if reserves.short_price < inf:
        values["short_mw"] = reserves.shortfalls(network, point) * base
    return Cells([{"name": name} for name in names], values)


def unit_revenues(reserves: Reserves, solution: Solution, point: Point) -> dict[str, Array]:
    """Each reserve pays its shadow price for what a unit holds of it. Per hour, by period and unit."""
    network = solution.problem.network
    held = np.array(held_by_units(reserves, network, point))
    binding = held.sum(axis=2).T - reserves.least(network) <= BINDING
    prices = shadow_prices(solution, "reserves", map(str, reserves.in_order(network)), binding)
    return {"reserve_revenue": (held * prices.T[:, :, None]).sum(axis=0)}


def summary_row(rows: list[Row], hours: float) -> Row:
    """The period in which the reserve is dearest or, if it never binds, scarcest."""
    return max(rows, key=lambda row: (row["shadow_price"] or 0, row["min_mw"] - row["reserve_mw"]))


def assumptions(reserves: Reserves, network: Network) -> Iterator[tuple[str, str]]:
    for each in reserves.in_order(network)[:MOST_LISTED]:
        mw = " to ".join(dict.fromkeys(f"{end(each.amounts) * network.base_mva:,.4g}" for end in (min, max)))
        within = f" within {60 * each.tier.hours:g} min" if each.tier.hours < inf else ""
        yield f"Reserve {each}", f"{mw} MW {each.direction}{within}, from {counted(len(each.holders(network)), 'unit')}"
