"""Claimed figures beside the true ones, and beside what the cone relaxation proves possible."""

from collections.abc import Iterator
from decimal import Decimal
from math import inf, isfinite
from typing import Any

from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import QUANTITIES
from opfstudy.grid.totals import objective_value
from opfstudy.methods.base import Settings, progress
from opfstudy.methods.bound.relaxation import refusals, relax
from opfstudy.scenarios.evaluate.vectors import OBJECTIVE

Claim = dict[str, Any]
AGREEMENT = 1e-4  # relative: what the rounding of the controls may add to that of a claim


class Totals:
    """Each total as a run reports it. A bound is computed once, when the first claim asks for it."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem, self._settings = problem, settings
        self._bounds: dict[str, float | None] = {}
        self.warnings: list[str] = []

    def claim(self, name: str, claimed: float, point: Point | None) -> Claim:
        found = self._hours(name) * objective_value(self._problem_of(name), point) if point else None
        if not self._settings.bound:
            return compared(claimed, found)
        if name not in self._bounds:
            self._bounds[name] = self._bound(name)
        if (bound := self._bounds[name]) is None:
            return compared(claimed, found)
        is_below = claimed + _rounding_of(claimed) < bound
        return compared(claimed, found) | {"bound": bound if bound < inf else None, "below_bound": is_below}

    def _problem_of(self, name: str) -> Problem:
        return self._problem if name == OBJECTIVE else Problem(self._problem.network, {name: 1.0})

    def _hours(self, name: str) -> float:
        return 1.0 if name in QUANTITIES else self._problem.network.period_hours

    def _bound(self, name: str) -> float | None:
        problem = self._problem_of(name)
        if not (trouble := next(refusals(problem.network, problem.objective), "")):
            progress.info("the cone relaxation of the %s", name)
            bound = relax(problem, self._settings.time_limit).bound
            if bound.proven and bound.value > -inf:
                return self._hours(name) * bound.value
            trouble = f"proved none, as Clarabel {bound.trouble}"
        self.warnings.append(f"The claimed {name} has no bound: the cone relaxation {trouble}.")
        return None


def _rounding_of(claimed: float) -> float:
    """Half of the last digit that was written. Programs add a lone `.0`, so that does not count as one."""
    spelled = Decimal(getattr(claimed, "text", repr(claimed)).removesuffix(".0"))
    return 0.5 * 10.0 ** min(int(spelled.as_tuple().exponent), 0)


def compared(claimed: float, found: float | None) -> Claim:
    if found is None or not isfinite(found):
        return {"claimed": float(claimed), "found": None, "difference": None, "agrees": None}
    agrees = abs(found - claimed) <= _rounding_of(claimed) + AGREEMENT * abs(claimed)
    return {"claimed": float(claimed), "found": found, "difference": found - claimed, "agrees": bool(agrees)}


def impossible(claims: dict[str, Claim]) -> Iterator[str]:
    for name, claim in claims.items():
        if claim.get("below_bound"):
            proof = "no point keeps the limits" if claim["bound"] is None else f"none is below {claim['bound']:.8g}"
            said = f"The claimed {name} of {claim['claimed']:.10g} is impossible"
            yield f"{said}: the cone relaxation proves that {proof}."
