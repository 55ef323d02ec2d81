"""A point is checked on the network that has lost the open branches. While they are still in it, none passes."""

from collections.abc import Iterator

import numpy as np

from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Excess
from opfstudy.model.terms.opened_branches.data import OpenedBranches


def excesses(opened: OpenedBranches, network: Network, point: Point) -> Iterator[Excess]:
    branches = [network.branches[k] for k in sorted(opened.positions)]
    yield Excess("open switch", branches, np.full((len(point.p), len(branches)), np.inf))
