"""Units, buses and branches."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Branch
from opfstudy.grid.flows import added_load, branch_flows, injections, mismatch
from opfstudy.grid.network import Network
from opfstudy.grid.quantities import rates
from opfstudy.grid.ranges import ends
from opfstudy.grid.solution import Point, Solution
from opfstudy.report.records import Row
from opfstudy.report.rows.base import NONE, period_rows
from opfstudy.report.rows.features import feature_unit_columns

IDLE = 1e-6  # a unit with less output than this is at zero
_OF_THE_NODE = ("load_mw", "load_mvar", "p_injected_mw", "q_injected_mvar", "s_injected_mva")


def unit_rows(network: Network, point: Point, further: dict[str, Array]) -> list[Row]:
    base = network.base_mva
    counts = network.idle_constants | (abs(point.p) > IDLE)
    hours = np.where(counts, network.period_hours, 0.0)
    (p_min, p_max), (q_min, q_max) = network.limits["p"] * base, network.limits["q"] * base
    columns: dict[str, ArrayLike] = {
        "p_mw": point.p * base,
        "q_mvar": point.q * base,
        "cost": hours * rates(network, point, "cost") if network.priced else NONE,
        "emission": hours * rates(network, point, "emission") if network.pollutants else NONE,
        "p_min_mw": p_min,
        "p_max_mw": p_max,
        "q_min_mvar": q_min,
        "q_max_mvar": q_max,
        **{f"emission_{name}": hours * rates(network, point, name) for name in network.pollutants},
        **further,
        **feature_unit_columns(network, point),
    }
    if network.unit_losses:
        columns["incremental_loss"] = network.unit_losses.slopes(point.p)
    columns["s_mva"] = np.hypot(point.p, point.q) * base
    return period_rows(network, [{"id": unit.id, "bus": unit.bus} for unit in network.generators], columns)


def bus_rows(solution: Solution, point: Point, further: dict[str, Array]) -> Iterator[Row]:
    """Fused buses each get a row, with the node's load on the first. Inner nodes get none."""
    network, objective = solution.problem.network, solution.problem.objective
    base = network.base_mva
    marginals = solution.prices.buses / base if solution.prices else np.array(complex(NONE, NONE))
    others = (weight for name, weight in objective.items() if name != "cost")
    money = np.all(objective.get("cost") == 1) and not any(map(np.any, others))
    load = network.demand + added_load(network, point)
    missed = 0 if network.formulation == "balance" else mismatch(network, point)
    injected = (injections(network, point) - missed) * base
    controlled = [bus.susceptance is not None for bus in network.buses]
    columns: dict[str, ArrayLike] = {
        "vm_pu": point.vm,
        "va_deg": np.degrees(point.va),
        "price": marginals.real if money else NONE,
        "reactive_price": marginals.imag if money else NONE,
        "marginal": marginals.real,
        "load_mw": load.real * base,
        "load_mvar": load.imag * base,
        "shunt_mvar": np.where(controlled, point.susceptance * base, NONE),
        "vm_min_pu": network.limits["vm"][0],
        "vm_max_pu": network.limits["vm"][1],
        "p_injected_mw": injected.real,
        "q_injected_mvar": injected.imag,
        "s_injected_mva": abs(injected) if network.formulation == "ac" else NONE,
        **further,
    }
    rows = period_rows(network, [{"bus": bus.id} for bus in network.buses], columns)
    for row, bus in zip(rows, network.buses * network.periods, strict=True):
        row |= {"area": network.area_of[bus.id]} if network.areas else {}
        if bus.numbers:
            yield row | {"name": bus.name}
        for number, name in bus.fused:
            nothing = {key: None if row[key] is None else 0.0 for key in _OF_THE_NODE}
            yield row | nothing | {"bus": number, "shunt_mvar": None, "name": name}


def branch_rows(network: Network, point: Point) -> list[Row]:
    branches, base = network.branches, network.base_mva
    power, current = branch_flows(network, point)
    apparent, active = ends((branch.max_apparent, branch.max_active) for branch in branches)
    currents = ends(branch.max_current for branch in branches)
    shares = [abs(power) / apparent, abs(power.real) / active, abs(current) / currents[:, None]]
    limited = np.isfinite([apparent, active, *currents]).any(axis=0)
    columns: dict[str, ArrayLike] = {
        "p_from_mw": power[0].real * base,
        "q_from_mvar": power[0].imag * base,
        "p_to_mw": power[1].real * base,
        "q_to_mvar": power[1].imag * base,
        "loss_mw": power.real.sum(axis=0) * base,
        "loading_percent": np.where(limited, 100 * np.max(shares, axis=(0, 1)), NONE),
        "ratio": point.ratio,
        "shift_deg": np.degrees(point.shift),
    }
    lost = power.sum(axis=0)
    only_ac = {"loss_mvar": lost.imag, "s_from_mva": abs(power[0]), "s_to_mva": abs(power[1]), "loss_mva": abs(lost)}
    columns |= {name: column * base if network.formulation == "ac" else NONE for name, column in only_ac.items()}
    names: list[dict[str, Any]] = [{"id": b.id, "from_bus": b.from_bus, "to_bus": b.to_bus} for b in branches]
    rows = period_rows(network, names, columns)
    controlled = [_controls(branch) for branch in branches]
    if any(controlled):
        return [row | {"controlled": what} for row, what in zip(rows, controlled * network.periods, strict=True)]
    return rows


def _controls(branch: Branch) -> str:
    ranges = {"ratio": branch.ratio_range, "shift": branch.shift_range}
    return " ".join(name for name, limits in ranges.items() if limits)
