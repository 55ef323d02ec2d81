"""The SCOPF for Ipopt: a dispatch and some post-outage states, with nothing compiled twice.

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
from opfstudy.grid.outages import Outage, carried, surviving_variables, survivors
from opfstudy.grid.point import VARIABLES, Point
from opfstudy.grid.problem import Problem
from opfstudy.methods.base import Clock, Settings
from opfstudy.methods.security.opening import only_opens, opened
from opfstudy.methods.security.screening import Screen, Screening
from opfstudy.methods.security.written_states import ScopfPoint, State, WrittenStates
from opfstudy.model.repeated import RepeatedModel
from opfstudy.model.security import IMBALANCE, Coupling, SecurityRule, couplings_by_period, imbalance_count
from opfstudy.model.terms.imbalance.data import Imbalance
from opfstudy.model.terms.imbalance.model import SLACKS
from opfstudy.solvers.base import Options, SolverResult
from opfstudy.solvers.ipopt import MEHROTRA, NlpSolver
from opfstudy.solvers.repeated.copies import Copy, Couplings, JoinedNlp
from opfstudy.solvers.repeated.nlp import RepeatedNlp
from opfstudy.solvers.repeated.repetition import LEFT_OUT

NEAR = 0.8
"""A branch's limits are added to a state at this share of one of them."""

PROBING: Options = {"mu_strategy": "adaptive", "mu_oracle": "probing", "constr_mult_init_max": 0}
"""This saves about a third of the iterations on such programs, and the factorisation for the first multipliers."""

QUICK: Options = {**PROBING, **MEHROTRA, "max_iter": 70}
"""A preventive dispatch's first try. The corrector saves a fifth more, and now and then goes astray.

A corrective state is one of many. Without the corrector it stays the one that earlier releases give.
"""

FEASIBLE_ENOUGH: Options = {"tol": 1e-6}
"""With no cost, every feasible point is optimal, and a tighter solve would only wander among them."""


class _CompiledNetwork:
    def __init__(self, problem: Problem) -> None:
        self.network, self.model = problem.network, RepeatedModel(problem)
        branches = range(len(self.network.branches))
        limits = self.model.branch_limits(branches)
        self.program = RepeatedNlp(self.model.arrays)
        self.width = self.program.nlp["x"].numel()
        self.limit_rows = self.program.rows(limits)
        written = self.model.blocks[0].branch_limits
        self.limited_branches = np.repeat(branches, [len(written[k]) for k in branches])  # for each of those rows

    def columns(self, variable: str) -> dict[int, list[int]]:
        """By the position of each element that has a variable, and by period."""
        variables = self.model.blocks[0].component(variable)
        return dict(zip(variables, self.program.columns(variable).T.tolist(), strict=True))


class _CompiledState(NamedTuple):
    block: _CompiledNetwork
    copy: Copy
    post_outage: Network

    def point(self, start: Point) -> Point:
        """`start` is a point of the block's network."""
        self.copy.store_in_arrays()
        return carried(self.block.model.read_point(start), self.block.network, self.post_outage)

    def start_from(self, start: Point, flow: Point | None) -> None:
        """From the power flow after the outage, if there is one, and from `start` for every other variable."""
        variables = {name: values.copy() for name, values in start.variables.items()}
        if flow:
            for name, table in VARIABLES.items():
                variables[name][:, survivors(self.block.network, self.post_outage, table)] = flow[name]
        self.block.model.write_point(Point.of(variables))
        self.copy.start_from_arrays()

    def enforce_near_limits(self, point: Point) -> bool:
        """Enforce the limits that are near at this point. Returns whether it violates one that was not enforced."""
        shares = np.zeros((self.post_outage.periods, len(self.block.network.branches)))
        shares[:, survivors(self.block.network, self.post_outage, "branches")] = limit_shares(self.post_outage, point)
        by_row, rows = shares[:, self.block.limited_branches], self.block.limit_rows
        is_violated = bool((by_row[~self.copy.is_enforced[rows]] > 1).any())
        self.copy.is_enforced[rows[by_row >= NEAR]] = True
        return is_violated


