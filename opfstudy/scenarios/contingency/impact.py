"""What an outage changes, against the point before it."""

from dataclasses import replace
from typing import Any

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
from opfstudy.grid.totals import total
from opfstudy.results.answer import Answer

MOVED = 1e-4  # per unit: a unit that changes its output by more takes part in covering an outage


class OutageImpact:
    def __init__(self, base: Problem, before: Point) -> None:
        self._intact, self._before, self._names = base.network, before, list(base.objective)
        inspection = Inspection(base, before)
        self.binding = inspection.binding
        self._violated_before = {_key(each): each.size for each in inspection.obstacles}
        quantities = {*self._names, *(["cost"] if self._intact.priced else [])}
        self._totals = {name: total(self._intact, before, name) for name in quantities}
        self._shares = rating_shares(self._intact, *inspection.flows)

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

    def of_flow(self, outage: Outage, state: Solution) -> Answer:
        """The answer for a power flow with no corrective action.

        It counts what the outage adds to the violations that were there before.
        """
        if (point := state.point) is None:
            return self.answer(outage, state)
        post_outage, before = state.problem.network, [self._violated_before.get(_key(each)) for each in state.obstacles]
        added = {each: each.size - (size or 0.0) for each, size in zip(state.obstacles, before, strict=True)}
        new = before.count(None)
        worsened = sum(size is not None and rise > TOLERANCE for size, rise in zip(before, added.values(), strict=True))
        if self._violated_before and added:
            obstacles = sorted(added, key=lambda each: -round(added[each], 6))
            state = replace(state, message=self._message(obstacles[0], new, worsened), obstacles=obstacles)
        shares = rating_shares(post_outage, *(state.flows or branch_flows(post_outage, point)))
        shares_before = self._shares[:, survivors(self._intact, post_outage, "branches")]
        voltages = (size for each, size in added.items() if each.limit == "voltage limit")
        changes = point.p - self._before.p[:, survivors(self._intact, post_outage, "generators")]
        summary_fields = {
            "new_limits": new,
            "worsened_limits": worsened,
            "added_overload_percent": 100 * float((shares - np.maximum(shares_before, 1)).max(initial=0.0)),
            "added_voltage_pu": max([0.0, *voltages]),
            "added_violation_pu": max([0.0, *added.values()]),
            "taken_up_by": _taken_up_by(post_outage, changes),
        }
        answer = self.answer(outage, state)
        return replace(
            answer, summary_fields=answer.summary_fields | summary_fields, held_units=abs(changes) < TOLERANCE
        )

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
