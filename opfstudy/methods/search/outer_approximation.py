"""Outer approximation (Duran and Grossmann 1986).

Each round solves the master, solves the problem on its true curves with the master's choices held, and adds cuts at
both points. The master's bound is proven.
"""

import time
from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple, Protocol

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Mask
from opfstudy.grid.point import Point
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Clock, Settings
from opfstudy.methods.search.incumbent import FINISHED, Bound, Incumbent
from opfstudy.methods.search.master import Master
from opfstudy.methods.search.neighbourhoods import Neighbourhoods
from opfstudy.solvers.base import OUT_OF_TIME, Options, SolverResult
from opfstudy.solvers.milp import Milp, MilpResult, SearchInterrupted
from opfstudy.solvers.written_milp import HEURISTICS

RELAXED_ROUNDS = 3  # that place tangents before any integer is chosen
CUT_ROUNDS = 8  # at most, of cuts on a congested network
LEAST_GAIN = 0.1  # of the wanted gap: a round of them that raises the bound by less is the last
CUT_TIME_SHARE = 0.25  # of the time that is left: no round of them begins later
NEAR_GAP, NEAR_NODES = 1e-4, 200  # of the search among the choices that the relaxation leaves open
INTEGRALITY = 1e-6  # a relaxed unit that is this near to on or off counts as that
FIRST_GAP = 1e-3  # of the first master with pieces, which are too rough to be worth a closer search
LNS_GAP, LNS_NODES = 1e-5, 100  # of a master in which only one neighbourhood is free
BOUND_TIME_SHARE = 0.2  # the share of the time that the neighbourhoods leave to the full master


class Round(NamedTuple):
    result: SolverResult  # of the master
    is_refined: bool  # whether cuts have changed the master since
    trouble: str = ""  # why the master's choices gave no point, if they gave none


def outer_approximation(incumbent: Incumbent, next_round: Callable[[float], Round], first_gap: float) -> SolverResult:
    """Rounds until the gap is closed, or else what stopped them. Each solves its master to the gap that it is given."""
    gap, least = first_gap, incumbent.wanted_gap / 2
    while not incumbent.is_closed:
        if incumbent.clock.left <= 0:
            return OUT_OF_TIME
        result, is_refined, trouble = next_round(gap)
        if result.termination != "optimal" and not incumbent.is_closed:
            return result
        if not (is_refined or incumbent.is_closed) and gap <= least and incumbent.clock.left > 0:
            failed = f"made choices that could not be dispatched ({trouble.removesuffix('.')})"
            return SolverResult("stalled", failed if trouble else "came as near as the solvers' tolerances allow")
        gap = max(min(gap, incumbent.gap / 4 if is_refined else 0.0), least)
    return FINISHED


class Subproblem(Protocol):
    """The problem on its true curves, with a master's choices held."""

    trouble: str  # why its last solve gave no point, if it gave none

    def solve(self, point: Point, x: Array) -> Point | None:
        """Offer the incumbent what comes of the master's solution, and return a point that is worth cuts.

        It may add rows to the master that rule these choices out.
        """

    def shared_integers(self) -> dict[int, float]:
        """The incumbent's choices that no point holds, by their columns."""

    def find_prices(self) -> None:
        """Offer a point with prices, if the incumbent has none."""


