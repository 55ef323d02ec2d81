"""Why a problem has no solution."""

from dataclasses import replace

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.grid.check import TOLERANCE, check
from opfstudy.grid.flows import mismatch
from opfstudy.grid.islands import islands
from opfstudy.grid.network import Network
from opfstudy.grid.obstacles import Obstacle, obstacles
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.base import progress
from opfstudy.methods.starts import starting_points
from opfstudy.model.build import build
from opfstudy.model.points import read_point, write_point
from opfstudy.model.softening import SHORTAGE, soften
from opfstudy.solvers.registry import bind

NO_UNITS = "No unit that can generate is left."
MOST_NAMED = 3
IGNORED, RULES = 1e-7, 0.01  # so little that a rule always gives way before the network does


def diagnosed(solution: Solution, seconds: float) -> Solution:
    """The solution with what stands in its way, in its message and as obstacles."""
    problem, network = solution.problem, solution.problem.network
    if found := capacity_lacking(problem):
        return _blamed(solution, found, "No dispatch can meet the demand")
    if problem.choice:
        return solution
    if seconds <= 0:
        return replace(solution, message=f"{solution.message} That does not say whether the case is feasible.")
    progress.info("looking for the reason")
    released = replace(network, generators=tuple(replace(unit, held_voltage=None) for unit in network.generators))
    plain = replace(problem, network=_continuous(released), objective={}, pulls={})
    if (nearest := _nearest(plain, seconds)) is None:
        return replace(solution, message=f"{solution.message} A solve with softened limits found no reason either.")
    linear = network.formulation != "ac" and not network.loss_formula
    point, found = nearest
    if found:
        return _blamed(solution, found, "The limits cannot all hold" if linear else "No feasible point was found")
    if found := _held_voltages(replace(plain, network=_continuous(network)), point, seconds):
        return _blamed(solution, found, "No feasible point was found")
    if network.discrete:
        said = "Without its zones and steps the case is feasible"
        said += ", so they stand in the way." if solution.status == "infeasible" else "."
        return replace(solution, message=f"{solution.message} {said}")
    said = "The case is feasible: a solve with softened limits found a point that breaks none."
    return replace(solution, status="failed", message=f"{solution.message} {said}")


def _blamed(solution: Solution, found: list[Obstacle], verdict: str) -> Solution:
    named = "; ".join(each.text for each in found[:MOST_NAMED])
    more = f"; and {len(found) - MOST_NAMED} more" * (len(found) > MOST_NAMED)
    local = " That is the nearest miss of a local solver, and no proof." * verdict.startswith("No feasible")
    return replace(solution, status="infeasible", message=f"{verdict}: {named}{more}.{local}", obstacles=found)


def capacity_lacking(problem: Problem) -> list[Obstacle]:
    """Each island's demand against its units. This needs no solver, as long as no branch makes power."""
    network = problem.network
    passive = all(b.impedance.real >= 0 and min(c.real for c in b.charging) >= 0 for b in network.branches)
    if (
        problem.shedding
        or problem.choice
        or network.loss_formula
        or not passive
        or any(b.shunt.real < 0 for b in network.buses)
    ):
        return []
    island = islands(network) * (network.formulation != "balance")
    most, found = np.array([unit.most_output for unit in network.generators]), []
    for n in range(island.max() + 1):
        capacity = most[island[network.unit_buses] == n].sum()
        numbers = [number for i in np.flatnonzero(island == n) for number in network.buses[i].numbers]
        where = f"the island of bus {enumerated(numbers, most=4)}" if island.max() else "the system"
        lack = network.net_demand.real[:, island == n].sum(axis=1) - capacity
        found += [
            _lacking(network, t, lack[t], "demand exceeds", where) for t in np.flatnonzero(lack > TOLERANCE).tolist()
        ]
    return sorted(found, key=lambda each: -each.size)


def _short_of_losses(network: Network, point: Point) -> list[Obstacle]:
    """The periods in which every unit gives its most, and power is still lacking."""
    lack = -mismatch(network, point).real.sum(axis=1)
    spent = (point.p > network.limits["p"][1] - 1e-4).all(axis=1) & (lack > TOLERANCE)
    return [
        _lacking(network, t, lack[t], "demand and losses exceed", "the system") for t in np.flatnonzero(spent).tolist()
    ]


def _lacking(network: Network, t: int, lack: float, what: str, where: str) -> Obstacle:
    mw = float(lack * network.base_mva)
    text = f"{what} capacity by {mw:.5g} MW" + f" in {where}" * (where != "the system")
    return Obstacle(t + 1, "capacity", where, mw, "MW", text + f" in period {t + 1}" * (network.periods > 1), lack)


def _continuous(network: Network) -> Network:
    if not network.discrete:
        return network
    return replace(
        network,
        generators=tuple(
            replace(unit, zones=(), fuels=(), cost=None, emissions=unit.pieces[0].emissions)
            for unit in network.generators
        ),
        buses=tuple(replace(bus, susceptance_step=0.0) for bus in network.buses),
        branches=tuple(replace(branch, ratio_step=0.0, shift_step=0.0) for branch in network.branches),
    )


def _nearest(problem: Problem, seconds: float) -> tuple[Point, list[Obstacle]] | None:
    """The least weighted violation: first of the network alone and then, if that is none, of the rules."""
    model = build(replace(problem, shortage_price=SHORTAGE))
    soften(model)
    solver, starts = bind("ipopt", model, {"tol": 1e-9}), starting_points(problem, 0)
    network = problem.network
    unruled = replace(problem, budgets={}, network=network.without_rules())

    def solved(rules: float, *tries: Point) -> Point | None:
        model.soft.rules = rules
        for start in tries:
            write_point(model, start)
            if solver.solve(seconds).ending == "optimal":
                return read_point(model, start)
        return None

    point = solved(IGNORED, next(starts), next(starts))
    if point and (found := obstacles(unruled, point)):
        return point, _short_of_losses(network, point) or found
    if point and not check(problem, point).passes:
        point = solved(RULES, point)
    return (point, obstacles(problem, point)) if point else None


def _held_voltages(problem: Problem, free: Point, seconds: float) -> list[Obstacle]:
    """With the voltages free the problem is feasible. They are to blame if it is not with them held."""
    network = problem.network
    units = zip(network.generators, network.unit_buses, strict=True)
    held = [(unit, i, unit.held_voltage) for unit, i in units if unit.held_voltage]
    if not held or (nearest := _nearest(problem, seconds)) is None or not nearest[1]:
        return []
    found = []
    for unit, i, voltage in held:
        change = float(abs(free.vm[:, i] - voltage).max())
        text = f"the voltage of {unit} is fixed at {voltage:g} pu; mark it controllable, or give it 'vm_pu: free'"
        found.append(Obstacle(1, "held voltage", str(unit), change, "pu", text, change))
    return sorted(found, key=lambda each: -each.size) + nearest[1]
