"""A problem of any number of periods, of which only one or two are written out."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from pyomo.core import Param, quicksum

from opfstudy.grid.curves import Array
from opfstudy.grid.feature import Need
from opfstudy.grid.flows import summed
from opfstudy.grid.point import Point, Prices
from opfstudy.grid.problem import Problem
from opfstudy.model.build import limit_branches, periods_model
from opfstudy.model.points import variables_in
from opfstudy.solvers.repeated.periods import PeriodArrays, WrittenPeriod


def written_periods(problem: Problem) -> int:
    """Where periods are linked, the first differs from the others, and the second stands for them all."""
    return 2 if Need.LINKED_PERIODS in problem.network.needs else 1


class RepeatedModel:
    """The counterpart of `build`, `update_parameters`, `write_point` and `read_point`, with its values in arrays."""

    def __init__(self, problem: Problem) -> None:
        self._network = problem.network
        self.model = periods_model(problem, written_periods(problem), stencils=True)
        self.blocks = list(self.model.period.values())
        written = [WrittenPeriod(each, quicksum(each.costs), each.shares) for each in self.blocks]
        self.arrays = PeriodArrays(written, problem.network.periods, self.model.shared_groups)
        self.update_parameters(problem)

    def branch_limits(self, branches: Iterable[int]) -> list[list[Any]]:
        """The constraints on these branches, for each written block."""
        chosen = list(branches)
        return [limit_branches(block, self._network, chosen) for block in self.blocks]

    def limits(self, block: int) -> list[Any]:
        """A written block's constraints that are limits, and not a part of its equations."""
        own = (rows for rows, _ in self.model.softenable if rows.parent_block() is self.blocks[block])
        return [row for rows in own for row in rows.values()]

    def update_parameters(self, problem: Problem) -> None:
        for name, (read, by_period) in self.model.updatables.items():
            if next(iter(by_period.values())).ctype is Param:
                self.arrays.set_parameter(name, read(problem))
            else:
                self.arrays.set_bounds(name, read(problem))
        for name, group in problem.network.variable_groups.items():
            if group.is_integer is not None:
                self.arrays.is_integer[:, self.arrays.variable_slots.of_name[name]] = group.is_integer

    def write_point(self, point: Point) -> None:
        self.arrays.values[:] = 0.0
        for name, values in variables_in(self.model, point).items():
            if (variables := self.blocks[0].component(name)) is not None:
                self.arrays.variable(name)[:] = values[:, list(variables)]

    def read_point(self, start: Point) -> Point:
        variables_by_name = {name: values.copy() for name, values in variables_in(self.model, start).items()}
        for name, values in variables_by_name.items():
            if (variables := self.blocks[0].component(name)) is not None:
                values[:, list(variables)] = self.arrays.variable(name)
        return Point.of(variables_by_name)

    def read_prices(self) -> Prices | None:
        arrays = self.arrays
        if not arrays.has_duals:
            return None
        buses = np.zeros((arrays.count, len(self._network.buses)), dtype=complex)
        limits = {key: np.zeros(arrays.count) for key in self.blocks[0].priced}
        for n, block in enumerate(self.blocks):
            periods = arrays.repeats(n)
            active, reactive = zip(*block.balances, strict=True)
            buses[periods] = arrays.duals(active, n)
            if reactive[0] is not None:
                buses[periods] += 1j * arrays.duals(reactive, n)
            for key, (row, scale) in block.priced.items():
                limits[key][periods] = -(arrays.duals([row], n) * arrays.parameter_values([scale], n))[:, 0]
        branches = np.vstack([self._branch_prices(n) for n in range(len(self.blocks))])
        return Prices(buses, limits, branches)

    def _branch_prices(self, block: int) -> Array:
        arrays, rated = self.arrays, self.blocks[block].rating_rows
        prices = abs(arrays.duals([each.row for each in rated], block)) * [each.factor for each in rated]
        if currents := [n for n, each in enumerate(rated) if each.voltage is not None]:
            places = arrays.variable_places([rated[n].voltage for n in currents], block)
            prices[:, currents] *= arrays.values.ravel()[places] ** 2
        return summed(prices, np.array([each.branch for each in rated], dtype=np.intp), self.model.branch_count)
