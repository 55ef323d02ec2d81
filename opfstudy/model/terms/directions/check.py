"""How far each direction lies outside its bounds. An answer is checked once more without this feature."""

from collections.abc import Iterator

from opfstudy.grid.feature import DIRECTION
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, outside
from opfstudy.model.terms.directions.data import Directions


def residuals(directions: Directions, network: Network, point: Point) -> Iterator[Residuals]:
    pairs = [f"pair {n + 1} of exclusive flows" for n in range(directions.limits.shape[2])]
    yield Residuals("direction", pairs, outside(point[DIRECTION], directions.limits))
