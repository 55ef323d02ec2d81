"""N-1 screening: the power flow after an outage, and the limits that it violates."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from opfstudy.errors import counted, enumerated
from opfstudy.grid.check import TOLERANCE, Inspection
from opfstudy.grid.elements import Mask
from opfstudy.grid.factorised import Factorised
from opfstudy.grid.islands import in_loops
from opfstudy.grid.network import Network
from opfstudy.grid.outage_cases import OutageCases
from opfstudy.grid.outages import Outage, carried
from opfstudy.grid.point import Point
from opfstudy.grid.powerflow import flows_at_a_time
from opfstudy.grid.problem import Problem
from opfstudy.grid.regulation import Regulation, has_remote_control
from opfstudy.grid.residuals import short
from opfstudy.grid.response import Cover, PostOutageFlow, at_set_voltages
from opfstudy.grid.solution import Obstacle, Solution, Status
from opfstudy.methods.capacity import NO_UNITS

_DIVERGES = "The power flow does not converge{}, as in a voltage collapse. That does not prove that there is none."
_CUT_OFF = "The regulated bus is gone, or lies behind one that is held, so these hold their own bus instead: {}."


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
        return replace(base, network=replace(network, every_slack_holds=self.cover == "slack", has_firm_ratings=True))

    @property
    def response(self) -> PostOutageFlow:
        return PostOutageFlow(self.cover, self.reactive_limits, self.as_saved)

    def holds_remote_buses(self, network: Network) -> bool:
        return self.as_saved and has_remote_control(network)

    def switches(self, network: Network) -> bool:
        """Whether a unit may let its voltage go at a reactive limit."""
        return self.reactive_limits or self.holds_remote_buses(network)

    def flow(self, problem: Problem, start: Point, factorised: Factorised | None = None) -> Solution:
        """The power flow at the set points of this start."""
        if unfed := _with_no_unit(problem.network):
            message = (
                f"Only DC lines feed bus {enumerated(unfed)}, so a power flow has no slack there; use 'redispatch'."
            )
            return Solution(problem, "failed", message)
        if (split := problem.network.split_periods).size:
            when = problem.network.in_period(int(split[0]))
            message = f"Beside the dated outages the network splits{when}; take that period alone to see its flow."
            return Solution(problem, "infeasible", message)
        if self.holds_remote_buses(problem.network):  # an outage may have cut a unit off from its target
            start = at_set_voltages(problem.network, start)
        return self.checked(problem, start, self.response.solve(problem.network, start, factorised))

    def checked(self, problem: Problem, start: Point, point: Point) -> Solution:
        if diverging := np.flatnonzero(np.isnan(point.vm).any(axis=1)).tolist():
            others = f" and {len(diverging) - 1} more" if len(diverging) > 1 else ""
            message = _DIVERGES.format(problem.network.in_period(diverging[0]) + others)
            if self.holds_remote_buses(problem.network):
                message += " The set voltage of a remote bus may also be out of reach."
            return Solution(problem, "infeasible", message)
        if self.holds_remote_buses(problem.network) and (cut_off := Regulation(problem.network).cut_off):
            problem = replace(problem, network=problem.network.warned(_CUT_OFF.format(enumerated(cut_off))))
        if (
            self.switches(problem.network)
            and (is_stuck := self.is_on_the_wrong_side(problem.network, start, point)).any()
        ):
            stuck = problem.network.unit_table.only(np.asarray(is_stuck.any(axis=0)))
            warning = f"No switching between PV and PQ settles, so these stay at a reactive limit: {enumerated(stuck)}."
            problem = replace(problem, network=problem.network.warned(warning))
        inspection = Inspection(problem, point)
        broken = [*_drawn_on_stores(problem.network, start, point), *inspection.obstacles]
        return Solution(
            problem,
            *_verdict(broken),
            point=point,
            violation=max([inspection.violation.size, *(each.size for each in broken)]),
            obstacles=broken,
            binding=inspection.binding,
            flows=inspection.flows,
        )

    def is_on_the_wrong_side(self, network: Network, start: Point, point: Point) -> Mask:
        """The units at a reactive limit whose target has crossed their set point."""
        held = network.unit_buses
        if self.holds_remote_buses(network):
            held = Regulation(network).targets[held]
        (low, high), risen = network.limits["q"], (point.vm - start.vm)[:, held]
        is_wrong = ((point.q > high - TOLERANCE) & (risen > TOLERANCE)) | (
            (point.q < low + TOLERANCE) & (risen < -TOLERANCE)
        )
        holds = network.unit_table.column("holds_voltage", bool) & ~network.off
        return np.asarray(is_wrong & holds)


def _verdict(broken: list[Obstacle]) -> tuple[Status, str]:
    if not broken:
        return "feasible", "The power flow breaks no limit."
    return "infeasible", f"The power flow breaks {counted(len(broken), 'limit')}: {broken[0].text}."


class BlockRow(NamedTuple):
    """The state after one outage of a block."""

    summary: Solution  # its status, violations and binding limits, with no point
    block: Solution  # of the `OutageCases`, with a row for each outage
    row: int
    post_outage: Network | None  # none if the outage only opens a loop
    alone: Callable[[], Solution]  # the same state on a network of its own


ScreenedState = Solution | BlockRow


def summary_of(state: ScreenedState) -> Solution:
    return state.summary if isinstance(state, BlockRow) else state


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

    def after_each(self, outages: Sequence[Outage]) -> Iterator[ScreenedState]:
        """In their order. Most are solved and checked in blocks, and any that a block cannot hold by itself."""
        intact = self._intact.network
        if intact.size < self._base.network.size or not OutageCases.can_hold(intact):
            yield from map(self.after, outages)
            return
        for first in range(0, len(outages), count := flows_at_a_time(intact)):
            states = self._block(own := outages[first : first + count])
            yield from (states.get(outage) or self.after(outage) for outage in own)

    def _block(self, outages: Sequence[Outage]) -> dict[Outage, BlockRow]:
        began, intact, held = time.perf_counter(), self._intact.network, dict[Outage, int | Network]()
        for outage in (each for each in outages if not each.circuits):
            if self._only_opens_a_loop(outage):
                held[outage] = min(outage.branches)
            elif OutageCases.fits(intact, post_outage := self._screen.state_after(self._base, outage).network):
                held[outage] = post_outage
        if self._screen.holds_remote_buses(intact):
            before = Regulation(intact)
            after = {outage: intact.opened(left) if isinstance(left, int) else left for outage, left in held.items()}
            held = {outage: left for outage, left in held.items() if Regulation(after[outage]).is_as_in(before)}
        if not held:
            return {}
        cases = OutageCases.of(intact, list(held.values()))
        point, is_settled = self._flows(cases)
        inspection = Inspection(problem := replace(self._intact, network=cases), point)
        block, findings = Solution(problem, "feasible", "", point=point, flows=inspection.flows), inspection.by_row()
        seconds, states = (time.perf_counter() - began) / len(held), {}
        for row, (outage, left) in enumerate(held.items()):
            if is_settled[row]:
                violation, broken, binding = findings[row]
                summary = Solution(
                    self._intact,
                    *_verdict(broken),
                    violation=violation,
                    obstacles=broken,
                    binding=binding,
                    solve_seconds=seconds,
                )
                alone = partial(self._alone, outage, point, row, seconds)
                states[outage] = BlockRow(summary, block, row, left if isinstance(left, Network) else None, alone)
        return states

    def _flows(self, cases: OutageCases) -> tuple[Point, Mask]:
        """A row that has not settled keeps its start, since its outage is solved again by itself."""
        start = cases.start_from(carried(self._before, self._base.network, cases.intact))
        point = self._screen.response.solve(cases, start, self._factorised)
        is_settled = np.asarray(~np.isnan(point.vm).any(axis=1))
        if self._screen.switches(cases):
            is_settled &= ~self._screen.is_on_the_wrong_side(cases, start, point).any(axis=1)
        solved = {name: np.where(is_settled[:, None], point[name], start[name]) for name in ("vm", "va", "p", "q")}
        return Point.of(start.variables | solved), is_settled

    def _alone(self, outage: Outage, block: Point, row: int, seconds: float) -> Solution:
        problem = self._state_after(outage)
        start = carried(self._before, self._base.network, problem.network)
        point = carried(block.rows([row]), self._intact.network, problem.network)
        return replace(self._screen.checked(problem, start, point), solve_seconds=seconds)

    def _only_opens_a_loop(self, outage: Outage) -> bool:
        base, intact = self._base.network, self._intact.network
        return outage.is_single_branch and intact.size == base.size and in_loops(base)[min(outage.branches)]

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
        if self._only_opens_a_loop(outage):
            return replace(self._intact, network=self._intact.network.opened(min(outage.branches)))
        return self._screen.state_after(self._base, outage)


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
