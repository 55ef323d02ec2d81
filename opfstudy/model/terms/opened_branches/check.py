"""A point is checked on the network that has lost the open branches. While they are still in it, none passes."""

from collections.abc import Iterator

import numpy as np

from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals
from opfstudy.model.terms.opened_branches.data import OpenedBranches


def residuals(opened: OpenedBranches, network: Network, point: Point) -> Iterator[Residuals]:
    branches = [network.branches[k] for k in sorted(opened.positions)]
    yield Residuals("open switch", branches, np.full((len(point.p), len(branches)), np.inf))
