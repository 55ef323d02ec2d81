"""N-1 screening: the power flow after an outage, and the limits that it violates."""

import time
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from opfstudy.errors import counted, enumerated
from opfstudy.grid.check import TOLERANCE, Inspection
from opfstudy.grid.elements import Generator
from opfstudy.grid.factorised import Factorised
from opfstudy.grid.islands import in_loops
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage, carried
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.residuals import short
from opfstudy.grid.response import Cover, PostOutageFlow, at_set_voltages
from opfstudy.grid.solution import Obstacle, Solution
from opfstudy.methods.capacity import NO_UNITS

_DIVERGES = "The power flow does not converge{}, as in a voltage collapse. That does not prove that there is none."


class Screen(NamedTuple):
    """How the network responds to an outage with no corrective action: by a single or a distributed slack."""

    cover: Cover
    emergency: bool  # whether the emergency limits hold
    reactive_limits: bool = False
    as_saved: bool = False  # whether the point before is the power flow at the case's own set points

    def state_after(self, base: Problem, outage: Outage) -> Problem:
        """The post-outage problem. The rules of planned operation do not hold in it.

        A cover by the slack is pandapower's, in which several slacks in one island all keep their angles.
        """
        network = outage.post_outage_network(base.network, self.emergency, links_follow=False).without_planning_rules()
        return replace(base, network=replace(network, every_slack_holds=self.cover == "slack"))

    @property
    def response(self) -> PostOutageFlow:
        return PostOutageFlow(self.cover, self.reactive_limits, self.as_saved)

    def flow(self, problem: Problem, start: Point, factorised: Factorised | None = None) -> Solution:
        """The power flow at the set points of this start."""
        if unfed := _with_no_unit(problem.network):
            message = (
                f"Only DC lines feed bus {enumerated(unfed)}, so a power flow has no slack there; use 'redispatch'."
            )
            return Solution(problem, "failed", message)
        point = self.response.solve(problem.network, start, factorised)
        if diverging := np.flatnonzero(np.isnan(point.vm).any(axis=1)).tolist():
            others = f" and {len(diverging) - 1} more" if len(diverging) > 1 else ""
            return Solution(problem, "infeasible", _DIVERGES.format(problem.network.in_period(diverging[0]) + others))
        if self.reactive_limits and (stuck := _on_the_wrong_side(problem.network, start, point)):
            warning = f"No switching between PV and PQ settles, so these stay at a reactive limit: {enumerated(stuck)}."
            problem = replace(problem, network=problem.network.warned(warning))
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
            flows=inspection.flows,
        )


class Screening:
    """The flows after outages, from one point. The intact network is factorised once for them all."""

    def __init__(self, screen: Screen, base: Problem, before: Point) -> None:
        self._screen, self._base = screen, base
        # A bus that has switched from PV to PQ at a reactive limit starts as a PV bus again.
        self._before = at_set_voltages(base.network, before) if screen.as_saved else before

    @cached_property
    def _intact(self) -> Problem:
        return self._screen.state_after(self._base, Outage(""))

    @cached_property
    def _factorised(self) -> Factorised:
        intact = self._intact.network
        return self._screen.response.factorised(intact, carried(self._before, self._base.network, intact))

    def after(self, outage: Outage) -> Solution:
        began = time.perf_counter()
        problem = self._state_after(outage)
        if not problem.network.generators:
            return Solution(problem, "infeasible", NO_UNITS)
        start = carried(self._before, self._base.network, problem.network)
        solution = self._screen.flow(problem, start, self._factorised)
        return replace(solution, solve_seconds=time.perf_counter() - began)

    def _state_after(self, outage: Outage) -> Problem:
        """The post-outage problem. Most outages only open a loop, and then most of the intact network's data holds."""
        base, intact = self._base.network, self._intact.network
        if outage.is_single_branch and intact.size == base.size and in_loops(base)[min(outage.branches)]:
            return replace(self._intact, network=intact.opened(min(outage.branches)))
        return self._screen.state_after(self._base, outage)


def _on_the_wrong_side(network: Network, start: Point, point: Point) -> list[Generator]:
    """The units at a reactive limit whose voltage has crossed their set point."""
    (low, high), risen = network.limits["q"], (point.vm - start.vm)[:, network.unit_buses]
    is_wrong = ((point.q > high - TOLERANCE) & (risen > TOLERANCE)) | (
        (point.q < low + TOLERANCE) & (risen < -TOLERANCE)
    )
    holds = network.unit_table.column("holds_voltage", bool) & ~network.off
    return [network.generators[g] for g in np.flatnonzero((is_wrong & holds).any(axis=0)).tolist()]


def _drawn_on_stores(network: Network, before: Point, after: Point) -> list[Obstacle]:
    """The stores that leave their planned output.

    A store is the slack only where no other unit is left. Nothing shows that it has the energy for that.
    """
    found = []
    for g in np.flatnonzero(network.unit_table.column("stores", bool)).tolist():
        unit, changes = network.generators[g], abs(after.p[:, g] - before.p[:, g])
        if (size := float(changes.max())) > TOLERANCE:
            row, mw = int(changes.argmax()), size * network.base_mva
            text = f"{unit} would have to leave its planned output by {short(mw)} MW{network.in_period(row)}"
            period = network.period_number(row)
            found.append(
                Obstacle(period, "planned output", element=str(unit), amount=mw, unit="MW", text=text, size=size)
            )
    return found


def _with_no_unit(network: Network) -> list[int]:
    """The numbers of the buses whose island has no unit."""
    units_by_island = np.bincount(network.island_of[network.unit_buses], minlength=len(network.buses))
    unfed = np.flatnonzero(units_by_island[network.island_of] == 0)
    return [number for i in unfed.tolist() for number in network.buses[i].numbers]
