"""The preventive or corrective security-constrained OPF (SCOPF). Outages are added only when they are violated."""

import time
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from opfstudy.features.availability.data import Availability, Available
from opfstudy.grid.check import TOLERANCE, Inspection, check
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.outages import Outage
from opfstudy.grid.point import Point, Prices
from opfstudy.grid.problem import Problem
from opfstudy.grid.ranges import Range
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import average_objective, has_concave_curves
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Settings, progress
from opfstudy.methods.capacity import NO_UNITS, capacity_shortfalls
from opfstudy.methods.continuous.starts import perturbed
from opfstudy.methods.security.compiled_states import CompiledStates
from opfstudy.methods.security.redispatch import Redispatch
from opfstudy.methods.security.screening import Screen, ScreenedState, Screening, summary_of
from opfstudy.methods.security.written_states import WrittenStates
from opfstudy.model.security import SecurityRule

SHORTAGE_PRICE = 1e4  # times the average objective per unit of demand
AT_A_TIME = 16  # outages that are added to the model in one round
WITNESSES = 6  # a dispatch that survives one outage often survives the next, and a flow is far quicker than a solve
CONFLICT = 0.25  # of the worst shortage: outages with a larger one are given up together
IN_CONFLICT = "It can be survived alone, but not with the other outages"
NOT_SURVIVED = "No dispatch was found that survives it"


class _CheckedScopfPoint(NamedTuple):
    """A dispatch, and for each outage in the model its state and the violation of its balances."""

    point: Point
    prices: Prices | None
    states: dict[Outage, Solution]
    shortages: dict[Outage, float]
    non_binding: set[Outage]  # those whose couplings to the dispatch have no dual
    relaxed: set[Outage]  # those that violate a lazy limit, which is only now added to the model
    is_optimal: bool


class Secured(NamedTuple):
    dispatch: Solution
    states: Iterator[tuple[Outage, ScreenedState]]  # made one at a time, since each holds a network of its own
    unsurvivable: list[Outage]  # each by itself
    conflicting: list[Outage]  # with those that are kept
    undecided: list[Outage]  # the solver failed on each by itself


