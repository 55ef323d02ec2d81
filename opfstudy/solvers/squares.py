"""Linear rows, integers, and an objective with a sum of squares, by outer approximation (Duran and Grossmann 1986).

Each square is a column above its tangents. HiGHS chooses the integers, Ipopt solves the rest with those fixed, and
tangents are added at both points.
"""

import time
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

import numpy as np
from pyomo.core import ConcreteModel, Var, quicksum
from pyomo.repn import generate_standard_repn

from opfstudy.solvers.base import OUT_OF_TIME, Options, Outcome
from opfstudy.solvers.degrees import objective_of
from opfstudy.solvers.ipopt import Ipopt
from opfstudy.solvers.written_milp import HEURISTICS, WrittenMilp

FIRST_TANGENTS = 8
SETTLING_SECONDS = 60
NOTHING = 1e-30  # a cost that gives a column to a variable that stands in no row


class Squares(NamedTuple):
    """What is minimised."""

    linear: Any
    weights: list[tuple[Any, float]]  # each squared variable, with its factor


def squares_of(model: ConcreteModel) -> Squares | None:
    """None unless the objective is a linear part and positive squares of bounded variables."""
    objective = objective_of(model)
    terms = generate_standard_repn(int(objective.sense) * objective.expr)
    pairs = [
        (x, y, factor) for (x, y), factor in zip(terms.quadratic_vars, terms.quadratic_coefs, strict=True) if factor
    ]
    if terms.nonlinear_expr is not None or not all(x is y and c > 0 and x.has_lb() and x.has_ub() for x, y, c in pairs):
        return None
    linear = terms.constant + quicksum(c * x for c, x in zip(terms.linear_coefs, terms.linear_vars, strict=True))
    return Squares(linear, [(x, factor) for x, _, factor in pairs])


class SquaresSolver:
    def __init__(self, model: ConcreteModel, squares: Squares, gap: float, options: Options) -> None:
        self._model, self._gap, self._options = model, gap, {**HEURISTICS, **options}
        in_the_program = quicksum(NOTHING * x for x, _ in squares.weights)
        self._written = written = WrittenMilp(model, cost=squares.linear + in_the_program)
        self._squares: list[tuple[Any, Any, int]] = [
            (x, written.column(x), written.milp.column(low=0.0, cost=c)) for x, c in squares.weights
        ]
        for share in np.linspace(0, 1, FIRST_TANGENTS).tolist():
            self._add_tangents([x.lb + share * (x.ub - x.lb) for x, *_ in self._squares])

    def solve(self, seconds: float = inf, memory: Any = None) -> Outcome:
        deadline, sense = time.monotonic() + seconds, int(objective_of(self._model).sense)
        variables = list(self._model.component_data_objects(Var))
        integers = [each for each in variables if each.is_integer() and not each.fixed]
        ipopt = Ipopt(self._model, {}, relax_integers=True)
        least, best, bound, start, tried = inf, list[Any](), -inf, dict[int, float](), set()
        while True:
            left = deadline - time.monotonic()
            found = self._written.milp.solve(
                seconds=left, gap=self._gap / 2, options=self._options, start=start, report=lambda _: None
            )
            if found.was_interrupted:
                raise KeyboardInterrupt
            outcome, bound = found.outcome, max(bound, -inf if found.outcome.bound is None else found.outcome.bound)
            if found.x is None:
                break
            self._written.load(found.x)
            self._add_tangents([x.value for x, *_ in self._squares])
            choices = {n: each.value for each in integers if (n := self._written.column(each)) is not None}
            is_new = tuple(choices.values()) not in tried
            tried.add(tuple(choices.values()))
            if is_new and (objective := self._settled(ipopt, integers)) is not None and sense * objective < least:
                least, best, start = sense * objective, [each.value for each in variables], choices
            if least - bound <= self._gap * abs(least) < inf or outcome.ending != "optimal":
                break
            if not is_new or time.monotonic() > deadline:
                outcome = OUT_OF_TIME if is_new else Outcome("stalled", "could add no tangent that would help")
                break
        for variable, number in zip(variables, best, strict=False):
            variable.set_value(number, skip_validation=True)
        return replace(outcome, objective=sense * least if best else None, bound=bound)

    def _settled(self, ipopt: Ipopt, integers: list[Any]) -> float | None:
        """The least objective with the integers as they are."""
        for variable in integers:
            variable.fix(variable.value or 0, skip_validation=True)
        try:
            outcome = ipopt.solve(SETTLING_SECONDS)
        finally:
            for variable in integers:
                variable.unfix()
        if outcome.ending != "optimal":
            return None
        self._add_tangents([x.value for x, *_ in self._squares])
        return outcome.objective

    def _add_tangents(self, points: list[float]) -> None:
        for (_, own, square), point in zip(self._squares, points, strict=True):
            self._written.milp.row([(square, 1.0), (own, -2 * point)], low=-(point**2))
