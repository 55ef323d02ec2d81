"""How far each sum lies outside its range."""

from collections.abc import Iterator

from opfstudy.features.interfaces.data import Interfaces
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import ends
from opfstudy.grid.residuals import Residuals, Violation, outside, short


def residuals(interfaces: Interfaces, network: Network, point: Point) -> Iterator[Residuals]:
    limited, sums, base = interfaces.interfaces, interfaces.sums(network, point), network.base_mva

    def words(period: int, n: int, size: float) -> Violation:
        low, high = limited[n].limits.times(base)
        side = f"less than its least of {low:g}" if sums[period, n] * base < low else f"more than its {high:g}"
        return Violation(size * base, "MW", f"the {limited[n]} needs {short(size * base)} MW {side}")

    yield Residuals("limit", limited, outside(sums, ends(each.limits for each in limited)), words, can_bind=True)
