"""The numbers of a model that may change without building and compiling it again.

A part declares each such parameter or bound with the function that reads it from a problem. `tune` then
sets them all for any problem of the same shape.
"""

from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pyomo.core import Block, ConcreteModel, Param, Var

from opfstudy.grid.elements import Bus, Cap, Generator
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem

Reading = Callable[[Problem], ArrayLike]

_TUNABLE: dict[type, set[str]] = {
    Network: {"notes", "warnings", "profile"},
    Bus: {"voltage", "load", "schedule", "injection", "reference"},
    Generator: {"p", "held_voltage", "set_point"},
    Cap: {"most"},
}
"""The fields that reach the model only through `parameter` and `variable`, or not at all."""


def parameter(block: Block, indices: Iterable[int], read: Reading) -> Param:
    """A mutable parameter whose values, in the order of its indices, are `read(problem)`."""
    component = Param(list(indices), mutable=True, initialize=0.0)

    def update(problem: Problem) -> None:
        values = np.broadcast_to(read(problem), len(component)).tolist()
        component.store_values(dict(zip(component, values, strict=True)), check=False)

    block.model().updates.append(update)
    return component


def variable(block: Block, indices: Iterable[int], read: Reading) -> Var:
    """A variable whose lower and upper bounds are the two rows of `read(problem)`."""
    component = Var(list(indices))

    def update(problem: Problem) -> None:
        for each, low, high in zip(component.values(), *np.asarray(read(problem)).tolist(), strict=True):
            each.bounds = low, high

    block.model().updates.append(update)
    return component


def part(block: Block, name: str, elements: Iterable[int]) -> Var:
    """The variable for these elements of one part of the point, within the problem's limits."""
    chosen = list(elements)
    return variable(block, chosen, lambda problem: problem.limits[name][:, chosen])


def tune(model: ConcreteModel, problem: Problem) -> None:
    for update in model.updates:
        update(problem)


def same_shape(one: Problem, other: Problem) -> bool:
    """Whether a model built for one problem can be tuned to the other."""
    return _outline(one) == _outline(other) and _alike(one.network, other.network)


def _outline(problem: Problem) -> tuple[object, ...]:
    pulled = {name: pull.elements for name, pull in problem.pulls.items()}
    fixed_loads = (problem.growth or problem.shedding) and (problem.growth, problem.network.demand.tolist())
    pieces = [unit.pieces for unit in problem.network.generators if unit.in_pieces]
    holders = [each.units for each in problem.network.spinning]  # which follow from the units' ranges
    keys = list(problem.objective), list(problem.budgets), problem.opened is None
    return *keys, problem.network.periods, fixed_loads, pieces, holders, problem.choice, problem.shortage_price, pulled


def _alike(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if type(one) is not type(other):
        return False
    if type(one) in _TUNABLE:
        names = (field.name for field in fields(one) if field.name not in _TUNABLE[type(one)])
        return all(_alike(getattr(one, name), getattr(other, name)) for name in names)
    if isinstance(one, tuple):
        return len(one) == len(other) and all(map(_alike, one, other))
    return bool(one == other)
