"""The cuts that make a master problem exact where a point has been: tangents, planes, pieces, losses and directions."""

from dataclasses import replace
from itertools import pairwise
from math import inf
from typing import NamedTuple, Protocol

import numpy as np
from numpy.polynomial import Polynomial

from opfstudy.grid.check import TOLERANCE
from opfstudy.grid.curves import Array, Smooth
from opfstudy.grid.elements import Indices, Mask
from opfstudy.grid.flows import pair_flows
from opfstudy.grid.loss_formula import LossFormula
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.running import running
from opfstudy.methods.search.pieces import APART, Breakpoints, Written
from opfstudy.model.block import Surface
from opfstudy.solvers.milp import Milp

FIRST_TANGENTS = 6  # over a unit's range
TANGENTS_APART = 1e-5  # of that range: a nearer tangent would add nothing
PLANES_APART = 1e-4  # in inputs that are near one


class Cuts(Protocol):
    def add(self, point: Point) -> bool:
        """Make the master exact at this point. Returns whether that changes it."""


class UnitColumns(NamedTuple):
    """One unit in one period, by its columns in the master."""

    period: int
    position: int
    output: int
    on: int | None  # none for a unit that is always on
    rates: dict[str, int]  # by quantity


class Tangents:
    """Tangent cuts under convex curves. Their constants are multiplied by `on`, which makes them perspective cuts."""

    def __init__(self, milp: Milp, network: Network, units: list[UnitColumns]) -> None:
        self._milp, self._network, self._units = milp, network, units
        self._breakpoints: list[list[float]] = [[] for _ in units]
        far = 10 * (abs(network.net_demand).sum(axis=1).max() or 1.0)
        self._ranges = [network.ranges_when_on[:, unit.period, unit.position].clip(-far, far) for unit in units]
        for n, (low, high) in enumerate(self._ranges):
            for p in np.linspace(low, high, FIRST_TANGENTS).tolist():
                self._add_tangent(n, p)

    def add(self, point: Point) -> bool:
        on = running(self._network, point)
        outputs = np.divide(point.p, on, out=np.full_like(on, np.nan), where=on > 0.01)
        places = enumerate(float(outputs[unit.period, unit.position]) for unit in self._units)
        return sum(self._add_tangent(n, p) for n, p in places if not np.isnan(p)) > 0

    def _add_tangent(self, n: int, p: float) -> bool:
        unit, apart = self._units[n], TANGENTS_APART * abs(self._ranges[n]).max()
        if any(abs(p - known) <= apart for known in self._breakpoints[n]):
            return False
        self._breakpoints[n].append(p)
        for quantity, rate in unit.rates.items():
            curve = self._network.unit_curves[unit.position].segments[0].smooth(quantity)
            slope = float(curve.slope(np.array(p)))
            constant, terms = float(curve(np.array(p))) - slope * p, [(rate, 1.0), (unit.output, -slope)]
            if unit.on is None:
                self._milp.row(terms, low=constant)
            else:
                self._milp.row([*terms, (unit.on, -constant)], low=0.0)
        return True


class SurfaceColumns(NamedTuple):
    period: int
    surface: Surface
    output: int
    inputs: list[int]


class Planes:
    """Tangent planes above the outputs that follow from other variables, as a hydro plant's does from its water."""

    def __init__(self, milp: Milp, surfaces: list[SurfaceColumns]) -> None:
        self._milp, self._surfaces = milp, surfaces
        self._touching: list[list[Array]] = [[] for _ in surfaces]

    def add(self, point: Point) -> bool:
        is_new = False
        for (period, surface, output, inputs), known in zip(self._surfaces, self._touching, strict=True):
            at = np.array([point[name][period, n] for name, n in surface.inputs])
            if all(abs(at - other).max() > PLANES_APART for other in known):
                constant, slopes = surface.plane_above(at)
                self._milp.row([(output, 1.0), *zip(inputs, (-slope for slope in slopes), strict=True)], high=constant)
                known.append(at)
                is_new = True
        return is_new


