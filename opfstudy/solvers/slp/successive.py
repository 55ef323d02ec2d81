"""Successive linear programming (SLP): one linearisation, or one after another inside a trust region."""

import time
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

import casadi as ca
import numpy as np
from pyomo.core import ConcreteModel

from opfstudy.solvers.base import Options, SolverResult, Termination, forget_duals
from opfstudy.solvers.compiler.compiled import Compiled, with_no_objective
from opfstudy.solvers.slp.tangent import Array, Blocks, Linearisation
from opfstudy.solvers.unbounded import unbounded_or_infeasible

FEASIBLE = 1e-7  # the largest violation of any row
MOST_VIOLATION = 0.2  # and the largest that a step may cause
STATIONARY = 1e-7  # the predicted gain of a step, as a share of the objective
FIRST_RADIUS, SECOND_RADIUS, WIDEST_RADIUS = 0.1, 1e-3, 1.0
EXTRAPOLATION_INTERVAL = 12  # the steps between two extrapolations
EXTRAPOLATION_VIOLATION = 1e-2  # what one may add to the largest violation
GROW, SHRINK = 1.5, 0.7
FINAL_LPS = 20  # the last LPs before the limit halve the region, to end on a feasible point
FIRST_PENALTY, HIGHEST_PENALTY = 3.0, 1e6  # of a violation, as multiples of the objective's steepest slope


class _LastIterate(NamedTuple):
    result: SolverResult
    x: Array
    f: float
    duals: Array


class SingleLp:
    """One linear program at the variables' values, with no limit on the step."""

    def __init__(self, model: ConcreteModel, options: Options, blocks: Blocks | None = None) -> None:
        self._compiled = Compiled(model)
        self._linearisation = Linearisation(self._compiled, options, elastic=False, blocks=blocks)

    def solve(self, seconds: float = inf, warm_start: Any = None) -> SolverResult:
        arguments = self._compiled.arguments()
        x = np.array([each.value or 0.0 for each in self._compiled.variables])  # it may lie outside the bounds
        _, g = self._linearisation.values(x, arguments["p"])
        self._linearisation.move_to(x, arguments["p"])
        found = self._linearisation.solve(
            rows=_row_limits(arguments) - g, box=_bounds(arguments) - x, penalty=0.0, seconds=seconds
        )
        if found.result.termination in ("infeasible", "unbounded"):
            return SolverResult(found.result.termination, f"found its one LP {found.result.termination}")
        if found.result.termination != "optimal":
            return replace(found.result, objective=None)  # that of the LP, whose point is not in the model
        result = SolverResult("optimal", "solved one LP", iterations=1)
        return _stored(self._compiled, arguments, _LastIterate(result, x=x + found.step, f=0.0, duals=found.duals))


