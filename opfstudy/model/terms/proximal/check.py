"""A proximal term is only a penalty, and limits nothing."""

from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals
from opfstudy.model.terms.proximal.data import ProximalTerms


def residuals(terms: ProximalTerms, network: Network, point: Point) -> list[Residuals]:
    return []
