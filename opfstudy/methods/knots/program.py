"""A problem as a mixed-integer linear program whose optimum is never above the problem's.

The limits are the model's own, with a variable in place of each curved rate. Convex losses lie above their tangents.
They lie below a tangent plus Σ d (p - p0)², where d is the sum of the sizes in a unit's row of the matrix. Without
that, the program would throw power away to reach a cusp.
"""

from dataclasses import replace
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray
from scipy.sparse import csr_array

from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.features.zones_and_fuels.envelope import smooth_curve
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Point
from opfstudy.methods.branching.nodes import distance
from opfstudy.methods.knots.pieces import APART, Knots, Written
from opfstudy.methods.starts import flat_start
from opfstudy.model.build import build
from opfstudy.model.points import read_point, write_point
from opfstudy.solvers.compiled import Compiled
from opfstudy.solvers.milp import Milp


class _Unit(NamedTuple):
    """One unit in one period."""

    period: int
    position: int
    output: int  # its column
    rates: dict[str, int]
    knots: Knots


class _LossTangent(NamedTuple):
    row: int  # of the period's balance
    slopes: Array
    constant: float
    period: int
    outputs: Array  # at which it touches


class Program:
    def __init__(self, problem: Problem) -> None:
        self._network, self._flat = problem.network, flat_start(problem)
        zones = replace(ZonesAndFuels.of(problem.network), writing="variables")
        self._model = build(problem.with_feature(zones))
        write_point(self._model, self._flat)
        self._compiled = Compiled(self._model)
        self._numbers = self._compiled.arguments()
        self._numbers["p"][-1] = 1.0  # the scale of the objective
        self._origin = np.zeros(len(self._compiled.variables))
        cost, slopes = self._compiled.derivatives["grad_f"](self._origin, self._numbers["p"])
        self._offset, self._costs = float(cost), slopes.full().ravel()
        self._constants, self._matrix = self._rows_at(self._origin)
        self._loss_rows = self._balances() if self._network.unit_losses else []
        self._loss_tangents: list[_LossTangent] = []
        self._alike = self._interchangeable_units()
        self._written: list[tuple[_Unit, Written]] = []
        self._add_loss_tangents(self._flat)

    def _rows_at(self, x: Array) -> tuple[Array, csr_array]:
        """The constants and the matrix of the rows' tangents."""
        values, jacobian = self._compiled.derivatives["jac_g"](x, self._numbers["p"])
        matrix = csr_array(jacobian.sparse())
        return values.full().ravel() - matrix @ x, matrix

    def _balances(self) -> list[int]:
        balances = {id(block.balance) for block in self._model.period.values()}
        return [n for n, row in enumerate(self._compiled.constraints) if id(row) in balances]

    def _interchangeable_units(self) -> list[list[_Unit]]:
        """Units can change places if their curves differ by no more than a constant, and no row tells them apart."""
        columns = {id(variable): n for n, variable in enumerate(self._compiled.variables)}
        by_column, groups = self._matrix.tocsc(), dict[object, list[_Unit]]()

        def role(n: int) -> object:
            entries = slice(by_column.indptr[n], by_column.indptr[n + 1])
            own = self._costs[n], self._numbers["lbx"][n], self._numbers["ubx"][n]
            return own, by_column.indices[entries].tobytes(), by_column.data[entries].tobytes()

        for period, block in self._model.period.items():
            for g, curves in enumerate(self._network.unit_curves):
                variables = block.segments.rates.get(g, {})
                rates = {name: columns[id(each)] for name, each in variables.items() if id(each) in columns}
                if self._network.absent[period, g]:
                    self._numbers["lbx"][list(rates.values())] = self._numbers["ubx"][list(rates.values())] = 0.0
                elif rates or curves.discrete or self._loss_rows:
                    output = columns[id(block.p[g])]
                    roles = [role(output), *((name, role(n)) for name, n in rates.items())]
                    key = (period, g) if self._loss_rows else repr((roles, _shape(self._network, g, list(rates))))
                    unit = _Unit(period, g, output, rates, Knots(curves.segments, list(rates), bool(self._loss_rows)))
                    groups.setdefault(key, []).append(unit)
        return list(groups.values())

    def milp(self) -> Milp:
        """With the knots so far. Of units that can change places, each gives at least as much as the next."""
        milp, numbers, matrix = Milp(), self._numbers, self._matrix
        milp.offset = self._offset
        for low, high, cost in zip(numbers["lbx"], numbers["ubx"], self._costs, strict=True):
            milp.column(low, high, cost=cost)
        for n, (first, last) in enumerate(pairwise(matrix.indptr.tolist())):
            terms = zip(matrix.indices[first:last].tolist(), matrix.data[first:last].tolist(), strict=True)
            if n not in self._loss_rows:
                milp.row(terms, numbers["lbg"][n] - self._constants[n], numbers["ubg"][n] - self._constants[n])
        self._written = []
        for group in self._alike:
            self._written += [(unit, unit.knots.write(milp, unit.output, unit.rates)) for unit in group]
            for one, following in pairwise(group):
                milp.row([(one.output, 1), (following.output, -1)], low=0)
        for tangent in self._loss_tangents:
            self._hold_losses(milp, tangent)
        return milp

    def _hold_losses(self, milp: Milp, tangent: _LossTangent) -> None:
        line = [(k, tangent.slopes[k]) for k in np.flatnonzero(tangent.slopes).tolist()]
        demand = self._numbers["lbg"][tangent.row] - tangent.constant
        milp.row(line, low=demand)
        sizes = abs(self._network.unit_losses.matrix).sum(axis=1) if self._network.unit_losses else []
        for unit, written in self._written:
            if unit.period == tangent.period:
                line += written.chords(-sizes[unit.position] * Polynomial([-tangent.outputs[unit.position], 1]) ** 2)
        milp.row(line, high=demand)

    def point(self, x: Array, is_relaxed: bool = False) -> Point:
        """The point of a solution of the latest program. If that was relaxed, each unit goes to its nearest segment."""
        for variable, value in zip(self._compiled.variables, x.tolist(), strict=False):
            variable.set_value(value, skip_validation=True)
        point, segments = read_point(self._model, self._flat), np.zeros(self._flat.p.shape, dtype=np.intp)
        for unit, written in self._written:
            place, curves = (unit.period, unit.position), self._network.unit_curves[unit.position]
            piece = written.pieces[round(x[written.reached].sum()) - 1]
            among = range(len(curves.segments)) if is_relaxed else piece.segments
            away = [distance(curves.segments[k], point.p[place]) for k in among]
            segments[place] = k = among[away.index(min(away))]
            point.p[place] = np.clip(point.p[place], *curves.segments[k].p)
        return replace(point, segments=segments)

    def choices(self, point: Point, among: NDArray[np.bool_] | None = None) -> dict[int, float]:
        """The latest program's integers at a point, of the units `among` these, by period and unit."""
        written, values = {unit[:2]: each for unit, each in self._written}, dict[int, float]()
        for group in self._alike:
            falling = sorted((_place(point, unit) for unit in group), key=lambda each: -each[1])
            for unit, (segment, p) in zip(group, falling, strict=True):
                pieces, reached, *_ = written[unit[:2]]
                away = [max(each.p.low - p, p - each.p.high) if segment in each.segments else inf for each in pieces]
                if among is None or among[unit[:2]]:
                    nearest = away.index(min(away))
                    values |= {column: float(n <= nearest) for n, column in enumerate(reached)}
        return values

    def refine(self, point: Point) -> bool:
        """Make the program exact at this point. Returns whether that changes it."""
        is_new = [other.knots.add(*_place(point, unit)) for group in self._alike for unit in group for other in group]
        return self._add_loss_tangents(point) or any(is_new)

    def _add_loss_tangents(self, point: Point) -> bool:
        if not self._loss_rows:
            return False
        write_point(self._model, point)
        constants, matrix = self._rows_at(np.array([each.value or 0.0 for each in self._compiled.variables]))
        before = len(self._loss_tangents)
        for period, n in enumerate(self._loss_rows):
            slopes = matrix[[n]].toarray()[0]
            if all(row != n or abs(slopes - known).max() > APART**1.5 for row, known, *_ in self._loss_tangents):
                self._loss_tangents.append(_LossTangent(n, slopes, constants[n], period, point.p[period].copy()))
        return len(self._loss_tangents) > before


def _place(point: Point, unit: _Unit) -> tuple[int, float]:
    """The unit's segment and its output."""
    segment = 0 if point.segments is None else point.segments[unit.period, unit.position]
    return int(segment), float(point.p[unit.period, unit.position])


def _shape(network: Network, g: int, quantities: list[str]) -> object:
    """A unit's segments, with each quantity counted from its value at the start of the first."""
    segments, shape = network.unit_curves[g].segments, []
    for name in quantities:
        curves = [smooth_curve(segment, name) for segment in segments]
        first = (*curves[0].coefficients, 0.0)[0]
        shape += [
            replace(each, coefficients=((*each.coefficients, 0.0)[0] - first, *each.coefficients[1:]))
            for each in curves
        ]
    return [segment.p for segment in segments], shape
