"""An imbalance is no part of a point, so the check finds it in the balances: it excuses nothing."""

from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals
from opfstudy.model.terms.imbalance.data import Imbalance


def residuals(imbalance: Imbalance, network: Network, point: Point) -> list[Residuals]:
    return []
