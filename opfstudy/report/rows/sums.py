"""Sums by station and over the system (Ali 1990, section 5.5)."""

from math import hypot

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.grid.flows import added_load, branch_flows, losses
from opfstudy.grid.network import Network
from opfstudy.grid.solution import Point
from opfstudy.methods.two_stage.stations import average_price
from opfstudy.report.layouts.schedule import by_key, by_period
from opfstudy.report.records import Row
from opfstudy.report.rows.base import NONE, period_rows

_SUMMED = ("p_mw", "q_mvar", "cost", "emission", "p_min_mw", "p_max_mw", "q_min_mvar", "q_max_mvar")


def station_rows(network: Network, generators: list[Row]) -> list[Row]:
    """The units of each bus together, where some bus has several."""
    if len(set(network.unit_buses)) == len(network.generators):
        return []
    rows = []
    for period, all_rows in by_key(generators, "period").items():
        for bus, own in by_key(all_rows, "bus").items():
            row = {"period": period, "bus": bus, "units": len(own)}
            for key in _SUMMED:
                values = [each[key] for each in own]
                row[key] = None if None in values else sum(values)
            for end in ("min", "max"):
                row[f"s_{end}_mva"] = _apparent(row[f"p_{end}_mw"], row[f"q_{end}_mvar"])
            row["average_price"] = _average_price(network, [network.unit_position[each["id"]] for each in own])
            rows.append(row | {"s_mva": _apparent(row["p_mw"], row["q_mvar"])})
    return rows


def _average_price(network: Network, units: list[int]) -> float | None:
    """Per MWh. Only units with one straight cost have one."""
    own = [network.generators[g] for g in units]
    fuelled = any(network.unit_curves[g].has("cost") and not network.generators[g].cost for g in units)
    if not network.priced or fuelled or any(unit.cost and unit.cost.kinked for unit in own):
        return None
    price = average_price(own)
    return None if price is None else price / network.base_mva


def _apparent(active: float | None, reactive: float | None) -> float | None:
    return None if active is None or reactive is None else hypot(active, reactive)


def system_rows(network: Network, point: Point, generators: list[Row]) -> list[Row]:
    """The cost of the losses is their share of the output, times the cost (equations 5.3-5.5)."""
    base = network.base_mva
    output = (point.p + 1j * point.q).sum(axis=1) * base
    lost = (losses(network, point) + 1j * branch_flows(network, point)[0].imag.sum(axis=(0, 2))) * base
    cost = np.array(by_period(generators, "cost", network.periods)) if network.priced else NONE * output.real
    with np.errstate(all="ignore"):
        columns = {
            "p_mw": output.real,
            "load_mw": (network.demand + added_load(network, point)).real.sum(axis=1) * base,
            "losses_mw": lost.real,
            "q_mvar": output.imag,
            "s_mva": abs(output),
            "losses_mvar": lost.imag,
            "losses_mva": abs(lost),
            "power_factor": output.real / abs(output),
            "cost": cost,
            "average_cost": cost / output.real / network.period_hours,
            "cost_of_losses": cost * lost.real / output.real,
            "cost_of_demand": cost * (1 - lost.real / output.real),
        }
    stacked: dict[str, ArrayLike] = {name: column[:, None] for name, column in columns.items()}
    return period_rows(network, [{}], stacked)
