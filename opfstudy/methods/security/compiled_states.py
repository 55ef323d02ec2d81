"""A dispatch and the states after some outages for Ipopt, with nothing compiled twice.

Most states are one compiled block with other numbers: a branch is opened, or a unit is held at zero. An outage that
does more, as one that splits the network, has a block of its own. A state holds only the limits of the branches that
have come near them in it. In a schedule a block is itself one period, repeated, so the copies nest.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from opfstudy.grid.loading import limit_shares
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage, carried, surviving_parts, survivors
from opfstudy.grid.point import PARTS, Point
from opfstudy.grid.problem import Problem
from opfstudy.methods.base import Clock, Settings
from opfstudy.methods.security.opening import only_opens, opened
from opfstudy.methods.security.screening import Screen, Screening
from opfstudy.methods.security.written_states import Joint, State, WrittenStates
from opfstudy.model.repeated import RepeatedModel
from opfstudy.model.security import LACK, Rule, Tie, lack_count, ties_by_period
from opfstudy.model.terms.shortage.data import Shortage
from opfstudy.model.terms.shortage.model import WAYS
from opfstudy.solvers.base import Options, Outcome
from opfstudy.solvers.ipopt import ProgramSolver
from opfstudy.solvers.repeated.copies import Copy, JoinedNlp, Links
from opfstudy.solvers.repeated.nlp import StagedNlp
from opfstudy.solvers.repeated.repetition import LEFT_OUT

NEAR = 0.8
"""A branch's limits join a state at this share of one of them."""

PROBING: Options = {"mu_strategy": "adaptive", "mu_oracle": "probing", "constr_mult_init_max": 0}
"""This saves about a third of the iterations on such programs, and the factorisation for the first multipliers."""


class _Block:
    def __init__(self, problem: Problem) -> None:
        self.network, self.model = problem.network, RepeatedModel(problem)
        branches = range(len(self.network.branches))
        limits = self.model.branch_limits(branches)
        self.program = StagedNlp(self.model.stages)
        self.width = self.program.nlp["x"].numel()
        self.limit_rows = self.program.rows(limits)
        written = self.model.blocks[0].branch_limits
        self.limited_branches = np.repeat(branches, [len(written[k]) for k in branches])  # for each of those rows

    def columns(self, part: str) -> dict[int, list[int]]:
        """By the position of each element that has a variable, and by period."""
        variables = self.model.blocks[0].component(part)
        return dict(zip(variables, self.program.columns(part).T.tolist(), strict=True))


class _State(NamedTuple):
    block: _Block
    copy: Copy
    rest: Network

    def point(self, start: Point) -> Point:
        """`start` is a point of the block's network."""
        self.copy.store_in_stages()
        return carried(self.block.model.read_point(start), self.block.network, self.rest)

    def start_from(self, start: Point, flow: Point | None) -> None:
        """From the power flow after the outage, if there is one, and from `start` for all that this lacks."""
        parts = {name: values.copy() for name, values in start.parts.items()}
        if flow:
            for name, table in PARTS.items():
                parts[name][:, survivors(self.block.network, self.rest, table)] = flow[name]
        self.block.model.write_point(Point.of(parts))
        self.copy.start_from_stages()

    def watch(self, point: Point) -> bool:
        """Hold the limits that are near at this point. Returns whether it breaks one that was not held."""
        shares = np.zeros((self.rest.periods, len(self.block.network.branches)))
        shares[:, survivors(self.block.network, self.rest, "branches")] = limit_shares(self.rest, point)
        by_row, rows = shares[:, self.block.limited_branches], self.block.limit_rows
        breaks_one = bool((by_row[~self.copy.is_held[rows]] > 1).any())
        self.copy.is_held[rows[by_row >= NEAR]] = True
        return breaks_one


