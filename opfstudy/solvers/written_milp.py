"""A linear Pyomo model with integers, as a program for HiGHS that further rows can join."""

from collections.abc import Iterable
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import ConcreteModel, Constraint, value

from opfstudy.solvers.base import Options, Outcome
from opfstudy.solvers.degrees import objective_of
from opfstudy.solvers.linear import Array, Indices, Linear, linear
from opfstudy.solvers.milp import Milp
from opfstudy.solvers.shapes import Numbering, Rows

HEURISTICS: Options = {
    "mip_feasibility_tolerance": 1e-7,
    "mip_allow_restart": True,
    "mip_heuristic_run_rins": True,
    "mip_heuristic_run_rens": True,
    "mip_heuristic_run_root_reduced_cost": True,
}
"""In a large program, finding a good point is the harder half of the work."""


class WrittenMilp:
    """It holds the model's numbers as they are when it is made. An objective that is maximised changes its sign."""

    def __init__(
        self, model: ConcreteModel, within: Milp | None = None, shared: Iterable[tuple[Any, int]] = (), cost: Any = None
    ) -> None:
        """The model may join another's program. Then its `shared` variables are columns that the program has.

        `cost` is minimised in place of the model's objective.
        """
        objective = objective_of(model)
        cost = int(objective.sense) * objective.expr if cost is None else cost
        self.milp, self._columns = within or Milp(), {id(variable): n for variable, n in shared}
        self._variables, parameters = Numbering(), Numbering()
        with PauseGC():
            sides = [row.to_bounded_expression() for row in model.component_data_objects(Constraint, active=True)]
            bodies = Rows([body for _, body, _ in sides], self._variables, parameters)
            costs = Rows([cost], self._variables, parameters)
            numbers = np.array([[each.value for each in parameters.items]], dtype=float)
            self._places = self._add_columns(linear(costs, numbers))
            self._add_rows(linear(bodies, numbers), sides)

    def _add_columns(self, objective: Linear) -> Indices:
        costs = np.zeros(len(self._variables.items))
        costs[objective.columns] = objective.coefficients[0]
        self.milp.offset += float(objective.constants[0, 0])
        for variable, cost in zip(self._variables.items, costs.tolist(), strict=True):
            if id(variable) not in self._columns:
                least, most = (variable.value, variable.value) if variable.fixed else variable.bounds
                low, high = _number(least, -inf), _number(most, inf)
                self._columns[id(variable)] = self.milp.column(low, high, cost=cost, is_whole=variable.is_integer())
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
        """None for a variable that stands in no row and has no cost."""
        return self._columns.get(id(variable))

    def load(self, x: Array) -> None:
        """Put a solution into the model."""
        for variable, number in zip(self._variables.items, x[self._places].tolist(), strict=True):
            variable.set_value(round(number) if variable.is_integer() else number, skip_validation=True)


class MixedSolver:
    """Solves such a model as it stands at each call."""

    def __init__(self, model: ConcreteModel, gap: float, options: Options) -> None:
        self._model, self._gap, self._options = model, gap, {**HEURISTICS, **options}

    def solve(self, seconds: float = inf, memory: Any = None) -> Outcome:
        written = WrittenMilp(self._model)
        found = written.milp.solve(seconds=seconds, gap=self._gap, options=self._options)
        if found.was_interrupted:
            raise KeyboardInterrupt
        if found.x is None:
            return found.outcome
        written.load(found.x)
        return replace(found.outcome, objective=value(objective_of(self._model)))


def _number(limit: Any, if_none: float) -> float:
    return if_none if limit is None else float(value(limit))
