"""How far each control lies from its nearest step."""

from collections.abc import Iterator

from opfstudy.features.stepped_controls.data import SteppedControls
from opfstudy.grid.network import Network
from opfstudy.grid.point import PARTS, Point
from opfstudy.grid.residuals import Excess


def excesses(controls: SteppedControls, network: Network, point: Point) -> Iterator[Excess]:
    for (part, i), steps in controls.steps(network).items():
        values, element = point[part][:, [i]], getattr(network, PARTS[part])[i]
        yield Excess("steps", [element], abs(values - steps.nearest(values)))