class SuccessiveLp:
    """Penalty SLP with a trust region. Rows may be violated at a high penalty, so every LP is feasible.

    Each nonlinear variable has its own radius, which shrinks when its step reverses, and grows while its steps reach
    the radius in one direction. That leads to an optimum that is no vertex. A step is rejected if the model's
    curvature, weighed by the LP's duals, undoes more than the step's predicted gain.
    """

    def __init__(self, model: ConcreteModel, options: Options, most: int, blocks: Blocks | None = None) -> None:
        self._compiled, self._most_lps = Compiled(model), most
        self._linearisation = Linearisation(self._compiled, options, elastic=True, blocks=blocks)
        in_hessian = self._compiled.derivatives["hess_lag"].sparsity_out(0).get_triplet()
        self._is_nonlinear = np.isin(np.arange(len(self._compiled.variables)), in_hessian)

    def solve(self, seconds: float = inf, warm_start: Any = None) -> SolverResult:
        deadline, arguments = time.monotonic() + seconds, self._compiled.arguments()
        end = self._descend(arguments, deadline)
        if end.result.termination != "unbounded":
            return _stored(self._compiled, arguments, end)
        forget_duals(self._compiled.model)
        feasibility = self._descend(with_no_objective(arguments), deadline).result
        return replace(unbounded_or_infeasible(feasibility), iterations=end.result.iterations + feasibility.iterations)

    def _descend(self, arguments: dict[str, Array], deadline: float) -> _LastIterate:
        """The SLP iterations.

        Only the linear variables have no radius, so an unbounded LP shows a ray along which the model falls too.
        """
        lp = self._linearisation
        x, p = arguments["x0"], arguments["p"]
        rows, bounds = _row_limits(arguments), _bounds(arguments)
        f, g = lp.values(x, p)
        lp.move_to(x, p)
        steepest = abs(lp.gradient).max(initial=0) or 1.0
        penalty, highest_penalty = FIRST_PENALTY * steepest, HIGHEST_PENALTY * steepest
        radius = self._trust_region(FIRST_RADIUS)
        last_step = np.zeros_like(x)
        recent_points: list[Array] = []
        termination: Termination = "limit"
        detail = f"reached its limit of {self._most_lps} LPs"
        is_near_limit = False
        last_stationary_f = inf

        for count in range(1, self._most_lps + 1):
            box = (bounds - x).clip(-radius, radius)
            found = lp.solve(rows=rows - g, box=box, penalty=penalty, seconds=deadline - time.monotonic())
            if found.result.termination == "unbounded" and penalty < highest_penalty:
                penalty = min(100 * penalty, highest_penalty)  # it may only have paid to violate a row
                continue
            if found.result.termination in ("stalled", "error"):
                termination, detail = "stalled", f"stalled at LP {count}, where HiGHS {found.result.detail}"
                break
            if found.result.termination != "optimal":
                termination, detail = found.result.termination, found.result.detail
                break

            step, violations = found.step, _violations(rows, g)
            predicted = abs(lp.reduced_costs(found.duals) * step).sum()
            # A step also gains by using up the slack of a row, which the reduced costs do not show.
            from_slack = (-found.duals * lp.change(step) - abs(found.duals) * violations).clip(0).sum()
            is_stationary = max(predicted, from_slack) <= STATIONARY * max(abs(f), 1e-3 * steepest)
            if is_stationary and violations.max(initial=0) <= FEASIBLE:
                if is_near_limit:
                    break
                if last_stationary_f - f <= 10 * STATIONARY * abs(f):
                    termination, detail = "optimal", f"converged in {count} LPs"
                    break
                # Radii that have shrunk unevenly can stall in a narrow valley, so a fresh region must confirm the end.
                last_stationary_f = f
                radius = self._trust_region(SECOND_RADIUS)
                last_step = np.zeros_like(x)
                continue

            if found.violation > FEASIBLE and found.violation > 0.99 * violations.sum():
                if penalty >= highest_penalty and found.violation > 0.99999 * violations.sum():
                    termination, detail = "infeasible", "converged to a point of local infeasibility"
                    break
                penalty = min(3 * penalty, highest_penalty)

            f_new, g_new = lp.values(x + step, p)
            curvature = f_new - f - lp.gradient @ step - found.duals @ (g_new - g - lp.change(step))
            is_as_predicted = curvature <= predicted + abs(found.duals) @ violations
            violates_too_much = _violations(rows, g_new).max(initial=0) > violations.max(initial=MOST_VIOLATION)
            longest_move = abs(step[self._is_nonlinear]).max(initial=0)
            if violates_too_much or not is_as_predicted:
                radius = self._trust_region(np.minimum(radius, longest_move) / 2)
                continue

            radius = _adapted(radius, step=step, last_step=last_step)
            is_near_limit = self._most_lps - count < min(FINAL_LPS, self._most_lps / 2)
            if is_near_limit:
                radius = np.minimum(radius, longest_move / 2)
            radius = self._trust_region(radius.clip(1e-9, WIDEST_RADIUS))
            x, f, g = x + step, f_new, g_new
            last_step = step
            recent_points.append(x)
            if len(recent_points) > EXTRAPOLATION_INTERVAL and not is_near_limit:
                x = self._extrapolate(x, drift=x - recent_points[0], duals=found.duals, arguments=arguments)
                f, g = lp.values(x, p)
                recent_points = []
            lp.move_to(x, p)
        return _LastIterate(SolverResult(termination, detail, iterations=count), x=x, f=f, duals=found.duals)

    def _trust_region(self, radius: Array | float) -> Array:
        """This radius for the nonlinear variables, and no limit for the others."""
        return np.where(self._is_nonlinear, radius, inf)

    def _extrapolate(self, x: Array, drift: Array, duals: Array, arguments: dict[str, Array]) -> Array:
        """Steps zigzag along a valley. Follow their drift for as long as the Lagrangian falls and the rows hold."""
        low, high = _bounds(arguments)
        rows = _row_limits(arguments)
        with np.errstate(all="ignore"):
            room = np.where(drift > 0, high - x, low - x) / drift
        longest = room[self._is_nonlinear & (room > 0)].min(initial=inf)
        f, g = self._linearisation.values(x, arguments["p"])
        best, least_lagrangian = x, f - duals @ g
        allowed = _violations(rows, g).max(initial=0) + EXTRAPOLATION_VIOLATION
        for length in np.unique(np.minimum(2.0 ** np.arange(12), longest)):
            trial = np.where(room > 0, x + length * drift, x).clip(low, high)
            f, g = self._linearisation.values(trial, arguments["p"])
            lagrangian = f - duals @ g
            is_better = lagrangian < least_lagrangian and _violations(rows, g).max(initial=0) <= allowed
            if not is_better:
                break
            best, least_lagrangian = trial, lagrangian
        return best


def _adapted(radius: Array, step: Array, last_step: Array) -> Array:
    """Each variable's radius after an accepted step."""
    at_radius = abs(step) >= 0.999 * radius
    goes_on = (step * last_step > 0) & at_radius
    reverses = (step * last_step < 0) & (at_radius | (abs(step) > 0.5 * abs(last_step)))
    return radius * np.select([goes_on, reverses], [GROW, SHRINK], default=1)


def _violations(rows: Array, g: Array) -> Array:
    low, high = rows
    return np.maximum(low - g, g - high).clip(0)


def _row_limits(arguments: dict[str, Array]) -> Array:
    return np.array([arguments["lbg"], arguments["ubg"]])


def _bounds(arguments: dict[str, Array]) -> Array:
    return np.array([arguments["lbx"], arguments["ubx"]])


def _stored(compiled: Compiled, arguments: dict[str, Array], end: _LastIterate) -> SolverResult:
    answer = {"x": ca.DM(end.x), "f": ca.DM(end.f), "lam_g": ca.DM(-end.duals)}
    return replace(end.result, objective=compiled.store(answer, arguments, duals=end.result.termination == "optimal"))
