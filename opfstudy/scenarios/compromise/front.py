"""The Pareto front between objectives, by the epsilon-constraint method."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from math import inf

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.running import running
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import budgeted_rates, objective_value, segments_in_use
from opfstudy.methods.base import progress, with_time_limit
from opfstudy.model.terms.budgets.data import Budget, Budgets
from opfstudy.scenarios.base import Work
from opfstudy.scenarios.compromise.chains import LONGEST_CHAIN, Chain, solve_chain, solve_chain_on_a_worker

ROOM = 1e-8
"""A budget is eased by this share of its size, since one at the least possible leaves the solver no interior."""


DOMINANCE_STEP, DOMINANCE_TOLERANCE, MOST_REPLACEMENTS = 1e-3, 1e-7, 5
"""A point dominates if it gains this share of the front in one objective, and loses at most this share of the other."""


class Tradeoff:
    """Problems over the same objectives. They differ only in numbers, so the model is compiled once."""

    def __init__(self, network: Network, names: list[str], work: Work) -> None:
        self.network, self.names, self._method, self._spread = network, names, work.method, work.spread
        self.leading = "cost" if "cost" in names else names[0]
        self.others = [name for name in names if name != self.leading]
        self._sizes = dict.fromkeys(names, 0.0)  # the largest total seen
        self._known: list[tuple[Solution, dict[str, float]]] = []  # with their totals, if the network has choices

    def solve(
        self, weights: Mapping[str, float | Array], start: Point | None = None, budgets: Mapping[str, float] = {}
    ) -> Solution:
        return self._solved(self.problem(weights, budgets), start)

    def problem(self, weights: Mapping[str, float | Array], budgets: Mapping[str, float]) -> Problem:
        objective = {name: weights.get(name, 0.0) for name in self.names}
        eased = {name: Budget(budgets.get(name, inf) + ROOM * size, size) for name, size in self._sizes.items()}
        return Problem(self.network.with_feature(Budgets(eased)), objective)

    def _solved(self, problem: Problem, start: Point | None) -> Solution:
        return self._noted(self._method.solve(problem, self._best_known(problem) or start))

    def _noted(self, solution: Solution) -> Solution:
        totals = self.totals(solution.point) if solution.point else {}
        if solution.point and self.network.has_choices:
            self._known.append((solution, totals))
        for name, value in totals.items():
            self._sizes[name] = max(self._sizes[name], abs(value))
        return solution

    def solve_apart(self, chains: list[Chain]) -> list[list[Solution]]:
        """Solve chains that do not depend on each other, on the workers if there are any. A swarm keeps its own."""
        chains = [(problems, self._best_known(problems[0]) or start) for problems, start in chains]
        settings = self._method.settings
        if self._spread is map or settings.traits.is_random:
            solved: Iterable[list[Solution]] = map(partial(solve_chain, self._method), chains)
        else:
            solved = self._spread(partial(solve_chain_on_a_worker, replace(settings, spread=map)), chains)
        return [list(map(self._noted, solutions)) for solutions in solved]

    def _best_known(self, problem: Problem) -> Point | None:
        """The best point so far that keeps its budgets. A search takes it as its first incumbent."""
        budgets = Budgets.of(problem.network).by_quantity
        within = (each for each, totals in self._known if all(totals[name] <= budgets[name].most for name in totals))
        points = [each.point for each in within if each.point]
        return min(points, key=lambda point: objective_value(problem, point), default=None)

    def totals(self, point: Point) -> dict[str, float]:
        by_period = {name: budgeted_rates(self.network, point, name) for name in (self.leading, *self.others)}
        return {name: float(own.sum() * self.network.period_hours) for name, own in by_period.items()}

    def least(self, name: str, point: Point) -> Solution:
        """The least of one objective that leaves no other worse than at this point."""
        budgets = {other: value for other, value in self.totals(point).items() if other != name}
        return self.solve({name: 1.0}, point, budgets)

    def front(self, extremes: dict[str, Point], points: int, by_length: bool) -> list[Solution]:
        """The Pareto front, from the least of the leading objective to the least of the other.

        Each end is solved again for the opposite objective, since an extreme may be only weakly Pareto optimal.
        """
        (other,) = self.others
        span = self.totals(extremes[self.leading])[other] - self.totals(extremes[other])[other]
        searched = [each for each, _ in self._known if each.point is extremes[self.leading]]
        first = (
            self._undominated(searched[0], span, spent=0.0) if searched else self.least(other, extremes[self.leading])
        )
        loose, tight = (self.totals(end)[other] for end in (first.point or extremes[self.leading], extremes[other]))

        def swept(steps: Array) -> list[Solution]:
            if len(steps) > LONGEST_CHAIN and not self.network.has_choices:
                budgets = [{other: tight + max(loose - tight, 0) * step} for step in steps[1:]]
                problems = [self.problem({self.leading: 1.0}, budget) for budget in budgets]
                chains = [
                    (problems[n : n + LONGEST_CHAIN], first.point) for n in range(0, len(problems), LONGEST_CHAIN)
                ]
                return [first, *(each for chain in self.solve_apart(chains) for each in chain)]
            solutions = [first]
            for step in steps[1:]:
                progress.info("front, point %d of %d", len(solutions) + 1, points)
                budget = {other: tight + max(loose - tight, 0) * step}
                solution = self.solve({self.leading: 1.0}, solutions[-1].point, budget)
                if searched and step > 0 and self._may_be_dominated(solution, budget, span):
                    solution = self._undominated(solution, span, solution.solve_seconds)
                solutions.append(solution)
            return solutions

        steps = np.linspace(1, 0, points)
        if by_length:
            # A front falls like a square root into its end, so a survey in squared steps follows it well.
            survey = [each.point for each in swept(steps**2) if each.point]
            if len(survey) == points:
                walked = np.append(0, np.cumsum(np.hypot(*np.diff(self.shares(survey), axis=0).T)))
                steps = np.interp(np.linspace(0, walked[-1], points), walked, steps) ** 2
        return swept(steps)

    def _undominated(self, solution: Solution, span: float, spent: float) -> Solution:
        """Replace a weakly dominated point.

        Among discrete choices, another may be as good in the leading objective, and better in the other. On curves, the
        search for the least of the other under a budget that only just holds is slow. So the leading objective is
        minimised again under a slightly tighter budget, for as long as that costs nothing.
        """
        (other,), settings = self.others, self._method.settings
        is_linear = self._curved_units == 0
        for _ in range(MOST_REPLACEMENTS if span > 0 else 0):
            if solution.point is None or spent >= settings.search_seconds:
                break
            totals, method = self.totals(solution.point), with_time_limit(self._method, settings.search_seconds - spent)
            try:
                tighter = {other: totals[other] - DOMINANCE_STEP * span}
                rival = (
                    self.least(other, solution.point) if is_linear else self.solve({self.leading: 1.0}, None, tighter)
                )
            finally:
                method.settings = settings
            spent, rival_totals = spent + rival.solve_seconds, self.totals(rival.point) if rival.point else totals
            is_no_worse = (
                rival_totals[self.leading] <= totals[self.leading] + DOMINANCE_TOLERANCE * self._sizes[self.leading]
            )
            if not (is_no_worse and rival_totals[other] < totals[other] - DOMINANCE_STEP * span / 2):
                break
            prices = solution.prices if is_linear else rival.prices
            solution = replace(solution, point=rival.point, violation=rival.violation, prices=prices)
        return replace(solution, solve_seconds=spent)

    @cached_property
    def _curved_units(self) -> int:
        """How many have a curve of the leading objective that is not made of straight lines."""
        curves = self.network.unit_curves
        has_valves = (any(each.smooth(self.leading).kinked for each in own.segments) for own in curves)
        return sum(
            valves or not own.is_polynomial(self.leading, 1) for own, valves in zip(curves, has_valves, strict=True)
        )

    def _may_be_dominated(self, solution: Solution, budget: Mapping[str, float], span: float) -> bool:
        """Whether a point may be dominated. On curves, a binding budget has a price, so less would cost more."""
        totals = self.totals(solution.point) if solution.point else {}
        is_slack = any(totals.get(name, most) < most - DOMINANCE_STEP * span for name, most in budget.items())
        return is_slack or len(self.network.generators) - self._curved_units > 1

    def pieces(self, solutions: list[Solution]) -> list[int]:
        """For each point of a front of two objectives, the number of its piece. Between pieces the front has a gap.

        A piece ends where the discrete choices change, or where a point stays short of its budget.
        """
        (other,), numbers, choices = self.others, [0], None
        totals = [self.totals(each.point)[other] for each in solutions if each.point]
        for solution in solutions:
            point, before = solution.point, choices
            choices = _choices(self.network, point) if point else None
            most = Budgets.of(solution.problem.network).by_quantity[other].most
            is_short = point is not None and self.totals(point)[other] < most - DOMINANCE_STEP * np.ptp(totals) < inf
            numbers.append(numbers[-1] + bool(choices is None or choices != before or is_short))
        return numbers[1:]

    def shares(self, points: list[Point]) -> Array:
        """Each objective from 0 at its best among these points to 1 at its worst, by point and objective."""
        totals = np.array([list(self.totals(point).values()) for point in points])
        span = np.ptp(totals, axis=0)
        return (totals - totals.min(axis=0)) / np.where(span > 1e-6 * abs(totals).max(axis=0), span, inf)


def _choices(network: Network, point: Point) -> bytes:
    """Which units are on, and on which segments."""
    segments = [segments_in_use(network, point, g) for g in np.flatnonzero(network.has_segments).tolist()]
    return (running(network, point) > 0.5).tobytes() + np.array(segments).tobytes()
