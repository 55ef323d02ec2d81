"""A commitment in AC, or with a loss formula: units are committed without losses, and more join where that fails."""

from dataclasses import replace

import numpy as np

from opfstudy.errors import counted
from opfstudy.features.commitment.data import Commitment
from opfstudy.grid.check import check
from opfstudy.grid.curves import Array
from opfstudy.grid.feature import ON
from opfstudy.grid.formulations import reduced
from opfstudy.grid.network import Network
from opfstudy.grid.problem import Problem
from opfstudy.grid.running import as_decided
from opfstudy.grid.solution import Point, Solution
from opfstudy.methods.base import Clock, Interrupted, Settings, Solve, progress
from opfstudy.methods.commitment.search import CommitmentSearch
from opfstudy.methods.mixed.dispatch import Dispatch

NEEDED = 1e-4  # a unit that the relaxation turns on by less is not needed
LEAST_GAP = 1e-4  # losses are a hundred times as large, so a closer search without them gains nothing
LEAST_SECONDS = 10.0  # of a search after the first, which has only a few units left to choose


def without_losses(network: Network) -> Network:
    if network.formulation == "ac":
        has_reactances = network.branch_table.column("impedance", complex).imag.all()
        return reduced(network, "dc" if has_reactances else "balance")
    return replace(network, loss_formula=None)


def committed_with_losses(problem: Problem, settings: Settings, dispatch: Dispatch) -> Solution:
    """Where that leaves no schedule, the losses count as load, and only the units that have joined are kept on."""
    clock, searching = Clock(settings.time_limit), Clock(settings.search_seconds)
    lossless, first = replace(problem, network=without_losses(problem.network)), None
    free, joined, has_losses = lossless, np.zeros_like(problem.limits[ON][0]), False
    where = "in DC" if lossless.formulation == "dc" else "without losses"
    while True:
        seconds = min(max(searching.left / 2, LEAST_SECONDS), clock.left / 2)
        own = replace(settings, time_limit=seconds, gap=max(settings.gap, LEAST_GAP))
        try:
            plan = CommitmentSearch(lossless, own, dispatch.by_built_in_solver).solve()
        except Interrupted:
            raise KeyboardInterrupt from None  # a schedule without losses is no answer
        if plan.status == "infeasible" and not has_losses:
            free, has_losses = _with_losses_as_load(free, problem, dispatch.by_built_in_solver, clock.left), True
            lossless = _kept_on(free, joined)
            continue
        if plan.point is None:
            cause = "" if first is None else " that keeps on the units which losses and voltages need"
            message = f"Units are committed {where} first, and no schedule was found there{cause}."
            ending = "That is no proof." if plan.status == "infeasible" else plan.message
            return Solution(problem, "failed", f"{message} {ending}", solve_seconds=clock.elapsed)
        first = plan.point[ON] if first is None else first
        progress.info("dispatching the committed units")
        solution = dispatch.by_own_solver(as_decided(problem, plan.point), None, clock.left)
        if solution.point and check(problem, solution.point).passes:
            added = round(float((plan.point[ON] - first).clip(min=0).sum()))
            more = f", and kept on for {counted(added, 'more period')} in all" if added else ""
            message = f"Units were committed {where}{more}. The dispatch passes the check, and may not be optimal."
            return replace(solution, problem=problem, status="feasible", message=message, solve_seconds=clock.elapsed)
        wanted = (
            _with_more_units(problem, plan.point, dispatch.by_built_in_solver, clock.left) if clock.left > 0 else None
        )
        if wanted is None:
            message = f"The units that were committed {where} could not be dispatched, and more would not help."
            message = message if clock.left > 0 else "The commitment reached the time limit."
            return Solution(problem, "failed", f"{message} {solution.message}", solve_seconds=clock.elapsed)
        joined = np.maximum(joined, wanted - plan.point[ON])
        lossless = _kept_on(free, joined if has_losses else wanted)


def _with_losses_as_load(lossless: Problem, problem: Problem, dispatch: Solve, seconds: float) -> Problem:
    """Every load grows by its share of the losses of a dispatch in which units may be partly on."""
    relaxed = replace(problem, network=problem.network.with_feature(Commitment.of(problem.network).relaxed()))
    network, point = lossless.network, dispatch(relaxed, None, seconds).point
    if point is None:
        return lossless
    loads = network.demand.real.clip(min=0)
    lost = point.p.sum(axis=1) - network.whole_demand
    demand = network.demand + loads * (lost / loads.sum(axis=1).clip(min=NEEDED))[:, None]
    buses = (replace(bus, schedule=tuple(own)) for bus, own in zip(network.buses, demand.T.tolist(), strict=True))
    return replace(lossless, network=replace(network, buses=tuple(buses)))


def _with_more_units(problem: Problem, plan: Point, dispatch: Solve, seconds: float) -> Array | None:
    """Units may be partly on, and as little is added as will do. In each period, the one that is most on joins."""
    held = _kept_on(problem, plan[ON])
    network = held.network.with_feature(Commitment.of(held.network).relaxed())
    least = dispatch(Problem(network, {ON: _burdens(problem.network)}), None, seconds)
    if least.point is None:
        return None
    added = least.point[ON] - plan[ON]
    joining = (added > NEEDED) & (np.arange(added.shape[1]) == added.argmax(axis=1, keepdims=True))
    return plan[ON] + joining if joining.any() else None


def _burdens(network: Network) -> Array:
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
