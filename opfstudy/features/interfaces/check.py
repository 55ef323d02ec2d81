"""How far each sum lies outside its range."""

from collections.abc import Iterator

from opfstudy.features.interfaces.data import Interfaces
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import ends
from opfstudy.grid.residuals import Residuals, Violation, outside, short


def residuals(interfaces: Interfaces, network: Network, point: Point) -> Iterator[Residuals]:
    every, sums, base = interfaces.interfaces, interfaces.sums(network, point), network.base_mva

    def words(period: int, n: int, size: float) -> Violation:
        low, high = every[n].limits.times(base)
        side = f"less than its least of {low:g}" if sums[period, n] * base < low else f"more than its {high:g}"
        return Violation(size * base, "MW", f"the {every[n]} needs {short(size * base)} MW {side}")

    yield Residuals("limit", every, outside(sums, ends(each.limits for each in every)), words, can_bind=True)