class Scopf:
    def __init__(self, base: Problem, point: Point, settings: Settings, *, rule: SecurityRule, emergency: bool) -> None:
        self._base, self._point, self._settings, self._rule = base, point, settings, rule
        self._screen = Screen(rule.cover, emergency)
        without_rules = replace(base, network=base.network.without_planning_rules())
        self._redispatch = Redispatch(without_rules, point, settings, emergency)
        self._price = price = SHORTAGE_PRICE * average_objective(base, point)
        self._soft_states = WrittenStates(base, settings, rule, price=None)
        self._states: WrittenStates | CompiledStates = WrittenStates(base, settings, rule, price)
        if settings.program is ProgramClass.NLP:
            self._states = CompiledStates(base, settings, rule, price, self._screen)
        self._problems: dict[Outage, Problem] = {}
        self._witnesses = deque[Screening](maxlen=WITNESSES)
        self._deadline = time.perf_counter() + settings.time_limit
        self._concave = has_concave_curves(base)  # see `Direct._confirmed`
        self._solves, self._last_detail = 0, ""

    def secure(self, outages: list[Outage], all_at_once: bool) -> Secured:
        began = time.perf_counter()
        lost: dict[Outage, Solution] = {}
        conflicting: list[Outage] = []
        dropped_once: set[Outage] = set()  # left the model once for having no effect; if they return, they stay
        survivable: set[Outage] = set()  # some round's dispatch has survived each
        rounds, joint = 0, self._solve_with([], self._point)
        while joint:
            worst = max(joint.shortages.values(), default=0.0)
            for each in (each for each, size in joint.shortages.items() if size > max(TOLERANCE, CONFLICT * worst)):
                conflicting.append(each)
                lost[each] = given_up(joint.states[each], IN_CONFLICT)
            outside = [each for each in outages if each not in lost and each not in joint.states]
            states = {**joint.states, **self._after(outside, joint.point)}
            violated = [each for each in outside if all_at_once or not _is_secure(states[each])]
            survivable |= {each for each in outside if _is_secure(states[each])}
            if not violated and not joint.relaxed and worst <= TOLERANCE:
                spared = {
                    each: state for each, state in self._after(conflicting, joint.point).items() if _is_secure(state)
                }
                states |= spared
                conflicting = [each for each in conflicting if each not in spared]
                lost = {each: reason for each, reason in lost.items() if each not in spared}
                break
            rounds += 1
            progress.info("round %d: %d outages in the model, %d violated", rounds, len(joint.states), len(violated))
            to_add = violated if all_at_once else _worst_outages({each: summary_of(states[each]) for each in violated})
            doubtful = [each for each in to_add if each not in survivable]
            lost |= {
                each: reason
                for each in doubtful
                if not self._is_out_of_time and (reason := self._why_unsurvivable(each))
            }
            non_binding = set() if all_at_once else joint.non_binding - dropped_once - joint.relaxed
            dropped_once |= non_binding
            joint = self._solve_with(
                [each for each in (*joint.states, *to_add) if each not in {*lost, *non_binding}], joint.point
            )
        seconds = time.perf_counter() - began
        undecided = [each for each, state in lost.items() if state.status == "failed"]
        unsurvivable = [each for each in lost if each not in (*conflicting, *undecided)]
        if joint is None:
            why = (
                "reached the time limit"
                if self._is_out_of_time
                else f"{self._last_detail} on the model with its outages"
            )
            failure = Solution(self._base, "failed", f"The solver {why}.", solve_seconds=seconds)
            return Secured(failure, iter(()), unsurvivable=unsurvivable, conflicting=conflicting, undecided=undecided)
        survived = len(outages) - len(lost)
        message = f"The dispatch survives {survived} of {len(outages)} outages, with {len(joint.states)} in the model."
        if undecided:
            message += f" The solver failed on {len(undecided)} of the others, which are left out."
        if not joint.is_optimal:
            message += " Stores and DC lines were held to one direction at a cost, so it may not be optimal."
        dispatch = Solution(
            self._base,
            "optimal" if joint.is_optimal and not undecided else "feasible",
            message,
            point=joint.point,
            violation=check(self._base, joint.point).size,
            prices=joint.prices,
            solve_seconds=seconds,
            stats={"solves": self._solves, "outages_in_model": len(joint.states)},
        )
        in_order = ((each, lost.get(each) or states[each]) for each in outages)
        return Secured(dispatch, in_order, unsurvivable=unsurvivable, conflicting=conflicting, undecided=undecided)

    @property
    def _is_out_of_time(self) -> bool:
        return time.perf_counter() > self._deadline

    def _state(self, outage: Outage) -> Problem:
        if outage not in self._problems:
            self._problems[outage] = self._screen.state_after(self._base, outage)
        return self._problems[outage]

    def _after(self, outages: list[Outage], before: Point) -> dict[Outage, ScreenedState]:
        """The state that each outage leads to: a power flow, or the optimum within the units' allowances."""
        if self._rule.corrections is None:
            screening = Screening(self._screen, self._base, before)
            return dict(zip(outages, screening.after_each(outages), strict=True))
        network = self._base.network.without_planning_rules()
        narrowed = _within_allowances(network, before, self._rule.corrections)
        return {each: self._redispatch.solve(each, self._deadline - time.perf_counter(), narrowed) for each in outages}

    def _why_unsurvivable(self, outage: Outage) -> Solution | None:
        """Why no dispatch survives this one outage, if none does, or else that the solver could not tell."""
        left = self._state(outage)
        if not left.network.generators:
            return Solution(left, "infeasible", NO_UNITS)
        if shortfalls := capacity_shortfalls(left):
            return Solution(
                left, "infeasible", f"No dispatch can survive it: {shortfalls[0].text}.", obstacles=shortfalls
            )
        if any(_is_secure(witness.after(outage)) for witness in self._witnesses):
            return None
        while (joint := self._solve_with([outage], self._point, feasibility_only=True)) and joint.relaxed:
            pass
        if joint and joint.shortages[outage] <= TOLERANCE:
            if self._rule.corrections is None:
                self._witnesses.appendleft(Screening(self._screen, self._base, joint.point))
            return None
        joint = self._solve_with([outage], self._point, feasibility_only=True, soft_limits=True)
        if joint is None:
            message = f"The solver {self._last_detail}, so it is not known whether a dispatch survives this outage."
            return None if self._is_out_of_time else Solution(left, "failed", message)
        if joint.shortages[outage] > TOLERANCE:
            return given_up(joint.states[outage], NOT_SURVIVED)
        return None

    def _solve_with(
        self, outages: list[Outage], start: Point, *, feasibility_only: bool = False, soft_limits: bool = False
    ) -> _CheckedScopfPoint | None:
        """Solve the SCOPF with these outages, and check it.

        States may violate their balances at a high penalty and, with `soft_limits`, their limits too.
        """
        problems = {each: self._state(each) for each in outages}
        for before in (start, self._point):
            self._solves += 1
            result, joint = (self._soft_states if soft_limits else self._states).solve(
                problems,
                perturbed(self._base, before, self._settings.seed) if self._concave else before,
                self._deadline - time.perf_counter(),
                feasibility_only,
            )
            self._last_detail = result.detail
            if joint:
                point = joint.point.within(self._base.limits)
                if check(self._base, point).passes:
                    break
                self._last_detail += " at a point that fails the check"
        else:
            return None
        states, shortages = {}, {}
        for each, state in joint.states.items():
            after = state.point if soft_limits else state.point.within(problems[each].limits)
            size = check(problems[each], after).size
            message = "The state is in the model, and passes the check."
            states[each] = Solution(problems[each], "feasible", message, point=after, violation=size)
            shortages[each] = max(size, state.shortage) if size > TOLERANCE else size
            if state.violates_lazy_limit:
                shortages[each] = state.shortage
        non_binding = {each for each, state in joint.states.items() if state.coupling_dual < 1e-9 * self._price}
        relaxed = {each for each, state in joint.states.items() if state.violates_lazy_limit}
        return _CheckedScopfPoint(
            point,
            joint.prices,
            states=states,
            shortages=shortages,
            non_binding=non_binding,
            relaxed=relaxed,
            is_optimal=joint.is_optimal,
        )


