"""How far each way lies outside what is left open. An answer is checked once more without this feature."""

from collections.abc import Iterator

from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Excess, outside
from opfstudy.model.terms.directions.data import WAY, Directions


def excesses(directions: Directions, network: Network, point: Point) -> Iterator[Excess]:
    pairs = [f"pair {n + 1} of opposed flows" for n in range(directions.limits.shape[2])]
    yield Excess("direction", pairs, outside(point[WAY], directions.limits))
