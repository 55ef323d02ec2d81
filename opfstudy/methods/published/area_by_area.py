"""Each area solves its own problem, and only border values pass between them.

This is the alternating direction method of multipliers (ADMM) on the values at the dummy buses. Anderson
acceleration works on those same values, and cuts the number of rounds several times.
"""

import time

import numpy as np

from opfstudy.grid.check import check
from opfstudy.grid.curves import Array
from opfstudy.grid.point import Point, Prices
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import QUANTITIES
from opfstudy.grid.solution import Solution, Status
from opfstudy.grid.totals import average_objective, has_concave_curves, objective_value
from opfstudy.methods.base import Settings, progress
from opfstudy.methods.continuous.direct import Direct
from opfstudy.methods.continuous.starts import flat_start
from opfstudy.methods.published.subnetworks import BORDER, Subnetwork, joined, split
from opfstudy.model.terms.proximal.data import ProximalTerm, ProximalTerms

PENALTY = 1.0  # times the average objective per unit of demand
STIFFNESS = 10.0  # the power that one per unit of voltage or angle is taken to drive into an area
OPTIMAL_PRECISION = 1e-4  # borders that still move by more show no optimum
ANDERSON_DEPTH = 20  # past steps that Anderson acceleration uses


class AreaByArea:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1) -> Solution:
        began = time.perf_counter()
        network, settings = problem.network, self.settings
        flat = flat_start(problem)
        areas = _Areas(problem, flat, settings.continuous())
        accelerator = _Anderson()
        history: list[dict[str, float]] = []
        state = areas.first_state(start or flat)
        while True:
            following = areas.exchange(state)
            for area, own in zip(areas.subnetworks, areas.solutions, strict=True):
                if not own.point:
                    message = f"Area {area.name}, in round {len(history) + 1}: {own.message}"
                    return Solution(problem, own.status, message, history=history, unbounded=own.unbounded)
            point = joined(flat, areas.subnetworks, [each.point for each in areas.solutions if each.point], network)
            value = objective_value(problem, point)
            history.append({"round": len(history) + 1, "objective": value, **areas.residuals})
            error = max(areas.residuals.values())
            progress.info("round %d, borders differ by %.1e", len(history), error)
            late = time.perf_counter() - began > settings.time_limit
            if error <= settings.precision or late or len(history) >= settings.max_rounds:
                break
            state = accelerator.step(state, following)

        violation = check(problem, point)
        status: Status = "optimal" if violation.passes else "approximate"
        message = f"The borders agree to {error:.1e} after {len(history)} rounds, and each area passes its own check"
        areas_optimal = all(each.status == "optimal" for each in areas.solutions)
        if violation.passes and (not areas_optimal or error > OPTIMAL_PRECISION or has_concave_curves(problem)):
            status = "feasible"
        if error > settings.precision:
            limit = "the time limit" if late else f"max_rounds ({len(history)})"
            status, message = "failed", f"The borders still differ by {error:.1e} at {limit}"
        message += (
            "." if violation.passes else f"; as one network, it misses {violation.where} by {violation.size:.1e} pu."
        )
        solved = status != "failed"
        return Solution(
            problem,
            status,
            message,
            point=point if solved else None,
            violation=violation.size,
            prices=areas.prices() if solved else None,
            build_seconds=areas.build_seconds,
            solve_seconds=time.perf_counter() - began - areas.build_seconds,
            stats={"rounds": len(history)},
            history=history,
        )


