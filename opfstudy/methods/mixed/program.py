"""A problem as a mixed-integer linear program whose optimum is never above the problem's.

Each curved rate is a variable above tangents of its curve. A tangent's constant is multiplied by `on`, so that it
holds for a unit that is off too. A store or a DC line gets an integer for its way only where it has gone both.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from opfstudy.features.directions.data import WAY, with_open_ways
from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.features.zones_and_fuels.envelope import smooth_curve
from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.curves import Array, Smooth
from opfstudy.grid.elements import Indices
from opfstudy.grid.feature import ON
from opfstudy.grid.flows import opposed
from opfstudy.grid.problem import Problem
from opfstudy.grid.running import running
from opfstudy.grid.solution import Point
from opfstudy.methods.starts import flat_start
from opfstudy.model.build import build
from opfstudy.model.points import read_point, write_point
from opfstudy.solvers.written_milp import WrittenMilp

FIRST_TANGENTS = 6  # over a unit's range
APART = 1e-5  # per unit: a nearer tangent would add nothing


class _Curve(NamedTuple):
    """One curved rate of one unit in one period."""

    period: int
    unit: int
    curve: Smooth
    rate: int  # its column
    output: int
    on: int | None
    knots: list[float]


class Program:
    def __init__(self, problem: Problem) -> None:
        network = with_open_ways(problem.network).with_feature(ZonesAndFuels(writing="variables"))
        self._problem = replace(problem, network=network)
        self.model, self._flat = build(self._problem), flat_start(self._problem)
        write_point(self.model, self._flat)
        self._written = WrittenMilp(self.model)
        self.milp, self.column = self._written.milp, self._written.column
        self._ways = self.columns(WAY) if network.opposed_flows else np.zeros((network.periods, 0), dtype=int)
        self._is_way_whole = np.zeros(self._ways.shape, dtype=bool)
        self._curves = list(self._curved_rates())
        reach = abs(network.net_demand).sum(axis=1).max()
        for each in self._curves:
            low, high = network.ranges_when_on[:, each.period, each.unit].clip(-10 * reach, 10 * reach)
            for p in np.linspace(low, high, FIRST_TANGENTS).tolist():
                self._add_tangent(each, p)

    @property
    def has_tangents(self) -> bool:
        return bool(self._curves)

    def columns(self, part: str) -> Indices:
        """By period and element."""
        blocks = self.model.period.values()
        return np.array([[self._written.column(each) for each in block.component(part).values()] for block in blocks])

    def _curved_rates(self) -> list[_Curve]:
        network, column, found = self._problem.network, self._written.column, []
        for period, block in self.model.period.items():
            for g, rates in block.segments.rates.items():
                segment, output = network.unit_curves[g].segments[0], column(block.p[g])
                on = column(block.running[g]) if g in network.stoppable else None
                for name, variable in rates.items():
                    if (rate := column(variable)) is not None and output is not None:
                        curve = Smooth((0.0,)) if network.absent[period, g] else smooth_curve(segment, name)
                        found.append(_Curve(period, g, curve, rate, output, on, knots=[]))
        return found

    def _add_tangent(self, each: _Curve, p: float) -> bool:
        """Returns whether it is new."""
        if any(abs(p - knot) < APART for knot in each.knots):
            return False
        curve = each.curve
        slope = Polynomial(curve.coefficients or (0.0,)).deriv()(p)
        slope = float(slope + curve.exp_scale * curve.exp_rate * np.exp(curve.exp_rate * p))
        constant = float(curve(np.array(p))) - slope * p
        terms = [(each.rate, 1.0), (each.output, -slope)]
        if each.on is None:
            self.milp.row(terms, low=constant)
        else:
            self.milp.row([*terms, (each.on, -constant)], low=0.0)
        each.knots.append(p)
        return True

    def point(self, x: Array) -> Point:
        """The point of a solution. In a relaxed one, a unit may be partly on."""
        self._written.load(x)
        point = read_point(self.model, self._flat)
        further = {name: values for name, values in point.further.items() if name != WAY}
        return replace(point, further=further | ({ON: x[self.columns(ON)]} if ON in further else {}))

    def refine(self, point: Point) -> bool:
        """Make the program exact at this point. Returns whether that changes it."""
        network = self._problem.network
        on = running(network, point)
        outputs = np.divide(point.p, on, out=np.full_like(on, np.nan), where=on > 0.01)
        places = ((each, float(outputs[each.period, each.unit])) for each in self._curves)
        is_new = [self._add_tangent(each, p) for each, p in places if not np.isnan(p)]
        if not network.opposed_flows:
            return any(is_new)
        overlapping = (opposed(network, point).min(axis=0) > TOLERANCE) & ~self._is_way_whole
        self.milp.make_whole(self._ways[overlapping].tolist())
        self._is_way_whole |= overlapping
        return any(is_new) or bool(overlapping.any())