class Pieces:
    """Piecewise-linear underestimators of the curves that are not convex. They are written anew for each solve."""

    def __init__(self, milp: Milp, network: Network, units: list[UnitColumns]) -> None:
        self._network, has_losses = network, bool(network.unit_losses)
        signatures = milp.column_signatures() if units and not has_losses else []
        groups: dict[object, list[tuple[UnitColumns, Breakpoints]]] = {}
        for unit in units:
            breakpoints = Breakpoints(network.unit_curves[unit.position].segments, list(unit.rates), has_losses)
            key = unit[:2] if has_losses or unit.on is not None else repr(self._symmetry_key(unit, signatures))
            groups.setdefault(key, []).append((unit, breakpoints))
        self._interchangeable = list(groups.values())
        self.written: list[tuple[UnitColumns, Written]] = []

    def _symmetry_key(self, unit: UnitColumns, signatures: list[object]) -> object:
        """A key that interchangeable units share.

        Their curves differ by no more than a constant, and no row tells them apart.
        """
        segments, shape = self._network.unit_curves[unit.position].segments, list[Smooth]()
        for name in unit.rates:
            curves = [segment.smooth(name) for segment in segments]
            first = (*curves[0].coefficients, 0.0)[0]
            for each in curves:
                shape.append(replace(each, coefficients=((*each.coefficients, 0.0)[0] - first, *each.coefficients[1:])))
        own_signatures = [signatures[unit.output], *((name, signatures[n]) for name, n in unit.rates.items())]
        return own_signatures, [segment.p for segment in segments], shape

    def write(self, milp: Milp) -> None:
        """Add the pieces, and break symmetry: of interchangeable units, each gives at least as much as the next."""
        self.written = []
        for group in self._interchangeable:
            self.written += [
                (unit, breakpoints.write(milp, unit.output, unit.rates, unit.on)) for unit, breakpoints in group
            ]
            for (one, _), (following, _) in pairwise(group):
                milp.row([(one.output, 1), (following.output, -1)], low=0)

    def on_segments(self, point: Point, x: Array, is_relaxed: bool) -> Point:
        """The point with each unit on the segment of its piece or, after a relaxed solve, on the nearest."""
        segments = np.zeros(point.p.shape, dtype=np.intp)
        for unit, written in self.written:
            place, own = unit[:2], self._network.unit_curves[unit.position].segments
            if unit.on is not None and x[unit.on] < 0.5:
                continue
            among = range(len(own)) if is_relaxed else written.pieces[round(x[written.reached].sum()) - 1].segments
            segments[place] = k = min(among, key=lambda k: own[k].distance(point.p[place]))
            point.p[place] = np.clip(point.p[place], *own[k].p)
        return replace(point, segments=segments) if self.written else point

    def integers(self, point: Point, among: Mask | None = None) -> dict[int, float]:
        """The latest pieces' integers at a point, of the units `among` these, by period and unit."""
        written, values = {unit[:2]: each for unit, each in self.written}, dict[int, float]()
        on = running(self._network, point)
        for group in self._interchangeable:
            falling = sorted((_place(point, unit) for unit, _ in group), key=lambda each: -each[1])
            for (unit, _), (segment, p) in zip(group, falling, strict=True):
                pieces, reached, *_ = written[unit[:2]]
                away = [max(each.p.low - p, p - each.p.high) if segment in each.segments else inf for each in pieces]
                if among is None or among[unit[:2]]:
                    nearest = away.index(min(away)) if on[unit[:2]] > 0.5 else -1
                    values |= {column: float(n <= nearest) for n, column in enumerate(reached)}
        return values

    def add(self, point: Point) -> bool:
        on = running(self._network, point)
        places = (
            (_place(point, unit), group) for group in self._interchangeable for unit, _ in group if on[unit[:2]] > 0.5
        )
        return sum(breakpoints.add(*place) for place, group in places for _, breakpoints in group) > 0


def _place(point: Point, unit: UnitColumns) -> tuple[int, float]:
    """The unit's segment and its output."""
    return 0 if point.segments is None else int(point.segments[unit[:2]]), float(point.p[unit[:2]])


class LossTangents:
    """Cuts for Kron's loss formula. Convex losses lie above their tangents.

    They lie below a tangent plus Σ d (p - p0)², where d is the sum of the sizes in a unit's row of the matrix. Without
    that, the master would throw power away to reach a cusp.
    """

    def __init__(self, formula: LossFormula, losses: Indices, outputs: Indices, first: Point) -> None:
        """`losses` has a column for each period, and `outputs` for each period and unit."""
        self._formula, self._losses, self._outputs = formula, losses.tolist(), outputs.tolist()
        self._touching: list[list[Array]] = [[] for _ in losses]
        self.add(first)

    def add(self, point: Point) -> bool:
        is_new = False
        for known, p in zip(self._touching, point.p, strict=True):
            slopes = self._formula.slopes(p)
            if all(abs(slopes - self._formula.slopes(other)).max() > APART**1.5 for other in known):
                known.append(p.copy())
                is_new = True
        return is_new

    def write(self, milp: Milp, pieces: Pieces) -> None:
        sizes = abs(self._formula.matrix).sum(axis=1)
        for period, known in enumerate(self._touching):
            own = [(unit, written) for unit, written in pieces.written if unit.period == period]
            for p in known:
                slopes = self._formula.slopes(p)
                least = float(self._formula(p) - slopes @ p)
                line = [(self._losses[period], 1.0), *zip(self._outputs[period], (-slopes).tolist(), strict=True)]
                milp.row(line, low=least)
                most = least
                for unit, written in own:
                    square = sizes[unit.position] * Polynomial([-p[unit.position], 1]) ** 2
                    line += written.chords(-square)
                    if unit.on is not None:  # while it is off, the square is that at zero
                        line, most = [*line, (unit.on, square(0.0))], most + square(0.0)
                milp.row(line, high=most)


class Exclusions:
    """Lazy binaries: a store or a DC line gets one for its direction only where it has had simultaneous flows."""

    def __init__(self, milp: Milp, network: Network, directions: Indices) -> None:
        self._milp, self._network, self._directions = milp, network, directions
        self._is_integer = np.zeros(directions.shape, dtype=bool)

    def add(self, point: Point) -> bool:
        is_simultaneous = (pair_flows(self._network, point).min(axis=0) > TOLERANCE / 10) & ~self._is_integer
        self._milp.make_integer(self._directions[is_simultaneous].tolist())
        self._is_integer |= is_simultaneous
        return bool(is_simultaneous.any())
