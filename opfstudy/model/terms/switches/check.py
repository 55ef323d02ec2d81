"""A plan is checked on the network that `decided` leaves. While a switch is still undecided, no point passes."""

from collections.abc import Iterator

import numpy as np

from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals
from opfstudy.model.terms.switches.data import Switches


def residuals(switches: Switches, network: Network, point: Point) -> Iterator[Residuals]:
    branches = [network.branches[k] for k in switches.costs]
    yield Residuals("undecided switch", branches, np.full((len(point.p), len(branches)), np.inf))
