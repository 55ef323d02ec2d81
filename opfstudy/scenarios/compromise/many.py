"""The Pareto front of three or four objectives, by the augmented epsilon-constraint method (Mavrotas 2009).

The limits do not lie on a grid, most of which would miss the front. Each set of limits is the midpoint of two points of
the front that are known, and the emptiest places come first. Where midpoints bring nothing new, as among discrete
choices, the limits go just below the corners of what the known points dominate.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import progress
from opfstudy.scenarios.compromise.front import Tradeoff

AUGMENTATION = 1e-4  # the weight of the other objectives, which keeps a point from being weakly dominated
APART = 1e-3  # of each objective's range: points that are nearer to each other are one
NO_WORSE = 1e-6  # of that range
MOST_IN_A_ROUND = 48  # it does not depend on the workers, so neither does the front
NEIGHBOURS = 8
MOST_MISSES = 3  # solves that bring no new point, for each point that is asked for


class _Known(NamedTuple):
    solution: Solution
    shares: Array  # each objective, from 0 at its least to 1 at its worst among the extremes
    traded: frozenset[int]  # the objectives that count here. Where not all do, it is on the front's rim.


class _EpsilonLimits(NamedTuple):
    """Minimise the leading objective, with each other that is traded at most at its limit."""

    leading: int
    limits: Array
    traded: frozenset[int]
    start: Point | None


class ManyObjectives:
    def __init__(self, tradeoff: Tradeoff, extremes: dict[str, Point]) -> None:
        self._tradeoff, self._extremes = tradeoff, [extremes[name] for name in tradeoff.names]
        payoffs = np.array([self._totals(point) for point in self._extremes])
        self._least, span, size = payoffs.min(axis=0), np.ptp(payoffs, axis=0), abs(payoffs).max(axis=0)
        self._ranges = np.where(span > 1e-6 * size, span, np.where(size > 0, size, 1.0))
        self._known: list[_Known] = []
        self._tried: set[bytes] = set()

    def front(self, most: int) -> list[Solution]:
        """At most so many points, in rising order of the leading objective. A front may have fewer."""
        free = np.full(len(self._extremes), np.inf)
        targets = [_EpsilonLimits(n, free, frozenset([n]), point) for n, point in enumerate(self._extremes)]
        solves = 0
        while targets and solves < (1 + MOST_MISSES) * most:
            progress.info("front, %d of %d points", len(self._known), most)
            chains = [([self._problem(each)], each.start) for each in targets]
            for target, (solution,) in zip(targets, self._tradeoff.solve_apart(chains), strict=True):
                self._offer(solution, target.traded)
            solves, count = solves + len(targets), min(most - len(self._known), MOST_IN_A_ROUND, len(self._known))
            targets = (self._midpoints(count) or self._corners(count)) if count > 0 else []
        leading = self._tradeoff.names.index(self._tradeoff.leading)
        solutions = [each.solution for each in sorted(self._known[:most], key=lambda each: each.shares[leading])]
        # A bound would be of the scaled sum that was minimised, which no table shows.
        return [
            replace(each, stats={key: own for key, own in each.stats.items() if key != "bound"}) for each in solutions
        ]

    def _totals(self, point: Point) -> Array:
        totals = self._tradeoff.totals(point)
        return np.array([totals[name] for name in self._tradeoff.names])

    def _problem(self, target: _EpsilonLimits) -> Problem:
        names, limits = self._tradeoff.names, self._least + self._ranges * target.limits
        weights = np.where(np.arange(len(names)) == target.leading, 1.0, AUGMENTATION) / self._ranges
        budgets = {names[n]: float(limits[n]) for n in target.traded - {target.leading}}
        return self._tradeoff.problem(dict(zip(names, weights.tolist(), strict=True)), budgets)

    def _offer(self, solution: Solution, traded: frozenset[int]) -> None:
        """Keep it unless a known point dominates it or is as good as the same, and drop those that it dominates."""
        if solution.point is None:
            return
        shares = (self._totals(solution.point) - self._least) / self._ranges
        others = [each for each in self._known if not _dominates(shares, each.shares)]
        if not any(
            (each.shares <= shares + NO_WORSE).all() or abs(each.shares - shares).max() < APART for each in others
        ):
            self._known = [*others, _Known(solution, shares, traded)]

    def _midpoints(self, count: int) -> list[_EpsilonLimits]:
        """Those that are farthest from the known points and from each other."""
        from scipy.spatial import KDTree  # slow to import

        shares = np.array([each.shares for each in self._known])
        pairs = [pair for pair in sorted(set(self._neighbours(shares))) if _key(*shares[list(pair)]) not in self._tried]
        if not pairs:
            return []
        middles = shares[np.array(pairs)].mean(axis=1)
        room, targets = KDTree(shares).query(middles)[0], list[_EpsilonLimits]()
        enough = max(room.max() / 2, APART)  # a smaller gap waits until the new points are known
        while len(targets) < count and room[n := int(room.argmax())] > enough:
            one, other = (self._known[each] for each in pairs[n])
            self._tried.add(_key(one.shares, other.shares))
            traded = one.traded | other.traded
            # The answer lies below the midpoint in the leading objective, so that should point across the front.
            leading = min(sorted(traded), key=lambda each: abs(one.shares[each] - other.shares[each]))
            targets.append(_EpsilonLimits(leading, middles[n], traded, one.solution.point))
            room = np.minimum(room, np.linalg.norm(middles - middles[n], axis=1))
        return targets

    def _neighbours(self, shares: Array) -> Iterator[tuple[int, int]]:
        """Pairs of near points, over the whole front and within each face of its rim."""
        from scipy.spatial import KDTree  # slow to import

        objectives = range(shares.shape[1])
        for face in (set(each) for size in objectives[1:] for each in combinations(objectives, size + 1)):
            members = [n for n, each in enumerate(self._known) if each.traded <= face]
            if len(members) > 1:
                _, near = KDTree(shares[members]).query(shares[members], k=min(len(members), NEIGHBOURS + 1))
                yield from ((members[a], members[b]) for a, own in enumerate(near.tolist()) for b in own if a < b)

    def _corners(self, count: int) -> list[_EpsilonLimits]:
        """Any point that is still unknown lies below one of these corners (Klamroth, Lacour and Vanderpooten 2015)."""
        objectives, targets = frozenset(range(len(self._extremes))), list[_EpsilonLimits]()
        corners = np.full((1, len(objectives)), np.inf)
        for known in self._known:
            is_cut = np.asarray((known.shares < corners).all(axis=1))
            lowered = [np.where(np.arange(len(objectives)) == n, known.shares, corners[is_cut]) for n in objectives]
            corners = np.unique(np.vstack([corners[~is_cut], *lowered]), axis=0)
            corners = corners[(corners[:, None] <= corners).all(axis=2).sum(axis=1) == 1]
        corners = corners[corners.min(axis=1) > APART]
        for corner in sorted(corners, key=lambda corner: -corner.clip(max=2).prod()):
            if len(targets) < count and _key(corner) not in self._tried:
                self._tried.add(_key(corner))
                targets.append(_EpsilonLimits(int(corner.argmax()), corner - APART, objectives, start=None))
        return targets


def _dominates(one: Array, other: Array) -> bool:
    return bool((one <= other + NO_WORSE).all() and (one < other - APART).any())


def _key(*shares: Array) -> bytes:
    return np.array(shares).tobytes()
