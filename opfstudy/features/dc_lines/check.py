"""How far each line's flow, and each converter's reactive power, lies outside its range."""

from collections.abc import Iterator

import numpy as np

from opfstudy.features.dc_lines.data import DcLines
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.residuals import Residuals, Violation, outside, short


def residuals(dc_lines: DcLines, network: Network, point: Point) -> Iterator[Residuals]:
    lines, base = dc_lines.lines, network.base_mva
    by_group = {name: outside(point[name], group.limits) for name, group in dc_lines.variable_groups(network).items()}
    flows = dc_lines.entering(point)[0].real
    limits = np.where(dc_lines.in_service(network), np.transpose([line.p for line in lines])[:, None], 0.0)
    flow_residuals = outside(flows, limits)

    def words(period: int, n: int, size: float) -> Violation:
        low, high = base * limits[:, period % network.periods, n]
        side = f"less than its least of {low:g}" if flows[period, n] * base < low else f"more than its {high:g}"
        return Violation(size * base, "MW", f"{lines[n]} needs {short(size * base)} MW {side}")

    # Each direction has limits of its own. They add nothing where the net flow is already outside its range.
    sent = np.where(flow_residuals > 0, 0.0, np.maximum(by_group["dc_forward"], by_group["dc_backward"]))
    yield Residuals("active limit", lines, flow_residuals, words, can_bind=True)
    yield Residuals("range of each direction", lines, sent)
    yield Residuals("reactive limit", lines, np.maximum(by_group["dc_q_from"], by_group["dc_q_to"]))
