"""Sums by station and over the system (Ali 1990, section 5.5)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.grid.elements import Id
from opfstudy.grid.flows import added_load, losses
from opfstudy.grid.network import Network
from opfstudy.grid.point import Flows, Point
from opfstudy.methods.published.two_stage.stations import average_price
from opfstudy.results.columns import Columns
from opfstudy.results.rows.base import NONE, group_sums, period_table

_SUMMED = ("p_mw", "q_mvar", "cost", "emission", "p_min_mw", "p_max_mw", "q_min_mvar", "q_max_mvar")


def station_table(network: Network, generators: Columns) -> Columns:
    """The units of each bus together, where some bus has several."""
    stations: dict[Id, list[int]] = {}
    for g, unit in enumerate(network.generators):
        stations.setdefault(unit.bus, []).append(g)
    if len(stations) == len(network.generators):
        return Columns.of_rows([])
    groups = list(stations.values())
    sums: dict[str, Any] = {name: group_sums(generators.numbers(name), groups) for name in _SUMMED}
    for end in ("min", "max"):
        sums[f"s_{end}_mva"] = np.hypot(sums[f"p_{end}_mw"], sums[f"q_{end}_mvar"])
    sums["average_price"] = np.array([_average_price(network, units) for units in groups], dtype=float)
    sums["s_mva"] = np.hypot(sums["p_mw"], sums["q_mvar"])
    return period_table(network, [{"bus": bus, "units": len(units)} for bus, units in stations.items()], sums)


def _average_price(network: Network, units: list[int]) -> float | None:
    """A station's average price per MWh. It has one only if each unit has a single linear cost."""
    members = [network.generators[g] for g in units]
    has_fuels = any(network.unit_curves[g].has("cost") and not network.generators[g].cost for g in units)
    if not network.priced or has_fuels or any(unit.cost and unit.cost.kinked for unit in members):
        return None
    price = average_price(members)
    return None if price is None else price / network.base_mva


def system_table(network: Network, point: Point, flows: Flows, generators: Columns) -> Columns:
    """The system's totals by period. The losses cost their share of the output times the cost (equations 5.3-5.5)."""
    base = network.base_mva
    output = (point.p + 1j * point.q).sum(axis=1) * base
    reactive_losses = flows.power.imag.sum(axis=(0, 2)) if network.formulation == "ac" else 0.0
    total_losses = (losses(network, point, flows) + 1j * reactive_losses) * base
    cost = generators.sums("cost") if network.priced else NONE * output.real
    with np.errstate(all="ignore"):
        columns = {
            "p_mw": output.real,
            "load_mw": (network.demand + added_load(network, point)).real.sum(axis=1) * base,
            "losses_mw": total_losses.real,
            "q_mvar": output.imag,
            "s_mva": abs(output),
            "losses_mvar": total_losses.imag,
            "losses_mva": abs(total_losses),
            "power_factor": output.real / abs(output),
            "cost": cost,
            "average_cost": cost / output.real / network.period_hours,
            "cost_of_losses": cost * total_losses.real / output.real,
            "cost_of_demand": cost * (1 - total_losses.real / output.real),
        }
    stacked: dict[str, ArrayLike] = {name: column[:, None] for name, column in columns.items()}
    return period_table(network, [{}], stacked)