class CompiledStates:
    """The compiled SCOPF model. A post-outage state may violate its balances, at the penalty `price`."""

    def __init__(self, base: Problem, settings: Settings, rule: SecurityRule, price: float, screen: Screen) -> None:
        self._base, self._options, self._rule, self._screen = base, settings.options, rule, screen
        self._shortage, self._written = Imbalance(price), WrittenStates(base, settings, rule, price)
        self._dispatch = _CompiledNetwork(base)
        self._states: dict[Outage, _CompiledState] = {}
        self._intact = screen.state_after(base, Outage("")).network

    def solve(
        self, states: Mapping[Outage, Problem], start: Point, seconds: float, feasibility_only: bool = False
    ) -> tuple[SolverResult, ScopfPoint | None]:
        """`feasibility_only` asks only for the least shortage, which is found in half the iterations."""
        clock = Clock(seconds)
        weights = dict.fromkeys(self._base.objective, 0.0) if feasibility_only else self._base.objective
        self._dispatch.model.update_parameters(replace(self._base, objective=weights))
        self._dispatch.model.write_point(start)
        own_options = {**FEASIBLE_ENOUGH, **self._options} if feasibility_only else self._options
        for options in (QUICK, PROBING) if self._rule.corrections is None else (PROBING,):
            dispatch = Copy.of(self._dispatch.program)
            chosen = self._started(states, start, dispatch)
            program = JoinedNlp([dispatch, *(state.copy for state in chosen.values())])
            result = NlpSolver(program, {**options, **own_options}).solve(clock.left)
            if result.termination == "optimal":
                break
            self._states.clear()  # their last points are no start for another try
        else:
            return result, None
        found = {outage: self._read(state, start) for outage, state in chosen.items()}
        dispatch.store_in_arrays()
        joint = ScopfPoint(self._dispatch.model.read_point(start), self._dispatch.model.read_prices(), found)
        if joint.has_simultaneous_flows(self._base, states):
            return self._written.with_directions_held(joint, result, states, clock.left, feasibility_only)
        return result, joint

    def _started(self, states: Mapping[Outage, Problem], start: Point, dispatch: Copy) -> dict[Outage, _CompiledState]:
        """A new state starts from its power flow, and any other from its last answer."""
        screening = Screening(self._screen, self._base, start)
        for outage, problem in states.items():
            if outage not in self._states:
                state = self._states[outage] = self._state(outage, problem.network, dispatch)
                flow = screening.after(outage).point
                state.start_from(carried(start, self._base.network, state.block.network), flow)
                state.enforce_near_limits(flow or carried(start, self._base.network, state.post_outage))
        return {outage: self._states[outage] for outage in states}

    def _read(self, state: _CompiledState, before: Point) -> State:
        model, copy = state.block.model, state.copy
        point = state.point(carried(before, self._base.network, state.block.network))
        shortage = model.arrays.variable("imbalance").reshape(-1, len(SLACKS)).max(axis=1).sum()
        violates_lazy_limit = state.enforce_near_limits(point)
        coupling_dual = abs(copy.lam_g[copy.size[0] :]).sum()
        return State(
            point, shortage=float(shortage), coupling_dual=float(coupling_dual), violates_lazy_limit=violates_lazy_limit
        )

    @cached_property
    def _shared(self) -> _CompiledNetwork:
        return _CompiledNetwork(self._priced(opened(Outage(""), self._intact)))

    def _priced(self, network: Network) -> Problem:
        return Problem(network.with_feature(self._shortage), objective={})

    def _state(self, outage: Outage, post_outage: Network, dispatch: Copy) -> _CompiledState:
        intact = self._base.network
        if only_opens(outage, intact, post_outage) and post_outage.reference_angles == self._intact.reference_angles:
            block = self._shared
            block.model.update_parameters(self._priced(opened(outage, self._intact)))
        else:
            block = _CompiledNetwork(self._priced(post_outage))
        copy = Copy.of(
            block.program, self._links(couplings_by_period(intact, post_outage, self._rule), block, post_outage)
        )
        copy.drop_implied_bounds(dispatch)
        copy.is_enforced[block.limit_rows] = False
        return _CompiledState(block, copy, post_outage)

    def _links(self, by_period: list[list[Coupling]], block: _CompiledNetwork, post_outage: Network) -> Couplings:
        coupled_by = [(period, coupling) for period, own in enumerate(by_period) for coupling in own]
        coupled, imbalances = (
            {term.variable for _, coupling in coupled_by for term in coupling.terms} - {IMBALANCE},
            max(map(imbalance_count, by_period)),
        )
        columns = {("before", variable): self._dispatch.columns(variable) for variable in coupled}
        width = block.width + imbalances * post_outage.periods
        columns["after", IMBALANCE] = dict(
            enumerate(np.arange(block.width, width).reshape(imbalances, post_outage.periods).tolist())
        )
        for variable in coupled:
            own, places = block.columns(variable), _places(block.network, post_outage, variable)
            columns["after", variable] = {n: own[place] for n, place in enumerate(places) if place in own}
        entries: dict[str, list[tuple[int, int, float]]] = {"before": [], "after": []}
        for row, (period, coupling) in enumerate(coupled_by):
            for weight, when, variable, position in coupling.terms:
                entries[when].append((row, columns[when, variable][position][period], weight))
        # A variable that none of its block's rows holds has no effect there, so its couplings hold nothing either.
        void = {row for own in entries.values() for row, column, _ in own if column == LEFT_OUT}
        entries = {when: [entry for entry in own if entry[0] not in void] for when, own in entries.items()}
        return Couplings(
            first=_matrix(entries["before"], (len(coupled_by), self._dispatch.width)),
            own=_matrix(entries["after"], (len(coupled_by), width)),
            room=np.array([coupling.room for _, coupling in coupled_by]),
        )


def _places(intact: Network, post_outage: Network, variable: str) -> list[int]:
    return (
        survivors(intact, post_outage, VARIABLES[variable]).tolist()
        if variable in VARIABLES
        else surviving_variables(intact, post_outage)[variable]
    )


def _matrix(entries: list[tuple[int, int, float]], shape: tuple[int, int]) -> coo_array:
    rows, columns, weights = np.reshape(entries, (-1, 3)).T
    return coo_array((weights, (rows.astype(int), columns.astype(int))), shape=shape)
