"""Whether the units can meet the demand at all. This needs no solver."""

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.feature import Need
from opfstudy.grid.flows import mismatch
from opfstudy.grid.formulations import is_passive, least_net_demand
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Obstacle

NO_UNITS = "No unit is left that could keep the network alive."


SYSTEM = "the system"


def capacity_shortfalls(problem: Problem) -> list[Obstacle]:
    """The capacity shortfall of each island. This needs no solver, as long as only the units make power."""
    network = problem.network
    if network.needs & {Need.INJECTION, Need.SWITCHING} or network.loss_formula or not is_passive(network):
        return []
    island = np.zeros(len(network.buses), dtype=int) if network.formulation == "balance" else network.island_of
    capacities, demand, found = network.capacities, least_net_demand(network), []
    for n in range(island.max() + 1):
        numbers = [number for i in np.flatnonzero(island == n) for number in network.buses[i].numbers]
        where = f"the island of bus {enumerated(numbers, most=4)}" if island.max() else SYSTEM
        capacity = capacities[:, island[network.unit_buses] == n].sum(axis=1)
        shortfall = demand[:, island == n].sum(axis=1) - capacity
        for period in np.flatnonzero(shortfall > TOLERANCE).tolist():
            found.append(_shortfall_obstacle(network, period, shortfall[period], what="demand exceeds", where=where))
    return sorted(found, key=lambda each: -each.size)


def shortfalls_with_losses(network: Network, point: Point) -> list[Obstacle]:
    """The periods in which every unit gives its most, and power is still lacking."""
    shortfall = -mismatch(network, point).real.sum(axis=1)
    is_exhausted = (point.p > network.output_limits[1] - 1e-4).all(axis=1) & (shortfall > TOLERANCE)
    return [
        _shortfall_obstacle(network, period, shortfall[period], what="demand and losses exceed", where=SYSTEM)
        for period in np.flatnonzero(is_exhausted).tolist()
    ]


def _shortfall_obstacle(network: Network, period: int, shortfall: float, *, what: str, where: str) -> Obstacle:
    mw = float(shortfall * network.base_mva)
    text = f"{what} capacity by {mw:.5g} MW"
    if where != SYSTEM:
        text += f" in {where}"
    number, text = network.period_number(period), text + network.in_period(period)
    return Obstacle(period=number, limit="capacity", element=where, amount=mw, unit="MW", text=text, size=shortfall)
