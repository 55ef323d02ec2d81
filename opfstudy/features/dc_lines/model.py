"""A DC line takes what it sends at one bus, and injects that, less its losses, at the other."""

from opfstudy.features.dc_lines.data import GROUPS, NOTHING, DcLines
from opfstudy.grid.network import Network
from opfstudy.model.block import Injection, PeriodBlock, SoftBound
from opfstudy.model.limits import FLOW
from opfstudy.model.names import Names
from opfstudy.model.parameters import parameter, point_variables


def add_variables(dc_lines: DcLines, block: PeriodBlock, network: Network) -> None:
    forward, backward, q_from, q_to = (point_variables(block, name, range(len(dc_lines.lines))) for name in GROUPS)
    dated = [n for n, line in enumerate(dc_lines.lines) if line.is_out]
    if dated:
        parameter(
            block,
            "dc_in_service",
            dated,
            lambda each: 1.0 * DcLines.of(each.network).in_service(each.network)[:, dated],
        )
    for n, line in enumerate(dc_lines.lines):
        arrives, loss = 1 - line.loss_share, line.loss * (block.dc_in_service[n] if n in dated else 1)
        block.injections.append(
            Injection(network.position[line.from_bus], arrives * backward[n] - forward[n], q_from[n])
        )
        block.injections.append(
            Injection(network.position[line.to_bus], arrives * forward[n] - backward[n] - loss, q_to[n])
        )
        block.link_flows.append((-block.injections[-2].p, -block.injections[-1].p))
        block.link_losses.append(loss + line.loss_share * (forward[n] + backward[n]))
        for flow, limits in ((forward[n], line.forward), (backward[n], line.backward)):
            if limits != NOTHING and not line.is_out:
                block.soft_bounds.append(SoftBound(flow, FLOW, floor=0.0 if line.loss_share else None))


def names(dc_lines: DcLines, block: PeriodBlock, network: Network) -> Names:
    forward, backward, *_ = map(block.component, GROUPS)
    entering = {line.id: forward[n] - (1 - line.loss_share) * backward[n] for n, line in enumerate(dc_lines.lines)}
    return {"dc_line_mw": {line: network.base_mva * flow for line, flow in entering.items()}}
