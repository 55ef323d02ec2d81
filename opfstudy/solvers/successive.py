"""Nonlinear models by linear programs: one tangent, or one after another inside a trust region."""

import time
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any, NamedTuple

import casadi as ca
import numpy as np
from pyomo.core import ConcreteModel

from opfstudy.solvers.base import Ending, Options, Outcome, forget_duals
from opfstudy.solvers.compiled import Compiled, with_no_objective
from opfstudy.solvers.tangent import Array, Blocks, Tangent
from opfstudy.solvers.unbounded import settled

FEASIBLE = 1e-7  # the largest miss of any row
FARTHEST = 0.2  # and the largest that a step may cause
STATIONARY = 1e-7  # the gain that a step still promises, as a share of the objective
FIRST_RADIUS, SECOND_RADIUS, WIDEST = 0.1, 1e-3, 1.0
STRIDE, LEAP_MISS = 12, 1e-2  # the steps between two leaps, and how far a leap may miss a row
GROW, SHRINK = 1.5, 0.7
LANDING = 20  # the last LPs before the limit halve the region, to end on a feasible point
FIRST_PRICE, HIGHEST_PRICE = 3.0, 1e6  # of a miss, in the objective's steepest slope


class _End(NamedTuple):
    outcome: Outcome
    x: Array
    f: float
    duals: Array


class SingleLp:
    """One linear program at the variables' values, with no limit on the step."""

    def __init__(self, model: ConcreteModel, options: Options, blocks: Blocks | None = None) -> None:
        self._compiled = Compiled(model)
        self._tangent = Tangent(self._compiled, options, elastic=False, blocks=blocks)

    def solve(self, seconds: float = inf, memory: Any = None) -> Outcome:
        given = self._compiled.arguments()
        x = np.array([each.value or 0.0 for each in self._compiled.variables])  # it may lie outside the bounds
        _, g = self._tangent.values(x, given["p"])
        self._tangent.move_to(x, given["p"])
        found = self._tangent.solve(_ends(given, "g") - g, _ends(given, "x") - x, 0.0, seconds)
        if found.outcome.ending in ("infeasible", "unbounded"):
            return Outcome(found.outcome.ending, f"found its one LP {found.outcome.ending}")
        if found.outcome.ending != "optimal":
            return replace(found.outcome, objective=None)  # that of the LP, whose point is not in the model
        return _stored(
            self._compiled, given, _End(Outcome("optimal", "solved one LP", 1), x + found.step, 0.0, found.duals)
        )