class OuterApproximation:
    def __init__(self, incumbent: Incumbent, master: Master, subproblem: Subproblem, settings: Settings) -> None:
        self._incumbent, self._master, self._subproblem, self._settings = incumbent, master, subproblem, settings
        self._options: Options = {} if master.has_pieces and not master.on.size else dict(HEURISTICS)
        self._own_options = (
            settings.options if settings.program in (ProgramClass.MILP, ProgramClass.LP) or settings.milp_solver else {}
        )
        self._round, self._subproblem_seconds = 0, 0.0
        self.is_proof = True  # unless the master may cut off points of the problem

    def search(self) -> SolverResult:
        """Search until the gap is closed, or else say what stopped it."""
        incumbent, master, gap = self._incumbent, self._master, self._incumbent.wanted_gap
        if incumbent.point:
            master.refine(incumbent.point)
        if master.has_pieces:
            self._search_neighbourhoods()
        elif (result := self._start_from_the_relaxation()).termination != "optimal":
            return result
        first_gap = max(FIRST_GAP, gap / 2) if master.has_pieces else gap / 2 if master.has_tangents else gap
        if (result := outer_approximation(incumbent, self._next_round, first_gap)) is FINISHED:
            self._subproblem.find_prices()
        return result

    def _next_round(self, gap: float) -> Round:
        self._round += 1
        found = self._solve(self._master.milp(), gap=gap)
        return Round(found.result, found.x is not None and self._add_cuts_from(found.x), self._subproblem.trouble)

    def _start_from_the_relaxation(self) -> SolverResult:
        """Find a first incumbent by fixing the binaries that are integral in the LP relaxation, as most are.

        A unit that is ever fractional may be added in any period. On a congested network that frees too many, so it
        is the last resort. There, the first search also keeps on what is more than half on, and the second frees that.
        """
        master = self._master
        for _ in range(RELAXED_ROUNDS):
            found = self._solve(master.milp().relaxed(), gap=0.0)
            if found.x is None or found.result.termination != "optimal":
                return found.result
            if not master.refine(master.point(found.x, is_relaxed=True)):
                break
        on = self._tightened(found)[master.on]
        is_integer = abs(on - on.round()) < INTEGRALITY
        if master.congestion:
            self._search_near(on, held=is_integer | (on > 0.5))
            self._search_near(on, held=is_integer)
        if not (master.congestion and self._incumbent.best):
            self._search_near(on, held=is_integer.all(axis=0) | (is_integer & (on > 0.5)))
        return FINISHED

    def _search_near(self, on: Array, held: Mask) -> None:
        """Search among the binaries that are not held, until a point closes the gap or little is left to gain."""
        incumbent, master = self._incumbent, self._master
        if held.any() and not incumbent.is_closed:
            milp = master.milp()
            milp.fix(dict(zip(master.on[held].tolist(), on.round()[held].tolist(), strict=True)))
            gap, seconds = max(incumbent.wanted_gap / 2, NEAR_GAP), incumbent.clock.left / 2
            target = -inf if master.has_tangents else incumbent.target
            self._solve_restricted(milp, gap=gap, nodes=NEAR_NODES, seconds=seconds, target=target)

    def _tightened(self, relaxation: MilpResult) -> Array:
        """The relaxation's solution after rounds of cuts on the branches that it fills, if it fills any."""
        incumbent, master, x = self._incumbent, self._master, np.asarray(relaxation.x)
        clock = Clock(CUT_TIME_SHARE * incumbent.clock.left)
        for _ in range(CUT_ROUNDS):
            if incumbent.is_closed or clock.left <= 0 or not master.cut_off_fractions(x):
                break
            before, relaxation = relaxation, self._solve(master.milp().relaxed(), gap=0.0, basis=relaxation.basis)
            if relaxation.x is None or relaxation.result.termination != "optimal":
                break
            x = relaxation.x
            if relaxation.bound - before.bound < LEAST_GAIN * incumbent.slack(before.bound):
                break
        master.congestion.keep_binding(x)
        return x

    def _search_neighbourhoods(self) -> None:
        """Large neighbourhood search from a relaxed point.

        It gets most of the time, since HiGHS finds poor points of a long schedule.
        """
        incumbent, master, network = self._incumbent, self._master, self._master.network
        bound_seconds = BOUND_TIME_SHARE * incumbent.clock.left
        neighbourhoods = Neighbourhoods(network.periods, network.has_segments, self._settings.seed)
        if not neighbourhoods.are_worth_it or master.has_shared_choices:
            return
        x = self._solve(master.milp().relaxed(), gap=FIRST_GAP).x
        if x is not None and not master.on.size:
            self._add_cuts_from(x, is_relaxed=True)
        if x is not None and incumbent.best is None:  # a unit was in a zone, so any integer solution must do
            x = self._solve(master.milp(), gap=inf).x
            if x is not None:
                self._add_cuts_from(x)
        while incumbent.point and neighbourhoods.are_worth_it and incumbent.clock.left > bound_seconds:
            if incumbent.is_closed:
                break
            milp, before = master.milp(), incumbent.value
            milp.fix(master.integers(incumbent.point, among=~neighbourhoods.draw() & network.has_segments))
            self._solve_restricted(milp, gap=LNS_GAP, nodes=LNS_NODES, seconds=incumbent.clock.left - bound_seconds)
            neighbourhoods.note(has_helped=before - incumbent.value > LNS_GAP * abs(before))

    def _solve_restricted(self, milp: Milp, *, gap: float, nodes: int, seconds: float, target: float = -inf) -> None:
        """Solve the MILP with some binaries fixed. Its bound is not valid for the full problem."""
        x = self._solve(milp, gap=gap, seconds=seconds, nodes=nodes, target=target).x
        if x is not None:
            self._add_cuts_from(x)

    def _solve(
        self, milp: Milp, *, gap: float, seconds: float = inf, nodes: int = 0, target: float = -inf, basis: Any = None
    ) -> MilpResult:
        """Solve a master, warm from the incumbent. It leaves the subproblem the time that this has needed so far."""
        incumbent, point = self._incumbent, self._incumbent.point
        left, activity = incumbent.clock.left, f"round {self._round}" if self._round else "the first choices"
        try:
            found = milp.solve(
                seconds=min(seconds, max(left - self._subproblem_seconds, left / 2)),
                gap=gap,
                options={**self._options, **({"mip_max_nodes": nodes, "objective_target": target} if nodes else {})},
                basis=basis,
                start=self._master.integers(point) | self._subproblem.shared_integers() if point else {},
                report=lambda bound: incumbent.show(activity, -inf if nodes else bound),
                solver=self._settings.milp_solver,
                own_options=self._own_options,
            )
        except SearchInterrupted as stop:
            incumbent.raise_bound(Bound(-inf if nodes else stop.found.bound, self.is_proof))
            if stop.found.x is not None:
                self._add_cuts_from(stop.found.x)
            raise
        incumbent.counts.update(nodes=found.nodes, solves=1)
        incumbent.raise_bound(Bound(-inf if nodes else found.bound, self.is_proof))
        return found

    def _add_cuts_from(self, x: Array, is_relaxed: bool = False) -> bool:
        """Solve the subproblem of a master's solution, and cut at both points. Returns whether the master changed."""
        master, began = self._master, time.perf_counter()
        point, rows = master.point(x, is_relaxed), master.base.row_count
        is_refined = master.refine(point)
        if solved := self._subproblem.solve(point, x):
            is_refined |= master.refine(solved)
        self._subproblem_seconds = max(self._subproblem_seconds, time.perf_counter() - began)
        return is_refined or master.base.row_count > rows