def _within_allowances(network: Network, before: Point, allowances: Array) -> Network:
    """Each unit with the range that it can reach from its output before an outage, in each period."""
    low, high = (before.p + np.array([-allowances, allowances])[:, None]).clip(*network.output_limits)
    # A unit whose range ends at zero would count as unable to generate.
    most = np.maximum(high.max(axis=0), np.minimum(network.limits["p"][1], 1e-9))
    ranges = zip(network.generators, low.min(axis=0).tolist(), most.tolist(), strict=True)
    narrowed = replace(network, generators=tuple(replace(unit, p=Range(*ends)) for unit, *ends in ranges))
    if network.periods == 1:
        return narrowed
    by_unit = {
        unit.id: Available(
            most=tuple(high[:, g].tolist()), least=tuple(low[:, g].tolist()), is_out=tuple(network.absences.get(g, ()))
        )
        for g, unit in enumerate(network.generators)
    }
    return narrowed.with_feature(Availability(by_unit))


def _worst_outages(violated: dict[Outage, Solution]) -> list[Outage]:
    """Contingency filtering: for each limit, the outage that violates it most, which often covers the others."""
    worst: dict[object, tuple[float, Outage]] = {}
    for outage, state in violated.items():
        broken: list[tuple[object, float]] = [((each.limit, each.element), each.size) for each in state.obstacles]
        for limit, size in broken or [(outage, inf if state.violation is None else state.violation)]:
            if round(size, 6) > worst.get(limit, (-1.0,))[0]:
                worst[limit] = round(size, 6), outage
    ranked = sorted(worst.values(), key=lambda each: -each[0])
    return list(dict.fromkeys(outage for _, outage in ranked))[:AT_A_TIME]


def _is_secure(state: ScreenedState) -> bool:
    return summary_of(state).status in ("optimal", "feasible")


def given_up(state: Solution, verdict: str) -> Solution:
    found = Inspection(state.problem, state.point).obstacles if state.point else []
    nearest = f"; at best, {found[0].text}" if found else ""
    return Solution(state.problem, "infeasible", f"{verdict}{nearest}.", violation=state.violation, obstacles=found)
