"""`dc_line_mw[LINE]` and the converters' reactive power in a control vector."""

from dataclasses import replace

import numpy as np

from opfstudy.features.dc_lines.data import DcLines
from opfstudy.grid.control_variables import ControlGroup
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import ends


def control_groups(dc_lines: DcLines, network: Network) -> list[ControlGroup]:
    """The flow is that at the line's first bus."""
    lines = list(range(len(dc_lines.lines))), [line.id for line in dc_lines.lines], network.base_mva
    flows = ControlGroup("dc_line_mw", "P, DC line {} (MW)", "dc_forward", *lines)
    flows = flows._replace(
        limits=ends(line.p for line in dc_lines.lines), read=lambda point: dc_lines.entering(point)[0].real
    )
    at_from = ControlGroup("dc_q_from_mvar", "Q from, DC line {} (Mvar)", "dc_q_from", *lines)
    at_to = ControlGroup("dc_q_to_mvar", "Q to, DC line {} (Mvar)", "dc_q_to", *lines)
    return [flows, at_from, at_to] if network.formulation == "ac" else [flows]


def with_decisions(dc_lines: DcLines, network: Network, point: Point) -> Point:
    """A line with losses sends a negative flow from its second bus."""
    flows, shares = point["dc_forward"], np.array([line.loss_share for line in dc_lines.lines])
    backward = np.where(shares > 0, (-flows).clip(min=0) / (1 - shares), 0.0)
    sent = {"dc_forward": np.where(backward > 0, 0.0, flows), "dc_backward": backward}
    return replace(point, feature_variables={**point.feature_variables, **sent})
