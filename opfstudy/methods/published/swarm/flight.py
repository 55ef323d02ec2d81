"""One trial: a swarm from its random start to its last iteration."""

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.point import Point
from opfstudy.methods.base import SwarmSettings
from opfstudy.methods.published.swarm.space import Scored, Space


class Flight:
    """One PSO run.

    A position beats another if it violates less or, with no violation in either, if its objective is lower. So a swarm
    with no feasible particle first flies towards feasibility, and needs no penalty factor.
    """

    def __init__(self, space: Space, settings: SwarmSettings, seed: tuple[int, int], known: list[Point]) -> None:
        self._space, self._settings, self._random = space, settings, np.random.default_rng(seed)
        width = space.high - space.low
        self._max_velocity = np.minimum(width, settings.max_velocity_pu or width / 2)
        positions = space.drawn(settings.particles, self._random)
        for row, point in zip(positions, known, strict=False):
            row[:] = space.positions(point)[0]
        self._personal_bests = space.scored(positions)
        self._x = self._personal_bests.positions.copy()
        self._v = self._random.uniform(-self._max_velocity, self._max_velocity, self._x.shape)
        self.history = [self.objective]

    def step(self) -> None:
        """v = w v + c1 r1 (own best - x) + c2 r2 (swarm's best - x) (AlRashidi 2007, equations 3.3-3.5)."""
        space, settings, own = self._space, self._settings, self._personal_bests.positions
        inertia = np.interp(len(self.history), (0, settings.iterations), settings.inertia)
        (c1, c2), (r1, r2) = settings.acceleration, self._random.random((2, *own.shape))
        v = inertia * self._v + c1 * r1 * (own - self._x) + c2 * r2 * (own[self._global_best] - self._x)
        self._v = v.clip(-self._max_velocity, self._max_velocity)
        x = self._x + self._v
        inside = x.clip(space.low, space.high)
        if settings.at_limits == "restore":
            inside = np.where((inside == x).all(axis=1, keepdims=True), x, own)
        elif settings.at_limits == "restore-each":
            inside = np.where(inside == x, x, own)
        scored = space.scored(inside, self._personal_bests.points)
        self._update_bests(scored)
        self._x = scored.positions
        if settings.at_limits == "restore":
            strayed = (scored.violation > 0) & (self._personal_bests.violation == 0)
            self._x[strayed] = own[strayed]
        self.history.append(self.objective)

    def _update_bests(self, new: Scored) -> None:
        old = self._personal_bests
        better = np.where(new.violation == old.violation, new.objective < old.objective, new.violation < old.violation)
        for kept, fresh in zip(_arrays(old), _arrays(new), strict=True):
            kept[better] = fresh[better]

    @property
    def _global_best(self) -> int:
        return int(np.lexsort((self._personal_bests.objective, self._personal_bests.violation))[0])

    @property
    def objective(self) -> float:
        """Of the best position, or NaN while that is infeasible."""
        leader = self._global_best
        return np.nan if self._personal_bests.violation[leader] else float(self._personal_bests.objective[leader])

    @property
    def point(self) -> Point:
        return self._personal_bests.points.rows([self._global_best])


def _arrays(scored: Scored) -> list[Array]:
    return [scored.positions, scored.objective, scored.violation, *scored.points.variables.values()]
