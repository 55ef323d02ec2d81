"""Market results: the parts of the nodal prices (LMPs), the rents of branches, and what units earn."""

from datetime import date
from itertools import groupby

import numpy as np

from opfstudy.features.catalogue import declared
from opfstudy.grid.curves import Array
from opfstudy.grid.loss_factors import loss_factors
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point, Prices
from opfstudy.grid.solution import Solution
from opfstudy.results.columns import Columns, Row

NOISE = 1e-6  # of a period's highest price: an interior-point solver leaves less on a limit that does not bind
EARNINGS = dict(declared("rows", "EARNINGS"))
TOTALS = (("load_payments", "Loads pay"), ("revenue", "Units earn"), ("rent", "Rent"), ("uplift", "Uplift"))


def price_parts(network: Network, point: Point, prices: Prices) -> dict[str, Array]:
    """By period and bus. Energy is the price at the island's reference bus, and congestion is what the losses leave."""
    price, references = prices.buses.real / network.base_mva, np.zeros(len(network.buses), dtype=np.intp)
    for i in reversed(list(network.reference_angles)) if network.formulation != "balance" else ():
        references[network.island_of == network.island_of[i]] = i
    energy = price[:, references]
    loss = energy * loss_factors(network, point) if network.formulation == "ac" else np.zeros((1, 1))
    congestion = price - energy - loss
    is_noise = abs(congestion) < 1e-9 * abs(price).max(axis=1, keepdims=True)
    return {"price_energy": energy, "price_congestion": np.where(is_noise, 0.0, congestion), "price_loss": loss}


def branch_prices(network: Network, prices: Prices) -> dict[str, Array]:
    """By period and branch. The rent is the shadow price times the rating and the hours."""
    shadow = np.where(prices.branches < NOISE * abs(prices.buses).max(axis=1, keepdims=True), 0.0, prices.branches)
    ratings = network.branch_table.column("rating") * network.branch_schedule.shares
    rent = shadow * np.where(np.isfinite(ratings), ratings, 0.0) * network.period_hours
    return {"shadow_price": shadow / network.base_mva, "rent": rent}


def unit_earnings(solution: Solution, point: Point, prices: Prices, costs: Array) -> dict[str, Array]:
    """By period and unit. Uplift makes up a day's loss, and stands in that day's last period."""
    network = solution.problem.network
    by_hour = {"revenue": prices.buses.real[:, network.unit_buses] * point.p}
    for feature in network.features:
        if own := feature.function("rows", "unit_revenues"):
            by_hour |= own(feature, solution, point)
    columns = {name: network.period_hours * each for name, each in by_hour.items()}
    profit, uplift = sum(columns.values(), -costs), np.zeros_like(point.p)
    firsts = _first_periods_of_days(network)
    loss = -np.add.reduceat(profit, firsts)
    uplift[[*(first - 1 for first in firsts[1:]), -1]] = np.where(
        loss > NOISE * np.add.reduceat(abs(costs), firsts), loss, 0.0
    )
    return columns | {"profit": profit, "uplift": uplift}


def _first_periods_of_days(network: Network) -> list[int]:
    """With no dates, a day is each 24 hours."""
    hours = network.period_hours
    days: list[date | int] = [time.date() for time in network.times]
    days = days or [int(t * hours / 24 + 1e-9) for t in range(network.periods)]
    return [next(periods)[0] for _, periods in groupby(enumerate(days), key=lambda pair: pair[1])]


def payments(network: Network, buses: Columns) -> Array:
    """What the loads that are served pay, by period and row of the table."""
    return np.nan_to_num(buses.numbers("load_mw") * buses.numbers("price")) * network.period_hours


def market_totals(network: Network, tables: dict[str, Columns]) -> Row:
    if "revenue" not in (units := tables["generators"]).cells:
        return {}
    sums = {name: units.sums(name) for name in ("revenue", *EARNINGS, "uplift") if name in units.cells}
    sums["load_payments"] = payments(network, tables["buses"])
    if network.branches and not np.isnan(rents := tables["branches"].numbers("rent")).any():
        sums["rent"] = rents
    return {name: float(amounts.sum()) for name, amounts in sums.items()}
