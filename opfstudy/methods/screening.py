"""The power flow after an outage, and what it breaks."""

import time
from dataclasses import replace
from typing import NamedTuple

from opfstudy.errors import counted, enumerated
from opfstudy.grid.check import TOLERANCE, Inspection
from opfstudy.grid.excess import short
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage, carried
from opfstudy.grid.problem import Problem
from opfstudy.grid.response import Cover, response
from opfstudy.grid.solution import Obstacle, Point, Solution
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
        broken = [*_drawn_on_stores(problem.network, start, point), *inspection.obstacles]
        message = "The power flow breaks no limit."
        if broken:
            message = f"The power flow breaks {counted(len(broken), 'limit')}: {broken[0].text}."
        return Solution(
            problem,
            "infeasible" if broken else "feasible",
            message,
            point=point,
            violation=max([inspection.violation.size, *(each.size for each in broken)]),
            obstacles=broken,
            binding=inspection.binding,
            solve_seconds=time.perf_counter() - began,
        )


def _drawn_on_stores(network: Network, before: Point, after: Point) -> list[Obstacle]:
    """A store is the slack only where no other unit is left. Nothing shows that it has the energy for that."""
    found = []
    for g, unit in enumerate(network.generators):
        changes = abs(after.p[:, g] - before.p[:, g])
        if unit.stores and (size := float(changes.max())) > TOLERANCE:
            row, mw = int(changes.argmax()), size * network.base_mva
            text = f"{unit} would have to leave its planned output by {short(mw)} MW{network.in_period(row)}"
            period = network.period_number(row)
            found.append(
                Obstacle(period, "planned output", element=str(unit), amount=mw, unit="MW", text=text, size=size)
            )
    return found


def _with_no_unit(network: Network) -> list[int]:
    """The numbers of the buses whose island has no unit."""
    with_units = set(network.island_of[network.unit_buses].tolist())
    buses = zip(network.buses, network.island_of.tolist(), strict=True)
    return [number for bus, island in buses if island not in with_units for number in bus.numbers]
