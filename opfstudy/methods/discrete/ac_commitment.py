"""A heuristic for unit commitment (UC) with losses that no MILP master can hold, as in AC.

Units are committed without losses, and more are added where that cannot be dispatched. The LMPs of the true dispatch
then point to units that would be better on, or off. The transport relaxation gives the bound.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from opfstudy.features.commitment.data import Commitment
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Mask
from opfstudy.grid.feature import ON
from opfstudy.grid.formulations import reduced
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point, Prices
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import QUANTITIES
from opfstudy.grid.ranges import closed
from opfstudy.grid.running import as_decided
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import Settings
from opfstudy.methods.discrete.relaxed import without_choices
from opfstudy.methods.discrete.subproblems import Dispatch, by_outer_approximation
from opfstudy.methods.discrete.transport import transport_bound
from opfstudy.methods.search.incumbent import FINISHED, Bound, Incumbent
from opfstudy.methods.search.master import Master
from opfstudy.solvers.base import OUT_OF_TIME, SolverResult
from opfstudy.solvers.written_milp import HEURISTICS

NEEDED = 1e-4  # a unit that the relaxation turns on by less is not needed
LEAST_GAP = 1e-4  # losses are a hundred times as large, so a closer search without them gains nothing
BOUND_TIME_SHARE = 0.1  # the share of the time that goes to the lower bound
PATIENCE = 8  # changes that are tried in vain before the search ends
OUTPUTS = 9  # over a unit's range, at which its profit is worked out


def without_losses(network: Network) -> Network:
    if network.formulation == "ac":
        has_reactances = network.branch_table.column("impedance", complex).imag.all()
        return reduced(network, "dc" if has_reactances else "balance")
    return replace(network, loss_formula=None)


class AcCommitment:
    def __init__(self, problem: Problem, settings: Settings, dispatch: Dispatch) -> None:
        self._problem, self._settings, self._dispatch = problem, settings, dispatch
        network = without_losses(problem.network)
        stand_in = {"cost": 1.0} if network.priced else {}
        objective = {name: weight for name, weight in problem.objective.items() if name not in QUANTITIES}
        self._lossless = Problem(network, objective or stand_in)
        self._where = "in DC" if network.formulation == "dc" else "without losses"
        name = f"Units were committed {self._where} first. The search for a better commitment"
        self._incumbent = Incumbent(problem, name, gap=settings.gap, seconds=settings.search_seconds)
        self._tried: set[bytes] = set()

    def solve(self) -> Solution:
        return self._incumbent.after(self._search)

    def _search(self) -> SolverResult:
        incumbent = self._incumbent
        if (result := self._find_a_schedule()) is not FINISHED:
            return result
        bound = transport_bound(self._problem, self._settings, BOUND_TIME_SHARE * incumbent.clock.left, LEAST_GAP)
        incumbent.raise_bound(Bound(bound, proven=True))
        return self._improve()

    def _dispatched(self, plan: Point) -> Solution:
        incumbent = self._incumbent
        incumbent.show("dispatching the committed units")
        self._tried.add((plan[ON] > 0.5).tobytes())
        incumbent.counts["solves"] += 1
        solution = self._dispatch.by_own_solver(as_decided(self._problem, plan), None, incumbent.subproblem_time_limit)
        if solution.point:
            incumbent.offer(solution.point, solution.prices)
        return solution

    def _find_a_schedule(self) -> SolverResult:
        """Find a first feasible commitment.

        Where adding units leaves none, the losses count as load, and only the added units are kept on.
        """
        clock, built_in = self._incumbent.clock, self._dispatch.by_built_in_solver
        free = lossless = self._lossless
        added_units, has_losses = np.zeros_like(self._problem.limits[ON][0]), False
        while clock.left > 0:
            own = replace(self._settings, time_limit=clock.left / 2, gap=max(self._settings.gap, LEAST_GAP))
            plan = by_outer_approximation(lossless, None, own, built_in)
            if plan.status == "infeasible" and not has_losses:
                free, has_losses = self._with_losses_as_load(free), True
                lossless = _kept_on(free, added_units)
                continue
            if plan.point is None:
                kept = " that keeps on the units which losses and voltages need" if self._tried else ""
                why = "that is no proof" if plan.status == "infeasible" else plan.message.removesuffix(".")
                return SolverResult("stalled", f"found no schedule there{kept} ({why})")
            failed = self._dispatched(plan.point)
            if self._incumbent.best:
                return FINISHED
            if clock.left > 0 and (wanted := self._with_more_units(plan.point)) is not None:
                added_units = np.maximum(added_units, wanted - plan.point[ON])
                lossless = _kept_on(free, added_units if has_losses else wanted)
            elif clock.left > 0:
                why = failed.message.removesuffix(".")
                return SolverResult("stalled", f"could not dispatch them, and more would not help ({why})")
        return OUT_OF_TIME

    def _relaxed_dispatch(self, problem: Problem) -> Point | None:
        relaxed = replace(problem, network=without_choices(problem.network))
        return self._dispatch.by_built_in_solver(relaxed, None, self._incumbent.clock.left).point

    def _with_losses_as_load(self, lossless: Problem) -> Problem:
        """Every load grows by its share of the losses of a dispatch in which units may be partly on."""
        network, point = lossless.network, self._relaxed_dispatch(self._problem)
        if point is None:
            return lossless
        loads = network.demand.real.clip(min=0)
        lost = point.p.sum(axis=1) - network.total_demand
        demand = network.demand + loads * (lost / loads.sum(axis=1).clip(min=1e-12))[:, None]
        buses = (replace(bus, schedule=tuple(own)) for bus, own in zip(network.buses, demand.T.tolist(), strict=True))
        return replace(lossless, network=replace(network, buses=tuple(buses)))

    def _with_more_units(self, plan: Point) -> Array | None:
        """The commitment with as little added as will do. In each period, the unit that is most on is added."""
        held = _kept_on(self._problem, plan[ON])
        if (least := self._relaxed_dispatch(Problem(held.network, {ON: _commitment_costs(held.network)}))) is None:
            return None
        added = least[ON] - plan[ON]
        is_added = (added > NEEDED) & (np.arange(added.shape[1]) == added.argmax(axis=1, keepdims=True))
        return plan[ON] + is_added if is_added.any() else None

    def _improve(self) -> SolverResult:
        """Local search over commitments.

        Each change is forced on the lossless master, which keeps the units' rules and fills in the rest.
        """
        incumbent, master, failed_tries = self._incumbent, Master(self._lossless), 0
        while (best := incumbent.best) and best.point and not incumbent.is_closed:
            on = best.point[ON] > 0.5
            for changed, is_alone in self._changes(best.point, best.prices):
                if incumbent.clock.left <= 0:
                    return OUT_OF_TIME
                if (plan := self._planned(master, on, changed, is_alone)) is None:
                    continue
                self._dispatched(plan)
                failed_tries = failed_tries + 1 if incumbent.best is best else 0
                if incumbent.best is not best or failed_tries >= PATIENCE:
                    break
            if incumbent.best is best:
                return SolverResult("stalled", "found none among the changes that the prices point to")
        return FINISHED

    def _planned(self, master: Master, on: Mask, changed: Mask, is_alone: bool) -> Point | None:
        """The master's commitment with these periods of a unit flipped.

        Unless it `is_alone`, other units may replace it, or be turned off.
        """
        is_other_unit = ~changed.any(axis=0)
        stays = on & is_other_unit if (changed & on).any() else ~on & is_other_unit
        held = changed | (np.broadcast_to(is_other_unit, on.shape) if is_alone else stays)
        milp = master.milp()
        milp.fix(dict(zip(master.on[held].tolist(), (1.0 * (on ^ changed))[held].tolist(), strict=True)))
        found = milp.solve(seconds=self._incumbent.clock.left / 4, gap=LEAST_GAP, options=HEURISTICS)
        plan = None if found.x is None else master.point(found.x)
        return None if plan is None or (plan[ON] > 0.5).tobytes() in self._tried else plan

    def _changes(self, point: Point, prices: Prices | None) -> Iterator[tuple[Mask, bool]]:
        """Candidate changes, by their gain at these LMPs: all periods in which a unit would gain, and its best one."""
        must_run, may_run = self._problem.limits[ON]
        profits = _profits(self._problem, prices) if prices else np.zeros(must_run.shape)
        gains = np.where(must_run < may_run, np.where(point[ON] > 0.5, -profits, profits), 0.0)
        changes = []
        for column, own in enumerate(gains.T):
            is_on, is_worth_it = point[ON][:, column] > 0.5, own > 0
            best_alone = is_worth_it & (np.arange(len(own)) == own.argmax())
            for periods in (is_worth_it & is_on, is_worth_it & ~is_on, best_alone):
                if (gain := own[periods].sum()) > self._incumbent.slack(self._incumbent.value):
                    changes.append((gain, np.outer(periods, np.arange(gains.shape[1]) == column)))
        ranked = [changed for _, changed in sorted(changes, key=lambda each: -each[0])]
        return ((changed, is_alone) for changed in ranked for is_alone in (True, False))


def _profits(problem: Problem, prices: Prices) -> Array:
    """By period and committable unit: the most that it could earn while on, less what it adds to the objective."""
    network, by_unit = problem.network, []
    shape = network.periods, len(network.generators)
    reactive = closed(network.limits["q"], network.base_mva)
    for g in network.committable:
        least, most = network.ranges_when_on[:, :, g]
        price, p = (
            np.nan_to_num(prices.buses[:, network.unit_buses[g]]),
            np.linspace(least, most, OUTPUTS),
        )
        earned = price.real * p
        for name, weight in problem.objective.items():
            if name not in QUANTITIES:
                added = network.added_prices.get(g, 0.0) * p if name == "cost" else 0.0
                earned -= np.broadcast_to(weight, shape)[:, g] * (network.unit_curves[g].rate(name, p) + added)
        by_unit.append(earned.max(axis=0) + np.outer(reactive[:, g], price.imag).max(axis=0))
    return np.transpose(by_unit)


def _commitment_costs(network: Network) -> Array:
    """By unit, roughly what it costs to have it on for a period. The dearest has about 1."""
    costs = np.array(
        [
            float(network.unit_curves[g].rate("cost", np.array(network.generators[g].p.low)))
            + rules.start_cost(np.inf) / max(rules.min_up_hours, 1.0)
            for g, rules in Commitment.of(network).at(network).items()
        ]
    )
    return 0.01 + costs.clip(min=0) / (costs.max() if costs.max() > 0 else 1.0)


def _kept_on(problem: Problem, on: Array) -> Problem:
    network, commitment = problem.network, Commitment.of(problem.network)
    for (g, rules), own in zip(commitment.at(network).items(), on.T > 0.5, strict=True):
        own |= rules.must_run
        commitment = commitment.with_unit(network.generators[g].id, replace(rules, must_run=tuple(own.tolist())))
    return problem.with_feature(commitment)
