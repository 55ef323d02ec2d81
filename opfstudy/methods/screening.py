"""The power flow after an outage, and what it breaks."""

import time
from dataclasses import replace
from typing import NamedTuple

from opfstudy.errors import counted, enumerated
from opfstudy.grid.check import Inspection
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage, carried
from opfstudy.grid.problem import Problem
from opfstudy.grid.response import Cover, response
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.diagnosis import NO_UNITS

_DIVERGES = "The power flow does not converge, as in a voltage collapse. That is no proof."


class Screen(NamedTuple):
    """How the network answers an outage when nobody acts."""

    cover: Cover
    emergency: bool  # whether the emergency limits hold
    reactive_limits: bool = False

    def state_after(self, base: Problem, outage: Outage) -> Problem:
        """The rules of planned operation do not hold here.

        A cover by the slack is pandapower's, in which several slacks in one island all keep their angles.
        """
        network = outage.left(base.network, self.emergency).without_planning_rules()
        return replace(base, network=replace(network, every_slack_holds=self.cover == "slack"))

    def solve(self, base: Problem, before: Point, outage: Outage) -> Solution:
        began = time.perf_counter()
        problem = self.state_after(base, outage)
        if not problem.network.generators:
            return Solution(problem, "infeasible", NO_UNITS)
        if unfed := _with_no_unit(problem.network):
            message = (
                f"Only DC lines feed bus {enumerated(unfed)}, so a power flow has no slack there; use 'redispatch'."
            )
            return Solution(problem, "failed", message)
        start = carried(before, base.network, problem.network)
        point = response(problem.network, start, self.cover, self.reactive_limits)
        if point is None:
            return Solution(problem, "infeasible", _DIVERGES)
        inspection = Inspection(problem, point)
        broken, message = inspection.obstacles, "The power flow breaks no limit."
        if broken:
            message = f"The power flow breaks {counted(len(broken), 'limit')}: {broken[0].text}."
        return Solution(
            problem,
            "infeasible" if broken else "feasible",
            message,
            point=point,
            violation=inspection.violation.size,
            obstacles=broken,
            binding=inspection.binding,
            solve_seconds=time.perf_counter() - began,
        )


def _with_no_unit(network: Network) -> list[int]:
    """The numbers of the buses whose island has no unit."""
    with_units = set(network.island_of[network.unit_buses].tolist())
    buses = zip(network.buses, network.island_of.tolist(), strict=True)
    return [number for bus, island in buses if island not in with_units for number in bus.numbers]
