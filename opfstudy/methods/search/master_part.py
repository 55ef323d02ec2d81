"""One problem's part of the master: its columns, and the cuts that tie its curved rates and losses to its outputs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from pyomo.core import ConcreteModel

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices, Mask
from opfstudy.grid.feature import DIRECTION, ON
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.methods.search.congestion import PeriodColumns
from opfstudy.methods.search.cuts import (
    Cuts,
    Exclusions,
    LossTangents,
    Pieces,
    Planes,
    SurfaceColumns,
    Tangents,
    UnitColumns,
)
from opfstudy.methods.search.support import needs_pieces
from opfstudy.model.points import read_point
from opfstudy.solvers.milp import Milp
from opfstudy.solvers.written_milp import WrittenMilp


class MasterPart:
    def __init__(self, problem: Problem, model: ConcreteModel, flat: Point, written: WrittenMilp) -> None:
        """`written` has the model, and may have others."""
        self.network = network = problem.network
        self.model, self._flat, self._written = model, flat, written
        self.base, self.column = written.milp, written.column
        self.on = self.columns(ON) if network.committable else np.zeros((network.periods, 0), dtype=np.intp)
        units = list(self._units())
        in_pieces = [unit for unit in units if needs_pieces(network, unit.position, set(unit.rates))]
        places = {unit[:2] for unit in in_pieces}
        convex = [unit for unit in units if unit.rates and unit[:2] not in places]
        surfaces = list(self._surfaces())
        self.has_pieces, self.has_tangents = bool(in_pieces), bool(convex or surfaces)
        self._pieces, self._losses = Pieces(self.base, network, in_pieces), None
        self._cuts: list[Cuts] = [self._pieces, Tangents(self.base, network, convex), Planes(self.base, surfaces)]
        if formula := network.unit_losses:
            self._losses = LossTangents(formula, self.columns("open_losses").ravel(), self.columns("p"), self._flat)
            self._cuts.append(self._losses)
        if network.exclusive_pairs:
            self._cuts.append(Exclusions(self.base, network, self.columns(DIRECTION)))

    def columns(self, variable: str) -> Indices:
        """A variable's columns, by period and element."""
        blocks = self.model.period.values()
        return np.array([[self.column(each) for each in block.component(variable).values()] for block in blocks])

    def _units(self) -> Iterator[UnitColumns]:
        """The units that are in service. The rates of the others are fixed at zero."""
        network = self.network
        for period, block in self.model.period.items():
            for g in range(len(network.generators)):
                variables = block.segments.rates.get(g, {})
                rates = {name: n for name, each in variables.items() if (n := self.column(each)) is not None}
                if network.absent[period, g]:
                    self.base.fix(dict.fromkeys(rates.values(), 0.0))
                elif (output := self.column(block.p[g])) is not None:
                    on = self.column(block.running[g]) if g in network.committable else None
                    yield UnitColumns(period, g, output, on, rates)

    def _surfaces(self) -> Iterator[SurfaceColumns]:
        for period, block in self.model.period.items():
            for surface in block.surfaces:
                variables = block.p[surface.unit], *(block.component(name)[n] for name, n in surface.inputs)
                output, *inputs = np.array(list(map(self.column, variables)), dtype=np.intp).tolist()
                yield SurfaceColumns(period, surface, output, inputs)

    def write_cuts(self, milp: Milp) -> None:
        """Add those that are written anew for each solve."""
        self._pieces.write(milp)
        if self._losses:
            self._losses.write(milp, self._pieces)

    def point(self, x: Array, is_relaxed: bool = False) -> Point:
        """The point of the solution that the model holds. In a relaxed one, a unit may be partly on."""
        point = read_point(self.model, self._flat)
        point = (
            replace(point, feature_variables={**point.feature_variables, ON: x[self.on]})
            if is_relaxed and self.on.size
            else point
        )
        return self._pieces.on_segments(point, x, is_relaxed)

    def integers(self, point: Point, among: Mask | None = None) -> dict[int, float]:
        """The latest MILP's integers at a point, of the units `among` these, by period and unit."""
        values = self._pieces.integers(point, among)
        if self.on.size:
            chosen = np.full(self.on.shape, True) if among is None else among[:, list(self.network.committable)]
            values |= dict(zip(self.on[chosen].tolist(), point[ON].round()[chosen].tolist(), strict=True))
        return values

    def refine(self, point: Point) -> bool:
        """Add the cuts that make it exact at this point. Returns whether any is new."""
        return sum(cuts.add(point) for cuts in self._cuts) > 0

    def period_columns(self, row_of: dict[int, int]) -> list[PeriodColumns]:
        """`row_of` has the number of each constraint, by its `id`."""
        network, units = self.network, list(self.network.committable)
        ranges = np.array([network.ranges_when_on[0], network.capacities_when_on])[:, :, units]
        periods = []
        for t, block in self.model.period.items():
            pairs = [(n, row_of[id(row)]) for angle, row in block.defined if (n := self.column(angle)) is not None]
            angles, balances = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
            outputs = np.array([self.column(block.p[g]) for g in units])
            periods.append(PeriodColumns(angles, balances, outputs, self.on[t], ranges[:, t]))
        return periods
