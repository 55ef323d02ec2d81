"""How far each compensation lies outside its range. `grid.flows` has what it does to the flows."""

from collections.abc import Iterator

from opfstudy.features.series_compensation.data import SeriesCompensation
from opfstudy.grid.feature import COMPENSATION
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, outside


def residuals(series: SeriesCompensation, network: Network, point: Point) -> Iterator[Residuals]:
    limits = network.variable_groups[COMPENSATION].limits
    yield Residuals("compensation range", network.branches, outside(point[COMPENSATION], limits))
