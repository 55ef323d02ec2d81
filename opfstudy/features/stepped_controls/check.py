"""How far each control lies from its nearest step."""

from collections.abc import Iterator

from opfstudy.features.stepped_controls.data import SteppedControls
from opfstudy.grid.network import Network
from opfstudy.grid.point import VARIABLES, Point
from opfstudy.grid.residuals import Residuals


def residuals(controls: SteppedControls, network: Network, point: Point) -> Iterator[Residuals]:
    for (name, i), steps in controls.steps(network).items():
        values, element = point[name][:, [i]], getattr(network, VARIABLES.get(name, "branches"))[i]
        yield Residuals("steps", [element], abs(values - steps.nearest(values)))
