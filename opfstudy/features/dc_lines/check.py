"""How far each line's flow, and each converter's reactive power, lies outside its range."""

from collections.abc import Iterator

import numpy as np

from opfstudy.features.dc_lines.data import DcLines
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, outside, short


def residuals(dc_lines: DcLines, network: Network, point: Point) -> Iterator[Residuals]:
    lines, base = dc_lines.lines, network.base_mva
    beyond = {name: outside(point[name], part.limits) for name, part in dc_lines.variable_groups(network).items()}
    flows = dc_lines.entering(point)[0].real
    past_range = outside(flows, np.transpose([line.p for line in lines]))

    def words(period: int, n: int, size: float) -> Violation:
        low, high = lines[n].p.times(base)
        side = f"less than its least of {low:g}" if flows[period, n] * base < low else f"more than its {high:g}"
        return Violation(size * base, "MW", f"{lines[n]} needs {short(size * base)} MW {side}")

    # What is sent each way has limits of its own. They add nothing where the flow itself is past its range.
    sent = np.where(past_range > 0, 0.0, np.maximum(beyond["dc_forward"], beyond["dc_backward"]))
    yield Residuals("active limit", lines, past_range, words, can_bind=True)
    yield Residuals("range of each way", lines, sent)
    yield Residuals("reactive limit", lines, np.maximum(beyond["dc_q_from"], beyond["dc_q_to"]))
