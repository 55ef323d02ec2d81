"""An answer turned into a run. The figures come from the checked point, never from the solver."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.grid.flows import branch_flows
from opfstudy.grid.network import Network, ends
from opfstudy.grid.quantities import rates
from opfstudy.grid.solution import Point, Solution
from opfstudy.report.records import Row, Run
from opfstudy.scenarios.answer import Answer

NONE = np.nan  # an empty cell


def record(answer: Answer) -> Run:
    solution = answer.solution
    network, point = solution.problem.network, solution.point
    run = Run(
        answer.label,
        solution.status,
        solution.message,
        max_violation_pu=solution.violation,
        seconds={"build": solution.build_seconds, "solve": solution.solve_seconds},
        details={**solution.effort, **answer.facts},
    )
    if point is None:
        return run

    def total(quantity: str) -> float:
        return float(rates(network, point, quantity).sum())

    totals = {
        "reactive_mvar": total("reactive"),
        "pollutants": {name: total(name) for name in network.pollutants},
    }
    return replace(
        run,
        cost=total("cost") if network.priced else None,
        emission=total("emission") if network.pollutants else None,
        losses_mw=total("losses"),
        details=totals | run.details,
        generators=_generators(network, point),
        buses=list(_buses(solution, point)),
        branches=_branches(network, point),
    )


def _rows(network: Network, names: Sequence[Row], columns: dict[str, ArrayLike]) -> list[Row]:
    """A row for each period and element. Numbers that are not finite become empty cells."""
    shape = network.periods, len(names)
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


def _generators(network: Network, point: Point) -> list[Row]:
    base = network.base_mva
    (p_min, p_max), (q_min, q_max) = network.limits["p"] * base, network.limits["q"] * base
    columns: dict[str, ArrayLike] = {
        "p_mw": point.p * base,
        "q_mvar": point.q * base,
        "cost": rates(network, point, "cost") if network.priced else NONE,
        "emission": rates(network, point, "emission") if network.pollutants else NONE,
        "p_min_mw": p_min,
        "p_max_mw": p_max,
        "q_min_mvar": q_min,
        "q_max_mvar": q_max,
        **{f"emission_{name}": rates(network, point, name) for name in network.pollutants},
    }
    return _rows(network, [{"id": unit.id, "bus": unit.bus} for unit in network.generators], columns)


def _buses(solution: Solution, point: Point) -> Iterator[Row]:
    """Fused buses each get a row, with the node's load on the first. Inner nodes get none."""
    network, objective = solution.problem.network, solution.problem.objective
    base = network.base_mva
    marginals = np.array(complex(NONE, NONE)) if solution.marginals is None else solution.marginals / base
    money = objective.keys() == {"cost"} and np.all(objective["cost"] == 1)
    controlled = [bus.susceptance is not None for bus in network.buses]
    columns: dict[str, ArrayLike] = {
        "vm_pu": point.vm,
        "va_deg": np.degrees(point.va),
        "price": marginals.real if money else NONE,
        "reactive_price": marginals.imag if money else NONE,
        "marginal": marginals.real,
        "load_mw": network.demand.real * base,
        "load_mvar": network.demand.imag * base,
        "shunt_mvar": np.where(controlled, point.susceptance * base, NONE),
        "vm_min_pu": network.limits["vm"][0],
        "vm_max_pu": network.limits["vm"][1],
    }
    rows = _rows(network, [{"bus": bus.id} for bus in network.buses], columns)
    for row, bus in zip(rows, network.buses * network.periods, strict=True):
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
    return _rows(network, names, columns)
