"""The reactive power that a power flow decides: its range at each bus, and how the sources there share it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Mask
from opfstudy.grid.feature import Converter
from opfstudy.grid.flows import summed
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import closed, ends


def reactive_ranges(network: Network, converters: Sequence[Converter]) -> Array:
    """By end and source. The sources are the units, and then these converters."""
    return np.hstack([network.limits["q"], ends(each.q for each in converters)])


class ReactiveSources:
    """With `keep_pq`, a unit that the data does not make regulating keeps its reactive output."""

    def __init__(self, network: Network, keep_pq: bool, converters: Sequence[Converter]) -> None:
        self._network, self._converters, units = network, converters, network.unit_table
        follows_p = ~np.isnan(units.column("q_per_p"))  # at a constant power factor
        self.keeps_q: Mask = keep_pq & ~units.column("regulating", bool) & ~follows_p
        self.keeps_q[network.slack_units] = False
        self._q_per_p = np.where(follows_p, units.column("q_per_p"), 0.0)
        at = np.array([network.position[each.bus] for each in converters], dtype=np.intp)
        self._buses = np.append(network.unit_buses, at)
        self._is_off = np.column_stack([network.off, *(~each.is_on for each in converters)])
        self._is_free = np.append(~follows_p & ~self.keeps_q, np.ones(len(at), dtype=bool)) & ~self._is_off
        self._ranges = np.where(self._is_free, reactive_ranges(network, converters)[:, None], 0.0)  # by period

    @property
    def regulated(self) -> Mask:
        """By bus, whether its reactive power is free to move in some period."""
        return np.bincount(self._buses, np.ptp(self._ranges, axis=0).max(axis=0), len(self._network.buses)) > 0

    def bus_ranges(self, rows: int, q_limits: Array | None) -> list[Array]:
        """Qmin and Qmax, by row and bus. `q_limits`, by end, row and source, replaces the sources' own ranges."""
        ranges = self._ranges if q_limits is None else np.where(self._is_free, q_limits, 0.0)
        return [self._by_bus(np.broadcast_to(end, (rows, len(self._buses)))) for end in ranges]

    def bus_outputs(self, point: Point) -> Array:
        """What the sources that the flow decides give at this point, by row and bus."""
        outputs = np.column_stack([point.q, *(point[each.group][:, each.place] for each in self._converters)])
        return self._by_bus(np.where(self._is_free, outputs, 0.0))

    def undecided(self, point: Point) -> Point:
        """The point with zero for each reactive output that the flow decides."""
        return self._with_outputs(point, np.zeros((len(point.p), len(self._buses))))

    def sharing(self, point: Point, by_bus: Array) -> Point:
        """The point with each bus's output shared, so that its sources are equally far along their ranges."""
        low, high = closed(self._ranges, self._network.base_mva)
        weight = np.where(self._is_off, 1e-300, (high - low).clip(1e-12))
        least, width = (self._by_bus(each)[:, self._buses] for each in (low, weight))
        return self._with_outputs(point, low + (by_bus[:, self._buses] - least) * weight / width)

    def _with_outputs(self, point: Point, decided: Array) -> Point:
        units, variables = len(self.keeps_q), dict(point.feature_variables)
        for n, converter in enumerate(self._converters, start=units):
            variables[converter.group] = variables[converter.group].astype(float)
            variables[converter.group][:, converter.place] = decided[:, n]
        given = np.where(self.keeps_q & ~self._network.off, point.q, self._q_per_p * point.p)
        return replace(point, q=decided[:, :units] + given, feature_variables=variables)

    def _by_bus(self, by_source: Array) -> Array:
        return summed(by_source, self._buses, len(self._network.buses))
