"""Operating points into and out of a model's variables."""

import numpy as np
from pyomo.core import Block, ConcreteModel

from opfstudy.grid.curves import Array
from opfstudy.grid.solution import PARTS, Point, Prices
from opfstudy.model.caps import read_cap_prices
from opfstudy.model.reserves import read_reserve_prices


def _parts(block: Block) -> list[str]:
    return [name for name in PARTS if block.component(name) is not None]


def write_point(model: ConcreteModel, point: Point) -> None:
    """Make a point the start of the next solve, and forget the last solve."""
    model.dual.clear()
    for period, block in model.period.items():
        for name in _parts(block):
            values = getattr(point, name)[period].tolist()
            for index, variable in block.component(name).items():
                variable.set_value(values[index], skip_validation=True)
        for helper in (*block.offers.values(), *block.shortage.values()):
            helper.set_value(None)


def read_point(model: ConcreteModel, start: Point) -> Point:
    """The variables' values. What the model does not decide keeps its value from the start."""
    arrays = {name: getattr(start, name).copy() for name in PARTS}
    for period, block in model.period.items():
        for name in _parts(block):
            component = block.component(name)
            arrays[name][period, list(component)] = [variable.value for variable in component.values()]
    return Point(**arrays)


def read_shortage(model: ConcreteModel) -> Array:
    """The most by which each bus misses a balance."""
    values = [[each.value for each in block.shortage.values()] for block in model.period.values()]
    return np.reshape(values, (len(values), -1, 4)).max(axis=(0, 2))


def read_prices(model: ConcreteModel) -> Prices | None:
    """The duals of the balances and the caps, if the solver gave any. One that it left out is NaN."""
    if not model.dual:
        return None
    balances = [
        [complex(*(0 if row is None else model.dual.get(row, np.nan) for row in pair)) for pair in block.balances]
        for block in model.period.values()
    ]
    return Prices(np.array(balances), read_cap_prices(model), read_reserve_prices(model))
