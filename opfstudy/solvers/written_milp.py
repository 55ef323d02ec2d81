"""A linear Pyomo model with integers, as a MILP to which cuts can be added."""

from collections.abc import Iterable
from math import inf
from typing import Any

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import ConcreteModel, Constraint, value
from pyomo.core.expr import identify_variables
from pyomo.repn import generate_standard_repn

from opfstudy.solvers.base import Options
from opfstudy.solvers.compiler.degrees import objective_of
from opfstudy.solvers.compiler.linear import Array, Indices, Linear, linear
from opfstudy.solvers.compiler.shapes import Numbering, TermsByShape
from opfstudy.solvers.milp import Milp

HEURISTICS: Options = {
    "mip_feasibility_tolerance": 1e-7,
    "mip_allow_restart": True,
    "mip_heuristic_run_rins": True,
    "mip_heuristic_run_rens": True,
    "mip_heuristic_run_root_reduced_cost": True,
}
"""In a large program, finding a good point is the harder half of the work."""


class WrittenMilp:
    """A snapshot of a model as a `Milp`, with its present numbers. An objective that is maximised changes its sign.

    The quadratic part of the objective stays out of the program, in `products`. `ValueError` if more is not linear.
    """

    def __init__(
        self, model: ConcreteModel, within: Milp | None = None, shared: Iterable[tuple[Any, int]] = ()
    ) -> None:
        """The model may join another's program. Then its `shared` variables are columns that the program has."""
        objective = objective_of(model)
        cost = generate_standard_repn(int(objective.sense) * objective.expr)
        if cost.nonlinear_expr is not None:
            raise ValueError("the objective is not quadratic")
        self.milp, self._columns = within or Milp(), {id(variable): n for variable, n in shared}
        self.constraints, self._variables = list(model.component_data_objects(Constraint, active=True)), Numbering()
        with PauseGC():
            sides = [row.to_bounded_expression() for row in self.constraints]
            try:
                terms = self._terms([body for _, body, _ in sides])
            except (ValueError, TypeError):  # a row may be linear only with its parameters and fixed variables
                terms = self._terms([generate_standard_repn(body).to_expression() for _, body, _ in sides])
        for variable in identify_variables(objective.expr):  # also one whose cost is zero
            self._variables(variable)
        pairs = zip(cost.quadratic_vars, cost.quadratic_coefs, strict=True)
        products = [(self._variables(x), self._variables(y), factor) for (x, y), factor in pairs if factor]
        self._places = self._add_columns(
            dict(zip(map(self._variables, cost.linear_vars), cost.linear_coefs, strict=True))
        )
        self.products = [(int(self._places[i]), int(self._places[j]), factor) for i, j, factor in products]
        self.milp.offset += cost.constant
        self._add_rows(terms, sides)

    def _terms(self, bodies: list[Any]) -> Linear:
        rows = TermsByShape(bodies, self._variables, parameters := Numbering())
        return linear(rows, np.array([[each.value for each in parameters.items]], dtype=float))

    def _add_columns(self, costs: dict[int, float]) -> Indices:
        for n, variable in enumerate(self._variables.items):
            if id(variable) not in self._columns:
                least, most = (variable.value, variable.value) if variable.fixed else variable.bounds
                low, high, is_integer = _number(least, -inf), _number(most, inf), variable.is_integer()
                self._columns[id(variable)] = self.milp.column(low, high, cost=costs.get(n, 0.0), is_integer=is_integer)
        return np.array([self._columns[id(variable)] for variable in self._variables.items], dtype=np.intp)

    def _add_rows(self, terms: Linear, sides: list[tuple[Any, Any, Any]]) -> None:
        is_entry = terms.coefficients[0] != 0
        entries = (each[is_entry].tolist() for each in (terms.rows, self._places[terms.columns], terms.coefficients[0]))
        ranges = (
            (_number(low, -inf) - constant, _number(high, inf) - constant)
            for (low, _, high), constant in zip(sides, terms.constants[0].tolist(), strict=True)
        )
        self.milp.rows(zip(*entries, strict=True), ranges)

    def column(self, variable: Any) -> int | None:
        """The variable's column, or None if it stands in no row and has no cost."""
        return self._columns.get(id(variable))

    def load(self, x: Array) -> None:
        """Put a solution into the model."""
        for variable, number in zip(self._variables.items, x[self._places].tolist(), strict=True):
            variable.set_value(round(number) if variable.is_integer() else number, skip_validation=True)

    def values(self) -> Array:
        """What the model's variables hold, by column of a program of its own."""
        return np.array([variable.value or 0.0 for variable in self._variables.items])


def _number(limit: Any, if_none: float) -> float:
    return if_none if limit is None else float(value(limit))
