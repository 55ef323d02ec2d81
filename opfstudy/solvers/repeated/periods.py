"""A model of many periods, of which only one or two are written in Pyomo.

The last written block stands for its own period and for all that follow. Its constraints may refer to the block before
it, which then stands for each period's predecessor. Every number of the model is an array with a line for each period.
"""

from collections.abc import Iterable, Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pyomo.core import Block, Constraint, Param, Var

from opfstudy.solvers.compiler.linear import Array, Indices, linear
from opfstudy.solvers.compiler.shapes import Numbering, TermsByShape


class Share(NamedTuple):
    """One period's term in a constraint over all periods, such as an emission cap, and the limit on the sum."""

    term: Any
    most: Any


class WrittenPeriod(NamedTuple):
    block: Block
    cost: Any
    shares: Sequence[Share] = ()  # in the same order in every block

    @property
    def constraints(self) -> list[Any]:
        return list(self.block.component_data_objects(Constraint, active=True))


class Slots:
    """A column for each variable, or each parameter, of a block. Components of the same name share their columns."""

    def __init__(self, periods: Sequence[WrittenPeriod], kind: type) -> None:
        self.of_name: dict[str, slice] = {}
        self.width = 0
        self._places: dict[int, tuple[int, int]] = {}  # the column and the block, by the `id` of each
        for number, period in enumerate(periods):
            for component in period.block.component_objects(kind, descend_into=False):
                if component.local_name not in self.of_name:
                    self.of_name[component.local_name] = slice(self.width, self.width + len(component))
                    self.width += len(component)
                first = self.of_name[component.local_name].start
                self._places.update({id(each): (first + n, number) for n, each in enumerate(component.values())})

    def places(self, items: Iterable[Any], block: int, periods: Indices) -> tuple[Indices, Indices]:
        """The line and the column that each item of a block stands for in these periods, by period and item."""
        columns, blocks = np.array([self._places[id(item)] for item in items], dtype=np.intp).reshape(-1, 2).T
        return periods[:, None] + (blocks - block), np.broadcast_to(columns, (len(periods), len(columns)))


class PeriodArrays:
    """The written blocks, and the numbers of all periods."""

    def __init__(self, written: Sequence[WrittenPeriod], count: int, shared: Iterable[str] = ()) -> None:
        """The variables that are `shared` stand only in the first block, and in the first line, for all periods."""
        self.written, self.count = written, count
        self.variable_slots, self.parameter_slots = Slots(written, Var), Slots(written, Param)
        self.is_shared = np.zeros(self.variable_slots.width, dtype=bool)
        for name in shared:
            self.is_shared[self.variable_slots.of_name[name]] = True
        first = [each for own in written[0].block.component_objects(Var, descend_into=False) for each in own.values()]
        bounds = np.array([each.bounds for each in first], dtype=float).reshape(-1, 2).T
        self.bounds = np.repeat(np.where(np.isnan(bounds), [[-inf], [inf]], bounds)[:, None], count, axis=1)
        self.values = np.zeros((count, self.variable_slots.width))
        self.is_integer = np.zeros(self.values.shape, dtype=bool)  # only a linear solver honours it
        self.parameters = np.zeros((count, self.parameter_slots.width))
        self._duals: list[tuple[dict[int, int], Array]] = []

    def repeats(self, block: int) -> Indices:
        """The periods that a written block stands for."""
        return np.arange(block, self.count if block == len(self.written) - 1 else block + 1)

    def set_parameter(self, name: str, values: ArrayLike) -> None:
        self.parameters[:, self.parameter_slots.of_name[name]] = values

    def set_bounds(self, name: str, bounds: ArrayLike) -> None:
        self.bounds[:, :, self.variable_slots.of_name[name]] = bounds

    def variable(self, name: str) -> Array:
        """A view of its values, by period and index."""
        own = self.values[:, self.variable_slots.of_name[name]]
        if self.is_shared[self.variable_slots.of_name[name]].any():
            own[1:] = own[0]
        return own

    def parameter_values(self, items: Iterable[Any], block: int) -> Array:
        """The values of these parameters, by repeat of the block and by item."""
        return self.parameters[self.parameter_slots.places(items, block, self.repeats(block))]

    def variable_places(self, items: Iterable[Any], block: int) -> Indices:
        """Where each item stands in the flattened `values`, by repeat of the block."""
        lines, columns = self.variable_slots.places(items, block, self.repeats(block))
        return np.where(self.is_shared[columns], 0, lines) * self.variable_slots.width + columns

    def store_duals(self, by_block: Sequence[tuple[Sequence[Any], Array]]) -> None:
        """For each written block: its constraints, and by repeat the duals of its shares and then of those.

        An empty list forgets them.
        """
        self._duals = [
            ({id(row): n for n, row in enumerate((*period.shares, *rows))}, duals)
            for period, (rows, duals) in zip(self.written, by_block, strict=False)
        ]

    @property
    def has_duals(self) -> bool:
        return bool(self._duals)

    def duals(self, rows: Iterable[Any], block: int) -> Array:
        """The objective's rise with the bound of each of these constraints, by repeat of their block.

        A lazy constraint that was left out has none.
        """
        numbers, duals = self._duals[block]
        places = np.array([numbers.get(id(row), -1) for row in rows], dtype=np.intp)
        return np.where(places >= 0, duals[:, places], 0.0)


class RowLimits:
    """The lower and upper limits of some rows of a block. They may be expressions in its parameters."""

    def __init__(self, pairs: Sequence[tuple[Any, Any]]) -> None:
        lows = [-inf if low is None else low for low, _ in pairs]
        highs = [inf if high is None else high for _, high in pairs]
        self._parameters = Numbering()
        self._ends = TermsByShape(lows + highs, Numbering(), self._parameters)

    def values(self, arrays: PeriodArrays, block: int) -> Array:
        """The lower and the upper limits, each by repeat of the block and row."""
        ends = linear(self._ends, arrays.parameter_values(self._parameters.items, block)).constants
        by_end = np.stack(np.split(ends, 2, axis=1))
        return np.broadcast_to(by_end, (2, len(arrays.repeats(block)), by_end.shape[2]))


def sides(constraints: Sequence[Any], shares: Sequence[Share] = ()) -> tuple[list[Any], RowLimits]:
    """The bodies of these rows, with the shares first, and their limits."""
    rows = [(None, share.term, share.most) for share in shares] + [row.to_bounded_expression() for row in constraints]
    return [body for _, body, _ in rows], RowLimits([(low, high) for low, _, high in rows])
