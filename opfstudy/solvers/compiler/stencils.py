"""A Pyomo expression that is written once and stands for many, such as the flow of every branch.

Its leaves are stand-ins for columns of variables and of numbers. Only our own compiler can read a model that holds one.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyomo.core import Param, Var
from pyomo.core.expr.numeric_expr import NumericValue
from pyomo.core.expr.visitor import replace_expressions


class VariableColumn(NamedTuple):
    variables: list[Any]
    positions: NDArray[np.intp]  # among those, for each instance


class Stencil:
    def __init__(self) -> None:
        self.variable_columns: dict[int, VariableColumn] = {}  # by the `id` of the stand-in
        self.number_columns: dict[int, NDArray[np.float64]] = {}
        self._stand_ins: list[Any] = []

    def variable(self, variables: Var, positions: NDArray[np.intp]) -> Any:
        stand_in = self._kept(Var())
        self.variable_columns[id(stand_in)] = VariableColumn(list(variables.values()), positions)
        return stand_in

    def number(self, values: NDArray[np.float64]) -> Any:
        stand_in = self._kept(Param(mutable=True, initialize=1.0))
        self.number_columns[id(stand_in)] = values
        return stand_in

    def _kept(self, stand_in: Any) -> Any:
        stand_in.construct()
        self._stand_ins.append(stand_in)
        return stand_in


class Instance(NumericValue):
    """An expression in a stencil's stand-ins, at one line of their columns. To Pyomo it is a leaf."""

    def __init__(self, stencil: Stencil, expression: Any, line: int) -> None:
        self.stencil, self.expression, self.line = stencil, expression, line

    def is_potentially_variable(self) -> bool:
        return True

    def is_expression_type(self, expression_system: Any = None) -> bool:
        return False

    @cached_property
    def written_out(self) -> Any:
        stencil, line = self.stencil, self.line
        leaves = {key: own.variables[own.positions[line]] for key, own in stencil.variable_columns.items()}
        return replace_expressions(
            self.expression, leaves | {key: own.item(line) for key, own in stencil.number_columns.items()}
        )
