"""The power flow at the case's own set points. The limits that it breaks are findings."""

from collections.abc import Iterator
from dataclasses import replace

from opfstudy.grid.network import Network
from opfstudy.grid.solution import Solution
from opfstudy.methods.security.adjusted_flow import adjusted_flow
from opfstudy.methods.security.screening import Screen
from opfstudy.methods.security.set_points import warnings_of
from opfstudy.results.answer import Answer
from opfstudy.scenarios.base import Work
from opfstudy.scenarios.power_flow.keys import AtSetPoints
from opfstudy.scenarios.power_flow.solved_state import with_distance


def answers(scenario: AtSetPoints, network: Network, work: Work) -> Iterator[Answer]:
    screen = Screen(scenario.cover, emergency=False, reactive_limits=scenario.reactive_limits, as_saved=True)
    flow = adjusted_flow(network, screen, scenario.adjusted_variables)
    yield with_distance(finding(scenario.kind, flow, network), scenario, network)


def finding(label: str, flow: Solution, network: Network) -> Answer:
    summary_fields = {"broken_limits": len(flow.obstacles), "binding": flow.binding} if flow.point else {}
    if flow.point and flow.obstacles and (periods := flow.problem.network.periods) > 1:
        summary_fields["periods_with_broken_limits"] = broken = len({each.period for each in flow.obstacles})
        flow = replace(flow, message=f"{flow.message} Limits are broken in {broken:,} of {periods:,} periods.")
    answer = Answer(label, flow, summary_fields, role="finding" if flow.point else "answer", explained=True)
    return replace(answer, warnings=warnings_of(flow, network))
