"""An answer turned into a run. The figures come from the checked point, never from the solver."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.grid.curves import Array
from opfstudy.grid.flows import branch_flows
from opfstudy.grid.network import Network
from opfstudy.grid.quantities import cap_limits, cap_rates, magnitude, objective_value, pieces_in_use, rates
from opfstudy.grid.ranges import ends
from opfstudy.grid.solution import Point, Solution
from opfstudy.report.areas import area_rows, spread
from opfstudy.report.records import Row, Run
from opfstudy.scenarios.answer import Answer

NONE = np.nan  # an empty cell
IDLE = 1e-6  # a unit with less output than this is at zero
BINDING = 1e-5  # a limit binds when less than this share of it is left
_REACTIVE = {"q_mvar", "q_min_mvar", "q_max_mvar", "load_mvar", "reactive_price", "vm_pu", "vm_min_pu", "vm_max_pu"}
_ABSENT = {"ac": set(), "balance": {*_REACTIVE, "va_deg"}}
"""The columns that a formulation leaves empty."""


def record(answer: Answer) -> Run:
    solution = answer.solution
    network, point = solution.problem.network, solution.point
    run = Run(
        answer.label,
        solution.status,
        solution.message,
        max_violation_pu=solution.violation,
        seconds={"build": solution.build_seconds, "solve": solution.solve_seconds},
        details={"period_h": network.period_hours, "emission_unit": network.emission_unit}
        | solution.effort
        | answer.facts,
        history=solution.history,
        trials=solution.trials,
    )
    if point is None:
        return run

    generators = _generators(network, point, answer.unit_columns)
    buses = list(_buses(solution, point, answer.bus_columns))
    limits, areas = _emission_limits(solution, point), area_rows(network, generators, buses)

    def total(column: str) -> float:
        return sum(row[column] or 0.0 for row in generators)

    totals: Row = {
        "objective": objective_value(solution.problem, point) * network.period_hours,
        "reactive_mvar": total("q_mvar") if network.formulation == "ac" else None,
        "pollutants": {name: total(f"emission_{name}") for name in network.pollutants},
    }
    if network.caps:
        totals["binding_emission_limits"] = list(dict.fromkeys(row["name"] for row in limits if row["binding"]))
    return replace(
        run,
        cost=total("cost") if network.priced else None,
        emission=total("emission") if network.pollutants else None,
        losses_mw=float(rates(network, point, "losses").sum()),
        details=totals | spread(areas) | run.details,
        generators=generators,
        buses=buses,
        branches=_branches(network, point),
        emission_limits=limits,
        areas=areas,
        system=_system(network, point),
    )


def _rows(network: Network, names: Sequence[Row], columns: dict[str, ArrayLike]) -> list[Row]:
    """A row for each period and element. Numbers that are not finite become empty cells."""
    shape, absent = (network.periods, len(names)), _ABSENT[network.formulation]
    columns = {name: NONE if name in absent else column for name, column in columns.items()}
    values = np.stack([np.broadcast_to(column, shape) for column in columns.values()], axis=-1).tolist()
    return [
        {
            "period": period,
            **name,
            **{k: v + 0.0 if isfinite(v) else None for k, v in zip(columns, cells, strict=True)},
        }
        for period, elements in enumerate(values, start=1)
        for name, cells in zip(names, elements, strict=True)
    ]


def _system(network: Network, point: Point) -> list[Row]:
    columns: dict[str, ArrayLike] = {
        "p_mw": point.p.sum(axis=1, keepdims=True) * network.base_mva,
        "load_mw": (network.demand + point.added_load).real.sum(axis=1, keepdims=True) * network.base_mva,
        "losses_mw": rates(network, point, "losses"),
    }
    return _rows(network, [{}], columns)


def _generators(network: Network, point: Point, further: dict[str, Array]) -> list[Row]:
    base = network.base_mva
    hours = network.period_hours * (network.idle_constants | (abs(point.p) > IDLE))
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
    }
    if any(unit.in_pieces for unit in network.generators):
        used = [pieces_in_use(network, point, g) for g in range(len(network.generators))]
        for name in ("fuel", "zone"):
            numbers = np.array([[getattr(piece, name) for piece in pieces] for pieces in used]).T
            columns[name] = np.where([unit.in_pieces for unit in network.generators], numbers, NONE)
    if network.unit_losses:
        columns["incremental_loss"] = network.unit_losses.slopes(point.p)
    if any(unit.capability for unit in network.generators):
        columns["p_limit_mw"] = _active_limits(network, point) * base
    return _rows(network, [{"id": unit.id, "bus": unit.bus} for unit in network.generators], columns)


def _active_limits(network: Network, point: Point) -> Array:
    """What each unit could give at its reactive output and voltage."""
    limits = np.tile(network.limits["p"][1], (network.periods, 1))
    for g, (unit, i) in enumerate(zip(network.generators, network.unit_buses, strict=True)):
        if unit.capability:
            curve = unit.capability.active_limit(point.q[:, g], point.vm[:, i], unit.q.low)
            limits[:, g] = np.minimum(limits[:, g], curve)
    return limits


def _emission_limits(solution: Solution, point: Point) -> list[Row]:
    network = solution.problem.network
    emitted, most = cap_rates(network, point), cap_limits(network)
    binding = most - emitted <= BINDING * magnitude(most)
    prices = np.where(binding, solution.prices.caps, 0.0) if solution.prices else NONE
    names = [
        {"name": cap.name, "scope": "system" if cap.buses is None else "region", "pollutant": cap.quantity}
        for cap in network.caps
    ]
    rows = _rows(network, names, {"emission": emitted, "max": most, "shadow_price": prices})
    return [row | {"binding": binds} for row, binds in zip(rows, binding.ravel().tolist(), strict=True)]


def _buses(solution: Solution, point: Point, further: dict[str, Array]) -> Iterator[Row]:
    """Fused buses each get a row, with the node's load on the first. Inner nodes get none."""
    network, objective = solution.problem.network, solution.problem.objective
    base = network.base_mva
    marginals = solution.prices.buses / base if solution.prices else np.array(complex(NONE, NONE))
    money = "cost" in objective and all(np.all(weight == (name == "cost")) for name, weight in objective.items())
    load = network.demand + point.added_load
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
        **further,
    }
    rows = _rows(network, [{"bus": bus.id} for bus in network.buses], columns)
    for row, bus in zip(rows, network.buses * network.periods, strict=True):
        row |= {"area": network.area_of[bus.id]} if network.areas else {}
        if bus.numbers:
            yield row | {"name": bus.name}
        for number, name in bus.fused:
            yield row | {"bus": number, "load_mw": 0.0, "load_mvar": 0.0, "shunt_mvar": None, "name": name}


def _branches(network: Network, point: Point) -> list[Row]:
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
    names: list[dict[str, Any]] = [{"id": b.id, "from_bus": b.from_bus, "to_bus": b.to_bus} for b in branches]
    rows = _rows(network, names, columns)
    controlled = [" ".join(["ratio"] * bool(b.ratio_range) + ["shift"] * bool(b.shift_range)) for b in branches]
    if any(controlled):
        return [row | {"controlled": what} for row, what in zip(rows, controlled * network.periods, strict=True)]
    return rows
