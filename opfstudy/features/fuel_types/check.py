"""A fuel limits nothing. `grid.totals` counts its cost and its emission."""

from opfstudy.features.fuel_types.data import FuelTypes
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals


def residuals(fuels: FuelTypes, network: Network, point: Point) -> list[Residuals]:
    return []
