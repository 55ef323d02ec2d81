"""Whether each size is one for all periods, within its limits, and of whole steps.

What the sizes allow is checked with the other limits, on the network as built.
"""

from collections.abc import Iterator

import numpy as np

from opfstudy.features.sizes.data import Sizes
from opfstudy.grid.feature import BUILT
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, outside


def residuals(sizes: Sizes, network: Network, point: Point) -> Iterator[Residuals]:
    built, steps = point[BUILT], np.array([size.step for size in sizes.sizes])
    in_steps = np.divide(built, steps, out=np.zeros_like(built), where=steps > 0)
    yield Residuals("size", sizes.sizes, abs(built - [size.added for size in sizes.sizes]))
    yield Residuals("limits of size", sizes.sizes, outside(built, np.transpose([size.limits for size in sizes.sizes])))
    yield Residuals("whole steps", sizes.sizes, steps * abs(in_steps - in_steps.round()))
