"""A shortage is no part of a point, so the check finds it in the balances: it excuses nothing."""

from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals
from opfstudy.model.terms.shortage.data import Shortage


def residuals(shortage: Shortage, network: Network, point: Point) -> list[Residuals]:
    return []
