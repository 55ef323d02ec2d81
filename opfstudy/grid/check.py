"""The check of an answer: every balance and every limit, with no help from the model or its solver."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.flows import branch_flows, mismatch
from opfstudy.grid.islands import references
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import cap_limits, cap_rates, headroom, least_headroom, magnitude, pieces_in_use, rates
from opfstudy.grid.ranges import ends
from opfstudy.grid.solution import Point

TOLERANCE = 1e-6
"""The largest violation that passes, in per unit, in radians, or as a share of an emission limit."""


class Violation(NamedTuple):
    size: float
    where: str

    @property
    def passes(self) -> bool:
        return self.size <= TOLERANCE


Excess = tuple[str, Sequence[object], Array]
"""A kind of limit, the elements it applies to, and how far each is past it, by period and element."""


def check(problem: Problem, point: Point) -> Violation:
    """The worst violation at a point. A value that is not a number violates without bound."""
    worst = Violation(0.0, "")
    for limit, elements, excess in excesses(problem, point):
        if excess.size and excess.max() > worst.size:
            period, element = divmod(int(excess.argmax()), len(elements))
            when = f" in period {period + 1}" if len(excess) > 1 else ""
            worst = Violation(float(excess.max()), f"the {limit} of {elements[element]}{when}")
    return worst


def excesses(problem: Problem, point: Point) -> list[Excess]:
    """Every limit. Where the problem has one period, the point's rows may be rival points for it."""
    parts = (_balances, _loads, _units, _quantities) + (_buses, _branches, _steps) * (
        problem.network.formulation != "balance"
    )
    with np.errstate(all="ignore"):
        found = [each for part in parts for each in part(problem, point)]
    return [(limit, elements, np.where(np.isnan(excess), np.inf, excess)) for limit, elements, excess in found]


def _outside(values: Array, limits: Array) -> Array:
    return np.maximum(limits[0] - values, values - limits[1])


def _balances(problem: Problem, point: Point) -> Iterator[Excess]:
    network = problem.network
    surplus, nodes = mismatch(network, point), ["the system"] if network.formulation == "balance" else network.buses
    yield "active power balance", nodes, abs(surplus.real)
    yield "reactive power balance", nodes, abs(surplus.imag)


def _buses(problem: Problem, point: Point) -> Iterator[Excess]:
    network, buses = problem.network, problem.network.buses
    yield "voltage limit", buses, _outside(point.vm, network.limits["vm"])
    yield "shunt range", buses, _outside(point.susceptance, network.limits["susceptance"])
    held = references(network)
    yield "reference angle", [buses[i] for i in held], abs(point.va[:, list(held)] - list(held.values()))


def _loads(problem: Problem, point: Point) -> Iterator[Excess]:
    buses, load = problem.network.buses, problem.network.demand + point.added_load
    for part in ("added_p", "added_q"):
        yield "load", buses, _outside(getattr(point, part), problem.limits[part])
    if problem.growth:
        yield "power factor limit", buses, (abs(load.imag) - problem.reactive_ratios * load.real) * (load.real > 0)
    if problem.shedding:
        yield "load", buses, -point.added_p - problem.network.demand.real.clip(0)
        yield "power factor", buses, abs(point.added_q - problem.load_ratios * point.added_p)


def _units(problem: Problem, point: Point) -> Iterator[Excess]:
    network, units = problem.network, problem.network.generators
    yield "active limit", units, _outside(point.p, network.limits["p"])
    yield "reactive limit", units, _outside(point.q, network.limits["q"])
    schedules = point.p.reshape(-1, network.periods, len(units))
    initial = np.array([np.nan if unit.initial is None else unit.initial for unit in units])
    before = np.where(np.isnan(initial), schedules[:, :1], initial)
    steps = np.diff(schedules, axis=1, prepend=before).reshape(point.p.shape)
    yield "ramp limit", units, _outside(steps, ends(unit.ramp for unit in units) * network.period_hours)
    yield "reserve", [each.name for each in network.spinning], least_headroom(network) - headroom(network, point)
    for g, (unit, i) in enumerate(zip(units, network.unit_buses, strict=True)):
        if unit.in_pieces:
            limits = ends(piece.p for piece in pieces_in_use(network, point, g))
            yield "operating zones", [unit], _outside(point.p[:, g], limits)[:, None]
        for a, b, c in unit.pq_lines:
            yield "capability curve", [unit], a * point.p[:, [g]] + b * point.q[:, [g]] - c
        if unit.q_per_p is not None:
            yield "power factor", [unit], abs(point.q[:, [g]] - unit.q_per_p * point.p[:, [g]])
        if unit.capability:
            excess = unit.capability.excess(point.p[:, g], point.q[:, g], point.vm[:, i], unit.q.low)
            yield "capability curve", [unit], excess[:, None]


def _branches(problem: Problem, point: Point) -> Iterator[Excess]:
    network, branches = problem.network, problem.network.branches
    power, current = branch_flows(network, point)
    for end in (0, 1):
        yield "MVA limit", branches, abs(power[end]) - [branch.max_apparent for branch in branches]
        yield "MW limit", branches, abs(power[end].real) - [branch.max_active for branch in branches]
        yield "current limit", branches, abs(current[end]) - [branch.max_current[end] for branch in branches]
    yield "loss limit", branches, power.real.sum(axis=0) - [branch.max_loss for branch in branches]
    across = point.va[:, network.from_buses] - point.va[:, network.to_buses]
    yield "angle limit", branches, _outside(across, ends(branch.angle for branch in branches))
    yield "tap range", branches, _outside(point.ratio, network.limits["ratio"])
    yield "phase shift range", branches, _outside(point.shift, network.limits["shift"])


def _steps(problem: Problem, point: Point) -> Iterator[Excess]:
    network = problem.network
    for name, stepped in network.steps.items():
        for i, steps in stepped.items():
            values, element = (
                getattr(point, name)[:, [i]],
                (network.buses if name == "susceptance" else network.branches)[i],
            )
            yield "steps", [element], abs(values - steps.nearest(values))


def _quantities(problem: Problem, point: Point) -> Iterator[Excess]:
    network = problem.network
    most = cap_limits(network)
    yield "emission limit", network.caps, (cap_rates(network, point) - most) / magnitude(most)
    for name, budget in problem.budgets.items():
        if budget.most < np.inf:
            by_period = rates(network, point, name).sum(axis=1).reshape(-1, network.periods)
            totals = by_period.sum(axis=1, keepdims=True) * network.period_hours
            yield "budget", [name], (totals - budget.most) / magnitude(budget.size)
