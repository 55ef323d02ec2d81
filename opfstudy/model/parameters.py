"""Mutable parameters and bounds, which change without building and compiling the model again.

Each is declared with a function that reads it from a problem, for all periods at once. So a period's constraints never
ask which period it is, and `update_parameters` can set the model to any problem of the same shape.
"""

from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pyomo.core import ConcreteModel, Param, Var

from opfstudy.grid.elements import Bus, Generator
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.model.block import PeriodBlock

Reading = Callable[[Problem], ArrayLike]

_UPDATABLE: dict[type, set[str]] = {
    Network: {"notes", "warnings", "profile", "times", "window_start", "features"},
    Bus: {"voltage", "load", "schedule", "injection", "injection_schedule", "reference"},
    Generator: {"p", "held_voltage", "set_point", "set_q", "set_voltage", "regulated_bus", "q_share"},
}
"""The fields that reach the model only through `parameter` and `variable`. A feature says so in its own `shape`."""


class Updatable(NamedTuple):
    read: Reading
    by_period: dict[int, Param | Var]  # what belongs to no period stands under 0


def parameter(block: PeriodBlock, name: str, indices: Iterable[int], read: Reading) -> Param:
    """Add a mutable parameter. `read(problem)` gives its values by period and index, or one row for all periods."""
    return _declared(block, name, Param(list(indices), mutable=True, initialize=0.0), read)


def variable(block: PeriodBlock, name: str, indices: Iterable[int], read: Reading) -> Var:
    """Add a variable. `read(problem)` gives its bounds by end, period and index."""
    return _declared(block, name, Var(list(indices)), read)


def point_variables(block: PeriodBlock, name: str, elements: Iterable[int]) -> Var:
    """Add the variable for these elements of one of the point's arrays, within the problem's limits."""
    chosen = list(elements)
    return variable(block, name, chosen, lambda problem: problem.limits[name][:, :, chosen])


def shared_variables(block: PeriodBlock, name: str, elements: Iterable[int]) -> Var:
    """The same for a group that has one value for all periods. The first period holds it for the others."""
    return block.model().period[0].component(name) if block.index() else point_variables(block, name, elements)


def _declared(block: PeriodBlock, name: str, component: Param | Var, read: Reading) -> Param | Var:
    block.add_component(name, component)
    updatable = block.model().updatables.setdefault(name, Updatable(read, {}))
    updatable.by_period[block.index() or 0] = component
    return component


def update_parameters(model: ConcreteModel, problem: Problem) -> None:
    for read, by_period in model.updatables.values():
        first = next(iter(by_period.values()))
        shape = problem.network.periods, len(first)
        if first.ctype is Param:
            values = np.broadcast_to(read(problem), shape)
            for period, component in by_period.items():
                component.store_values(dict(zip(component, values[period].tolist(), strict=True)), check=False)
        else:
            bounds = np.broadcast_to(read(problem), (2, *shape))
            for period, component in by_period.items():
                for each, low, high in zip(component.values(), *bounds[:, period].tolist(), strict=True):
                    each.bounds = low, high


def same_shape(one: Problem, other: Problem) -> bool:
    """Whether a model built for one problem can be updated to the other."""
    return _signature(one) == _signature(other) and _same_structure(one.network, other.network)


def _signature(problem: Problem) -> tuple[object, ...]:
    network = problem.network
    shapes = [(type(feature), feature.shape(network)) for feature in network.features]
    return list(problem.objective), network.periods, shapes


def _same_structure(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if type(one) is not type(other):
        return False
    if type(one) in _UPDATABLE:
        names = (field.name for field in fields(one) if field.name not in _UPDATABLE[type(one)])
        return all(_same_structure(getattr(one, name), getattr(other, name)) for name in names)
    if isinstance(one, tuple):
        return len(one) == len(other) and all(map(_same_structure, one, other))
    return bool(one == other)
