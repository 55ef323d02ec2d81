"""Operating points into and out of a model's variables."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, Var

from opfstudy.grid.curves import Array
from opfstudy.grid.point import VARIABLES, Point, Prices
from opfstudy.model.block import PeriodBlock


def write_point(model: ConcreteModel, point: Point) -> None:
    """Set a point as the start of the next solve, and clear the last solve's duals and auxiliary variables."""
    model.dual.clear()
    arrays = variables_in(model, point)
    for period, block in model.period.items():
        for name, variables in _variables(block, arrays):
            values = arrays[name][period].tolist()
            for index, variable in variables.items():
                variable.set_value(values[index], skip_validation=True)
        for helpers in block.helpers:
            for variable in helpers.values():
                variable.set_value(None)


def read_point(model: ConcreteModel, start: Point) -> Point:
    """The variables' values. What the model does not decide keeps its value from the start."""
    arrays = {name: values.copy() for name, values in variables_in(model, start).items()}
    for period, block in model.period.items():
        for name, variables in _variables(block, arrays):
            arrays[name][period, list(variables)] = [variable.value for variable in variables.values()]
    for name in model.shared_groups:
        arrays[name][1:] = arrays[name][0]
    return Point.of(arrays)


def variables_in(model: ConcreteModel, point: Point) -> dict[str, Array]:
    """The point's arrays that this model has variables for. One that the point lacks is zero."""
    feature_variables = {
        name: point.feature_variables.get(name, np.zeros(shape)) for name, shape in model.variable_groups.items()
    }
    return {name: point[name] for name in VARIABLES} | feature_variables


def _variables(block: PeriodBlock, names: Iterable[str]) -> Iterator[tuple[str, Var]]:
    for name in names:
        if (variables := block.component(name)) is not None:
            yield name, variables


def read_prices(model: ConcreteModel, weight: float = 1.0) -> Prices | None:
    """The LMPs and shadow prices, if the solver gave any duals. One that it left out is NaN.

    The model may be a part of a larger one, in whose objective it has this weight.
    """
    if not (duals := model.model().dual):
        return None

    def dual(row: Any) -> float:
        return 0.0 if row is None else duals.get(row, np.nan) / weight

    buses, branches = [], np.zeros((len(model.period), model.branch_count))
    limits = defaultdict(list)
    for t, block in model.period.items():
        for k, row, factor, voltage in block.rating_rows:
            branches[t, k] += abs(dual(row)) * factor * (1.0 if voltage is None else voltage.value**2)
        buses.append([complex(dual(active), dual(reactive)) for active, reactive in block.balances])
        for key, (row, scale) in block.priced.items():
            limits[key].append(-dual(row) * scale.value)
    return Prices(np.array(buses), {key: np.array(prices) for key, prices in limits.items()}, branches)
