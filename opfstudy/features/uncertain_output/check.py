"""An expected cost limits nothing. `grid.totals` counts it with the unit's cost curve."""

from opfstudy.features.uncertain_output.data import UncertainOutput
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals


def residuals(uncertain: UncertainOutput, network: Network, point: Point) -> list[Residuals]:
    return []