class CompiledStates:
    """States may miss their balances at this price."""

    def __init__(self, base: Problem, settings: Settings, rule: Rule, price: float, screen: Screen) -> None:
        self._base, self._options, self._rule, self._screen = base, settings.options, rule, screen
        self._shortage, self._written = Shortage(price), WrittenStates(base, settings, rule, price)
        self._dispatch = _Block(base)
        self._states: dict[Outage, _State] = {}
        self._intact = screen.state_after(base, Outage("")).network

    def solve(
        self, states: Mapping[Outage, Problem], start: Point, seconds: float, at_any_cost: bool = False
    ) -> tuple[Outcome, Joint | None]:
        """`at_any_cost` asks only for the least shortage, which is found in half the iterations."""
        clock = Clock(seconds)
        weights = dict.fromkeys(self._base.objective, 0.0) if at_any_cost else self._base.objective
        self._dispatch.model.tune(replace(self._base, objective=weights))
        self._dispatch.model.write_point(start)
        dispatch = Copy.of(self._dispatch.program)
        screening = Screening(self._screen, self._base, start)
        for outage, problem in states.items():
            if outage not in self._states:  # the others start from their last answer
                state = self._states[outage] = self._state(outage, problem.network, dispatch)
                flow = screening.after(outage).point
                state.start_from(carried(start, self._base.network, state.block.network), flow)
                state.watch(flow or carried(start, self._base.network, state.rest))
        chosen = {outage: self._states[outage] for outage in states}
        program = JoinedNlp([dispatch, *(state.copy for state in chosen.values())])
        outcome = ProgramSolver(program, {**PROBING, **self._options}).solve(seconds)
        if outcome.ending != "optimal":
            self._states.clear()  # their last points are no start for another try
            return outcome, None
        found = {outage: self._read(state, start) for outage, state in chosen.items()}
        dispatch.store_in_stages()
        joint = Joint(self._dispatch.model.read_point(start), self._dispatch.model.read_prices(), found)
        if joint.has_overlap(self._base, states):
            return self._written.with_ways_held(joint, outcome, states, clock.left, at_any_cost)
        return outcome, joint

    def _read(self, state: _State, before: Point) -> State:
        model, copy = state.block.model, state.copy
        point = state.point(carried(before, self._base.network, state.block.network))
        shortage = model.stages.variable("shortage").reshape(-1, len(WAYS)).max(axis=1).sum()
        is_relaxed = state.watch(point)
        pull = abs(copy.lam_g[copy.size[0] :]).sum()
        return State(point, shortage=float(shortage), pull=float(pull), is_relaxed=is_relaxed)

    @cached_property
    def _shared(self) -> _Block:
        return _Block(self._priced(opened(Outage(""), self._intact)))

    def _priced(self, network: Network) -> Problem:
        return Problem(network.with_feature(self._shortage), objective={})

    def _state(self, outage: Outage, rest: Network, dispatch: Copy) -> _State:
        whole = self._base.network
        if only_opens(outage, whole, rest) and rest.held_angles == self._intact.held_angles:
            block = self._shared
            block.model.tune(self._priced(opened(outage, self._intact)))
        else:
            block = _Block(self._priced(rest))
        copy = Copy.of(block.program, self._links(ties_by_period(whole, rest, self._rule), block, rest))
        copy.drop_implied_bounds(dispatch)
        copy.is_held[block.limit_rows] = False
        return _State(block, copy, rest)

    def _links(self, by_period: list[list[Tie]], block: _Block, rest: Network) -> Links:
        tied_by = [(period, tie) for period, own in enumerate(by_period) for tie in own]
        parts, lacks = {term.part for _, tie in tied_by for term in tie.terms} - {LACK}, max(map(lack_count, by_period))
        columns = {("before", part): self._dispatch.columns(part) for part in parts}
        width = block.width + lacks * rest.periods
        columns["after", LACK] = dict(enumerate(np.arange(block.width, width).reshape(lacks, rest.periods).tolist()))
        for part in parts:
            own, places = block.columns(part), _places(block.network, rest, part)
            columns["after", part] = {n: own[place] for n, place in enumerate(places) if place in own}
        entries: dict[str, list[tuple[int, int, float]]] = {"before": [], "after": []}
        for row, (period, tie) in enumerate(tied_by):
            for weight, when, part, position in tie.terms:
                entries[when].append((row, columns[when, part][position][period], weight))
        # A variable that none of its block's rows holds has no effect there, so its ties hold nothing either.
        void = {row for own in entries.values() for row, column, _ in own if column == LEFT_OUT}
        entries = {when: [entry for entry in own if entry[0] not in void] for when, own in entries.items()}
        return Links(
            first=_matrix(entries["before"], (len(tied_by), self._dispatch.width)),
            own=_matrix(entries["after"], (len(tied_by), width)),
            room=np.array([tie.room for _, tie in tied_by]),
        )


def _places(whole: Network, rest: Network, part: str) -> list[int]:
    return survivors(whole, rest, PARTS[part]).tolist() if part in PARTS else surviving_parts(whole, rest)[part]


def _matrix(entries: list[tuple[int, int, float]], shape: tuple[int, int]) -> coo_array:
    rows, columns, weights = np.reshape(entries, (-1, 3)).T
    return coo_array((weights, (rows.astype(int), columns.astype(int))), shape=shape)