class _Areas:
    """One round of ADMM, as a map of its state: the consensus border values, and their scaled multipliers."""

    def __init__(self, problem: Problem, flat: Point, settings: Settings) -> None:
        network = problem.network
        self.problem, self.subnetworks = problem, split(network)
        self.methods = [Direct(settings) for _ in self.subnetworks]
        self.solutions: list[Solution] = []
        self.build_seconds = 0.0
        self.penalty = PENALTY * average_objective(problem, flat)
        self.scales = np.array([STIFFNESS, STIFFNESS, 1, 1])[:, None, None]
        admittances = [1 / abs(network.branches[k].impedance) for k in network.ties]
        ones = np.ones(len(admittances))
        self.as_power = np.array([admittances, admittances, ones, ones])[:, None]

    def first_state(self, start: Point) -> Array:
        network = self.problem.network
        far = network.to_buses[network.ties]
        consensus = np.array([start.vm[:, far], start.va[:, far], *np.zeros((2, network.periods, len(far)))])
        return np.array([consensus * self.scales, np.zeros_like(consensus)])

    def exchange(self, state: Array) -> Array:
        consensus, multipliers = state / self.scales
        starts = [each.point for each in self.solutions] or [None] * len(self.subnetworks)
        self.solutions = [
            method.solve(self._subproblem(area, consensus, multipliers), start)
            for area, method, start in zip(self.subnetworks, self.methods, starts, strict=True)
        ]
        self.build_seconds += sum(each.build_seconds for each in self.solutions)
        mean, half_gap = np.zeros_like(consensus), np.zeros_like(consensus)
        for area, solution in zip(self.subnetworks, self.solutions, strict=True):
            if solution.point:
                values = area.border(solution.point)
                mean[:, :, area.ties] += values / 2
                half_gap[:, :, area.ties] += area.sides * values / 2
        self.residuals = {
            "disagreement": float(abs(2 * half_gap * self.as_power).max(initial=0)),
            "movement": float(abs((mean - consensus) * self.scales).max(initial=0)),
        }
        return np.array([mean, multipliers + half_gap]) * self.scales

    def _subproblem(self, area: Subnetwork, consensus: Array, multipliers: Array) -> Problem:
        """The area's own problem, with proximal terms at the consensus. The two sides' multipliers are opposite."""
        targets = (consensus[:, :, area.ties] - area.sides * multipliers[:, :, area.ties]) * area.signs
        weights = self.penalty * self.scales.ravel() ** 2
        terms = {name: ProximalTerm(area.dummies(name), weights[n], targets[n]) for n, name in enumerate(BORDER)}
        own = np.append(np.ones(len(area.generators)), np.zeros(len(area.ties)))  # dummy sources do not count
        of_the_network = {name for name, each in QUANTITIES.items() if not each.is_by_unit}
        objective = {name: w if name in of_the_network else w * own for name, w in self.problem.objective.items()}
        return Problem(area.network.with_feature(ProximalTerms(terms)), objective)

    def prices(self) -> Prices | None:
        buses = np.zeros_like(self.problem.network.demand)
        limits: dict[tuple[str, str], Array] = {}
        for area, solution in zip(self.subnetworks, self.solutions, strict=True):
            if solution.prices is None:
                return None
            buses[:, area.buses] = solution.prices.buses[:, : len(area.buses)]
            limits |= solution.prices.limits
        return Prices(buses, limits, branches=np.full((len(buses), len(self.problem.network.branches)), np.nan))


class _Anderson:
    """Extrapolates a fixed-point iteration from its last steps, and falls back when that makes things worse."""

    def __init__(self) -> None:
        self.images: list[Array] = []
        self.steps: list[Array] = []

    def step(self, state: Array, image: Array) -> Array:
        step = (image - state).ravel()
        if len(self.steps) > 1 and np.linalg.norm(step) > np.linalg.norm(self.steps[-1]):
            safe, self.images, self.steps = self.images[-1], [], []
            return safe
        self.images, self.steps = [*self.images[-ANDERSON_DEPTH:], image], [*self.steps[-ANDERSON_DEPTH:], step]
        if len(self.steps) == 1:
            return image
        changes, moves = np.diff(self.steps, axis=0), np.diff(self.images, axis=0)
        damping = 1e-8 * ((changes**2).sum() + (moves**2).sum()) * np.eye(len(changes))
        mix = np.linalg.lstsq(changes @ changes.T + damping, changes @ step)[0]
        return image - np.tensordot(mix, moves, 1)
