"""The best plan, with its bound, or else the reason that there is none."""

from dataclasses import replace
from math import inf

from opfstudy.errors import counted, enumerated
from opfstudy.grid.copies import Copies
from opfstudy.grid.feature import Need
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import LONG_SEARCH_SECONDS, Clock, Interrupted, Settings, as_subproblem, progress
from opfstudy.methods.copies.apart import is_convex, with_bound
from opfstudy.methods.diagnosis import diagnosed
from opfstudy.methods.discrete.plan_trials import Guidance
from opfstudy.methods.discrete.subproblems import Dispatch
from opfstudy.methods.discrete.switching import Switching
from opfstudy.methods.discrete.transport import transport_bound
from opfstudy.methods.expansion.in_dc import PlanSearch
from opfstudy.methods.expansion.plans import Plans
from opfstudy.methods.plan import method_for
from opfstudy.methods.search.support import has_master
from opfstudy.model.terms.switches.big_m import big_m_is_proven, max_flows
from opfstudy.model.terms.switches.data import Plan, Switches

DC_SHARE, DC_GAP, DC_PLANS = 0.2, 1e-4, 3  # of the search that gives an AC search its starts
BOUND_GAP = 1e-6
_UNCERTAIN = "A negative reactance lies beside branches with no rating, so that is no proof."


def best_plan(plans: Plans, settings: Settings) -> Solution:
    """The best plan, as the dispatch of the network that it builds. The bound is on investment plus operation."""
    if settings.time_limit == inf:
        settings = replace(settings, time_limit=LONG_SEARCH_SECONDS)
    clock, dispatch = Clock(settings.time_limit), Dispatch(settings, method_for)
    if hopeless := _cutting_off_load(plans):
        return hopeless
    search = _only_sizes if not plans.costs else _in_dc if plans.network.formulation == "dc" else _in_ac
    solution = search(plans, settings, dispatch)
    if solution.point is None and not solution.unbounded and clock.left > 0:
        solution = _explained(solution, plans, dispatch, clock)
    return replace(solution, solve_seconds=clock.elapsed - solution.build_seconds)


def _cutting_off_load(plans: Plans) -> Solution | None:
    if not (names := [each.name for each in plans.outages if plans.state(each).lost_load > 0]):
        return None
    message = f"Whatever is built, the outage of {enumerated(names)} cuts off load."
    return Solution(plans.problem, "infeasible", f"{message} Add a candidate, or 'skip_splitting' to the outages.")


def _only_sizes(plans: Plans, settings: Settings, dispatch: Dispatch) -> Solution:
    def over_the_hours(solution: Solution) -> Solution:
        if solution.point and not solution.outcomes and "bound" not in solution.stats and is_convex(solution.problem):
            solution = with_bound(Copies.of(solution.problem), solution, [solution])
        hours = plans.hours / (plans.network.periods * plans.network.period_hours)
        stats = {name: hours * value if name == "bound" else value for name, value in solution.stats.items()}
        return replace(
            solution, stats=stats | ({"outages_in_model": len(plans.limiting_outages)} if plans.outages else {})
        )

    try:
        return over_the_hours(plans.dispatched(Plan(), dispatch.by_own_solver, settings.time_limit))
    except Interrupted as stop:
        raise Interrupted(over_the_hours(stop.solution)) from None


def _in_dc(plans: Plans, settings: Settings, dispatch: Dispatch) -> Solution:
    search = PlanSearch(plans, settings, dispatch.by_own_solver)

    def completed(solution: Solution) -> Solution:
        stats = solution.stats | ({"outages_in_model": len(search.outages_in_model)} if plans.outages else {})
        doubt = "" if big_m_is_proven(plans.network) else f" {_UNCERTAIN}"
        return replace(solution, stats=stats, message=solution.message + doubt)

    try:
        return completed(search.best_plan())
    except Interrupted as stop:
        raise Interrupted(completed(stop.solution)) from None


def _in_ac(plans: Plans, settings: Settings, dispatch: Dispatch) -> Solution:
    clock = Clock(settings.time_limit)
    progress.info("bounding the plan")
    problems, seconds = plans.copies.problems, DC_SHARE * clock.left / (2 * len(plans.copies.members))
    bound, least_operation = (
        plans.copies.risk.of(
            [transport_bound(each, settings, seconds, BOUND_GAP) for each in own], plans.copies.probabilities
        )
        for own in (problems, map(_with_free_circuits, problems))
    )
    if bound == inf:
        return Solution(plans.problem, "infeasible", "No plan can carry the power, even if it could take any path.")

    def lost(plan: Plan, stops_at_one: bool) -> int:
        if plans.stranded_buses(plan) and not plans.dispatched(plan, dispatch.by_own_solver, clock.left).point:
            return 1
        failures = plans.failures(plan, dispatch.by_own_solver, clock)
        return int(next(failures, None) is not None) if stops_at_one else len(list(failures))

    guidance = Guidance(
        starts=_dc_plans(plans, settings, dispatch, DC_SHARE * clock.left),
        least_operation=least_operation,
        bound=bound,
        hours=1.0,
        last_resorts=[frozenset(plans.costs.keys() - plans.switches.follows.keys()), frozenset(plans.costs)],
        outages_lost=lost,
        dispatched=lambda plan, seconds: plans.dispatched(plan, dispatch.by_own_solver, seconds),
        operation=plans.operation,
        trials="estimates"
        if len(problems) > 1
        else "bounds"
        if Need.SIZES in plans.network.needs and plans.outages
        else "exact",
    )
    return Switching(replace(settings, time_limit=clock.left)).solve(plans.problem, guidance=guidance)


def _with_free_circuits(problem: Problem) -> Problem:
    switches = Switches.of(problem.network)
    return problem.with_feature(replace(switches, costs=dict.fromkeys(switches.costs, 0.0)))


@as_subproblem()
def _dc_plans(plans: Plans, settings: Settings, dispatch: Dispatch, seconds: float) -> list[Plan]:
    """The best plan in DC, and the last that were proposed on the way to it."""
    if not plans.network.branch_table.column("impedance", complex).imag.all():
        return []
    in_dc = plans.in_dc()
    if not has_master(in_dc.problem) or max_flows(in_dc.network).max() == inf:
        return []
    search = PlanSearch(in_dc, Settings("milp", time_limit=seconds, gap=DC_GAP), dispatch.by_built_in_solver)
    search.best_plan()
    best = [] if search.best is None else [search.best]
    return list(dict.fromkeys([*best, *reversed(search.seen)]))[:DC_PLANS]


def _explained(solution: Solution, plans: Plans, dispatch: Dispatch, clock: Clock) -> Solution:
    """Diagnose the network with every candidate built. More circuits can overload others, so it is only a hint."""
    everything = frozenset(plans.costs)
    failed, when = Plans.dispatched(plans, everything, dispatch.by_own_solver, clock.left), ""
    if failed.point:
        outage, failed = next(plans.failures(everything, dispatch.by_own_solver, clock), (None, failed))
        when = f", after the outage of {outage.name}" if outage else ""
    if failed.point:
        if plans.most >= len(everything):
            return solution
        hint = f"With every candidate built it is feasible, but a plan may have {counted(int(plans.most), 'circuit')}."
        return replace(solution, message=f"{solution.message} {hint}")
    reason = diagnosed(failed, clock.left) if failed.problem.network.generators else failed
    message = (
        f"{solution.message} With every candidate built{when}: {reason.message}"
        if plans.costs
        else f"At the largest sizes{when}: {reason.message}"
    )
    return replace(solution, message=message, obstacles=reason.obstacles)