class SuccessiveLp:
    """Tangents inside a trust region. Rows may be missed at a high price, so every LP has an answer.

    Each nonlinear variable has its own radius, which shrinks when its step turns round and grows while it presses on.
    That leads to an optimum that is no vertex. A step is taken back if the model's curvature, weighed by the LP's
    duals, undoes more than the step promised.
    """

    def __init__(self, model: ConcreteModel, options: Options, most: int, blocks: Blocks | None = None) -> None:
        self._compiled, self._most = Compiled(model), most
        self._tangent = Tangent(self._compiled, options, elastic=True, blocks=blocks)
        curved = self._compiled.derivatives["hess_lag"].sparsity_out(0).get_triplet()
        self._curved = np.isin(np.arange(len(self._compiled.variables)), curved)

    def solve(self, seconds: float = inf, memory: Any = None) -> Outcome:
        deadline, given = time.monotonic() + seconds, self._compiled.arguments()
        end = self._descend(given, deadline)
        if end.outcome.ending != "unbounded":
            return _stored(self._compiled, given, end)
        forget_duals(self._compiled.model)
        feasibility = self._descend(with_no_objective(given), deadline).outcome
        return replace(settled(feasibility), iterations=end.outcome.iterations + feasibility.iterations)

    def _descend(self, given: dict[str, Array], deadline: float) -> _End:
        """Only the linear variables have no radius, so an unbounded LP shows a way along which the model falls too."""
        tangent = self._tangent
        x, p, rows, bounds = given["x0"], given["p"], _ends(given, "g"), _ends(given, "x")
        f, g = tangent.values(x, p)
        tangent.move_to(x, p)
        steepest = abs(tangent.slope).max(initial=0) or 1.0
        price, radius, last = FIRST_PRICE * steepest, np.where(self._curved, FIRST_RADIUS, inf), np.zeros_like(x)
        trail: list[Array] = []
        ending: Ending = "limit"
        detail, landing, at_rest = f"reached its limit of {self._most} LPs", False, inf
        misses = partial(_misses, rows)

        for count in range(1, self._most + 1):
            found = tangent.solve(rows - g, (bounds - x).clip(-radius, radius), price, deadline - time.monotonic())
            if found.outcome.ending == "unbounded" and price < HIGHEST_PRICE * steepest:
                price = min(100 * price, HIGHEST_PRICE * steepest)  # it may only have paid to miss a row
                continue
            if found.outcome.ending in ("stalled", "error"):
                ending, detail = "stalled", f"stalled at LP {count}, where HiGHS {found.outcome.detail}"
                break
            if found.outcome.ending != "optimal":
                ending, detail = found.outcome.ending, found.outcome.detail
                break
            step = found.step
            pressed = abs(step) >= 0.999 * radius
            promised = abs(tangent.reduced(found.duals) * step).sum()
            # A step also gains by using up the slack of a row, which the reduced slopes do not show.
            from_slack = (-found.duals * tangent.change(step) - abs(found.duals) * misses(g)).clip(0).sum()
            gain = max(promised, from_slack)
            if gain <= STATIONARY * max(abs(f), 1e-3 * steepest) and misses(g).max(initial=0) <= FEASIBLE:
                if landing or at_rest - f <= 10 * STATIONARY * abs(f):
                    ending, detail = (ending, detail) if landing else ("optimal", f"converged in {count} LPs")
                    break
                # Radii that have shrunk unevenly can stall in a narrow valley, so a fresh region must confirm the end.
                at_rest, radius, last = f, np.where(self._curved, SECOND_RADIUS, inf), np.zeros_like(x)
                continue
            if found.missed > FEASIBLE and found.missed > 0.99 * misses(g).sum():
                if price >= HIGHEST_PRICE * steepest and found.missed > 0.99999 * misses(g).sum():
                    ending, detail = "infeasible", "converged to a point of local infeasibility"
                    break
                price = min(3 * price, HIGHEST_PRICE * steepest)
            f_new, g_new = tangent.values(x + step, p)
            curvature = f_new - f - tangent.slope @ step - found.duals @ (g_new - g - tangent.change(step))
            astray = misses(g_new).max(initial=0) > misses(g).max(initial=FARTHEST)
            if astray or not curvature <= promised + abs(found.duals) @ misses(g):
                radius = np.where(self._curved, np.minimum(radius, abs(step[self._curved]).max(initial=0)) / 2, inf)
                continue
            turned = (step * last < 0) & (pressed | (abs(step) > 0.5 * abs(last)))
            radius = radius * np.select([pressed & (step * last > 0), turned], [GROW, SHRINK], 1)
            if landing := self._most - count < min(LANDING, self._most / 2):
                radius = np.minimum(radius, abs(step[self._curved]).max(initial=0) / 2)
            radius = np.where(self._curved, radius.clip(1e-9, WIDEST), inf)
            x, f, g, last = x + step, f_new, g_new, step
            trail.append(x)
            if len(trail) > STRIDE and not landing:
                x, trail = self._leap(x, x - trail[0], found.duals, given), []
                f, g = tangent.values(x, p)
            tangent.move_to(x, p)
        return _End(Outcome(ending, detail, count), x, f, found.duals)

    def _leap(self, x: Array, drift: Array, duals: Array, given: dict[str, Array]) -> Array:
        """Steps zigzag along a valley. Follow their drift for as long as the Lagrangian falls and the rows hold."""
        (low, high), rows = _ends(given, "x"), _ends(given, "g")
        with np.errstate(all="ignore"):
            room = np.where(drift > 0, high - x, low - x) / drift
        reach = room[self._curved & (room > 0)].min(initial=inf)
        best, (f, g) = x, self._tangent.values(x, given["p"])
        least, allowed = f - duals @ g, _misses(rows, g).max(initial=0) + LEAP_MISS
        for length in np.unique(np.minimum(2.0 ** np.arange(12), reach)):
            there = np.where(room > 0, x + length * drift, x).clip(low, high)
            f, g = self._tangent.values(there, given["p"])
            if not (f - duals @ g < least and _misses(rows, g).max(initial=0) <= allowed):
                break
            best, least = there, f - duals @ g
        return best


def _misses(rows: Array, g: Array) -> Array:
    return np.maximum(rows[0] - g, g - rows[1]).clip(0)


def _ends(given: dict[str, Array], name: str) -> Array:
    return np.array([given[f"lb{name}"], given[f"ub{name}"]])


def _stored(compiled: Compiled, given: dict[str, Array], end: _End) -> Outcome:
    answer = {"x": ca.DM(end.x), "f": ca.DM(end.f), "lam_g": ca.DM(-end.duals)}
    return replace(end.outcome, objective=compiled.store(answer, given, duals=end.outcome.ending == "optimal"))
