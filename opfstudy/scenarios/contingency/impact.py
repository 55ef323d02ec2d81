"""What an outage changes, against the point before it."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from opfstudy.errors import counted
from opfstudy.grid.check import TOLERANCE, Inspection
from opfstudy.grid.curves import Array
from opfstudy.grid.flows import branch_flows
from opfstudy.grid.loading import rating_shares
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage, load_cut_off, survivors
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Obstacle, Solution
from opfstudy.grid.totals import rates, total
from opfstudy.methods.security.screening import BlockRow, ScreenedState
from opfstudy.results.answer import Answer, InBlock
from opfstudy.scenarios.cache import Latest

MOVED = 1e-4  # per unit: a unit that changes its output by more takes part in covering an outage


class _BlockImpact(NamedTuple):
    """By outage of one block."""

    answer: Answer
    changes: Array  # of each unit's output
    overloads: list[float]
    totals: dict[str, list[float]]


class OutageImpact:
    def __init__(self, base: Problem, before: Point) -> None:
        self._intact, self._before, self._names = base.network, before, list(base.objective)
        inspection = Inspection(base, before)
        self.binding = inspection.binding
        self._violated_before = {_key(each): each.size for each in inspection.obstacles}
        quantities = {*self._names, *(["cost"] if self._intact.priced else [])}
        self._totals = {name: total(self._intact, before, name) for name in quantities}
        self._shares = rating_shares(self._intact, *inspection.flows)
        self._latest = Latest[_BlockImpact]()

    def answer(self, outage: Outage, state: Solution) -> Answer:
        intact, post_outage = self._intact, state.problem.network
        summary_fields: dict[str, Any] = {
            "outage": outage.described(intact),
            "lost_load_mw": load_cut_off(intact, post_outage, self._before) * intact.base_mva,
        }
        if state.point:
            added = {name: total(post_outage, state.point, name) - before for name, before in self._totals.items()}
            summary_fields |= {"added_cost": added["cost"]} if intact.priced else {}
            summary_fields["added_objective"] = sum(added[name] for name in self._names)
            summary_fields["binding"] = (
                Inspection(state.problem, state.point).binding if state.binding is None else state.binding
            )
        state = replace(state, message=" ".join((*post_outage.notes, state.message)))
        return Answer(outage.label, state, summary_fields, role="side case", explained=True)

    def of_flow(self, outage: Outage, state: ScreenedState) -> Answer:
        """The answer for a power flow with no corrective action.

        It counts what the outage adds to the violations that were there before.
        """
        if isinstance(state, BlockRow):
            return self._of_row(outage, state)
        if (point := state.point) is None:
            return self.answer(outage, state)
        post_outage = state.problem.network
        shares = rating_shares(post_outage, *(state.flows or branch_flows(post_outage, point)))
        shares_before = self._shares[:, survivors(self._intact, post_outage, "branches")]
        changes = point.p - self._before.p[:, survivors(self._intact, post_outage, "generators")]
        overload = float((shares - np.maximum(shares_before, 1)).max(initial=0.0))
        state, added = self._added(state, overload, _taken_up_by(post_outage, changes))
        answer = self.answer(outage, state)
        return replace(answer, summary_fields=answer.summary_fields | added, held_units=abs(changes) < TOLERANCE)

    def _of_row(self, outage: Outage, state: BlockRow) -> Answer:
        intact, row, post_outage = self._intact, state.row, state.post_outage
        block = self._latest.get(state.block, lambda: self._of_block(state.block))
        lost_load = load_cut_off(intact, post_outage, self._before) if post_outage else 0.0
        added = {name: totals[row] - self._totals[name] for name, totals in block.totals.items()}
        taken_up_by = _taken_up_by(state.block.problem.network, block.changes[[row]])
        summary, fields = self._added(state.summary, block.overloads[row], taken_up_by)
        own: dict[str, Any] = {"outage": outage.described(intact), "lost_load_mw": lost_load * intact.base_mva}
        own |= {"added_cost": added["cost"]} if intact.priced else {}
        own |= {"added_objective": sum(added[name] for name in self._names), "binding": summary.binding}
        if post_outage:
            summary = replace(summary, message=" ".join((*post_outage.notes, summary.message)))
        in_block = InBlock(block.answer, row, alone=lambda: self.of_flow(outage, state.alone()))
        return Answer(outage.label, summary, own | fields, role="side case", explained=True, in_block=in_block)

    def _of_block(self, block: Solution) -> _BlockImpact:
        cases, point, flows = block.problem.network, block.point, block.flows
        assert point and flows
        changes = np.where(cases.absent, 0.0, point.p - self._before.p)
        overloads = (rating_shares(cases, *flows) - np.maximum(self._shares, 1)).max(axis=1, initial=0.0)
        totals = {name: (rates(cases, point, name).sum(axis=1) * cases.period_hours).tolist() for name in self._totals}
        return _BlockImpact(Answer("", block, held_units=abs(changes) < TOLERANCE), changes, overloads.tolist(), totals)

    def _added(self, state: Solution, overload: float, taken_up_by: str) -> tuple[Solution, dict[str, Any]]:
        """The state with what the outage adds first among its violations, and the fields that say how much that is."""
        sizes = self._violated_before
        before = [sizes.get(_key(each)) for each in state.obstacles] if sizes else [None] * len(state.obstacles)
        added = [each.size - (size or 0.0) for each, size in zip(state.obstacles, before, strict=True)]
        new = before.count(None)
        worsened = sum(size is not None and rise > TOLERANCE for size, rise in zip(before, added, strict=True))
        voltages = [size for each, size in zip(state.obstacles, added, strict=True) if each.limit == "voltage limit"]
        if sizes and added:
            obstacles = [state.obstacles[n] for n in sorted(range(len(added)), key=lambda n: -round(added[n], 6))]
            state = replace(state, message=self._message(obstacles[0], new, worsened), obstacles=obstacles)
        return state, {
            "new_limits": new,
            "worsened_limits": worsened,
            "added_overload_percent": 100 * overload,
            "added_voltage_pu": max([0.0, *voltages]),
            "added_violation_pu": max([0.0, *added]),
            "taken_up_by": taken_up_by,
        }

    def _message(self, worst: Obstacle, new: int, worsened: int) -> str:
        if not (new or worsened):
            return "The power flow breaks only limits that were broken before, and none by more."
        those = f"{worsened} of the {len(self._violated_before)} that were broken before"
        return f"The outage breaks {counted(new, 'more limit')}, and worsens {those}: {worst.text}."


def _taken_up_by(post_outage: Network, changes: Array) -> str:
    """Who makes up for a lost unit, lost load and the change in losses, in the period in which that is most."""
    changes = changes[abs(changes).sum(axis=1).argmax()]
    moved = np.flatnonzero(abs(changes) > MOVED).tolist()
    if not moved:
        return ""
    who = f"unit {post_outage.generators[moved[0]].id}" if len(moved) == 1 else f"{len(moved)} units"
    return f"{who}: {changes.sum() * post_outage.base_mva:+.4g} MW"


def _key(obstacle: Obstacle) -> tuple[int, str, str]:
    return obstacle.period, obstacle.limit, obstacle.element
