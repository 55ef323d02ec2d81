"""DC lines in the cone relaxation."""

import numpy as np

from opfstudy.features.dc_lines.data import GROUPS, DcLines
from opfstudy.grid.network import Network
from opfstudy.model.cone.period import Periods, share_periods_between_directions


def relax(dc_lines: DcLines, periods: Periods, network: Network) -> list[str]:
    lines = dc_lines.lines
    loss, arrives = np.array([line.loss for line in lines]), np.array([1 - line.loss_share for line in lines])
    in_service = dc_lines.in_service(network)
    for period in periods:
        forward, backward, q_from, q_to = (period.feature_variables[name] for name in GROUPS)
        at_from, at_to = arrives * backward - forward, arrives * forward - backward - loss * in_service[period.row]
        period.inject(at_from + 1j * q_from, [network.position[line.from_bus] for line in lines])
        period.inject(at_to + 1j * q_to, [network.position[line.to_bus] for line in lines])
        period.losses -= (at_from + at_to).total()
    share_periods_between_directions(dc_lines, periods, network)
    return ["the rule that a DC line carries power one way at a time"] if dc_lines.exclusive_pairs(network) else []
