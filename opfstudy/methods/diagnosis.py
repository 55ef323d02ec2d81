"""Infeasibility diagnosis: which limits keep a problem from having a solution, found with soft constraints."""

from dataclasses import replace

from pyomo.core import ConcreteModel

from opfstudy.errors import enumerated
from opfstudy.grid.check import Inspection, check
from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Obstacle, Solution
from opfstudy.grid.totals import has_concave_curves
from opfstudy.grid.transform import windowed, windowed_problem
from opfstudy.methods.base import SEARCH_SECONDS, Clock, Settings, progress, with_time_limit
from opfstudy.methods.capacity import capacity_shortfalls, shortfalls_with_losses
from opfstudy.methods.continuous.compiled_model import is_linear
from opfstudy.methods.continuous.direct import Direct
from opfstudy.methods.continuous.starts import starting_points
from opfstudy.methods.discrete.relaxed import without_choices
from opfstudy.methods.plan import method_for
from opfstudy.model.build import build
from opfstudy.model.points import read_point, write_point
from opfstudy.model.softening import soften
from opfstudy.model.terms.budgets.data import Budgets, without_idle_budgets
from opfstudy.model.terms.directions.data import with_relaxed_directions
from opfstudy.model.terms.imbalance.data import BLAMED_LAST, Imbalance
from opfstudy.solvers.base import Solver
from opfstudy.solvers.registry import bind

MOST_NAMED = 3
MOST_SOFTENED = 10_000  # periods times elements
MOST_NODES = 2000  # of a search for the least emission
_ALL_CHOICES = "Without its zones and steps, and if units could be partly on, the case would be feasible."
_LOCAL = "That is the nearest miss of a local solver, and no proof."
_AT_LEAST = "Zones within a unit's range may add to that."
IGNORED, RULES = 1e-7, 0.01  # weights of the rules: so little that one is always violated before the network does


def diagnosed(solution: Solution, seconds: float) -> Solution:
    """The solution with the limits that make it infeasible, in its message and as obstacles."""
    problem, network, clock = solution.problem, solution.problem.network, Clock(seconds)
    if solution.obstacles:
        return solution
    if found := capacity_shortfalls(problem):
        return _blamed(solution, found, "No dispatch can meet the demand")
    if Need.SWITCHING in network.needs or solution.unbounded:
        return solution
    if seconds <= 0:
        return _added(solution, "That does not say whether the case is feasible.")
    progress.info("looking for the reason")
    if network.periods > _window_length(network):
        return _diagnosed_in_a_window(solution, clock)
    relaxed = Problem(without_choices(network), objective={})
    units = tuple(replace(unit, held_voltage=None) for unit in relaxed.network.generators)
    nearest = _least_violation(replace(relaxed, network=replace(relaxed.network, generators=units)), clock)
    if nearest is None:
        return _added(solution, "A solve with softened limits found no reason either.")
    point, found = nearest
    if found and _has_linear_limits(network) and not has_concave_curves(relaxed):
        caveat = _AT_LEAST if network.discrete else _held_by_rules(network, found[0])
        return _blamed(solution, found, "The limits cannot all hold", caveat)
    if found := found or _held_voltages(relaxed, point, clock):
        return _blamed(solution, found, "No feasible point was found", _LOCAL)
    if Need.COMMITMENT in network.needs:
        return _added(solution, _ALL_CHOICES) if network.discrete else _with_commitment_blamed(solution, clock)
    if network.discrete:
        return _with_choices_blamed(solution, clock)
    if network.exclusive_pairs and not check(Problem(network, objective={}), point).passes:
        return _added(solution, "With simultaneous charge and discharge, or flow in both directions, it is feasible.")
    said = "The case is feasible: a solve with softened limits found a point that breaks none."
    return replace(_added(solution, said), status="failed")


def _has_linear_limits(network: Network) -> bool:
    """Apart from those on emission and other totals."""
    return is_linear(Problem(network.without_quantity_limits().without(Budgets), objective={}))


def _held_by_rules(network: Network, obstacle: Obstacle) -> str:
    """The committed units that have no choice in the obstacle's period."""
    if Need.COMMITMENT not in network.needs or obstacle.period is None:
        return ""
    t = obstacle.period - network.period_number(0)
    on = [network.generators[g] for g, (least, _) in network.committable.items() if least[t] == 1]
    off = [network.generators[g] for g, (_, most) in network.committable.items() if most[t] == 0]
    sentences = [f"Kept on by must_run or min_up_h: {enumerated(on)}."] if on else []
    sentences += [f"Kept off by min_down_h, or not available: {enumerated(off)}."] if off else []
    return " ".join(sentences)


def _window_length(network: Network) -> int:
    return max(MOST_SOFTENED // network.size, 2)


def _diagnosed_in_a_window(solution: Solution, clock: Clock) -> Solution:
    """Diagnose one window, as a long horizon is too large to soften. If that is infeasible, so is the horizon."""
    network, unsolved = solution.problem.network.without(Budgets), solution.stats.get("first_unsolved_period")

    def diagnosed_in(periods: slice) -> Solution:
        window = Problem(windowed(network, periods), objective={})
        found = replace(diagnosed(replace(solution, problem=window), clock.left), problem=solution.problem)
        first, last = periods.start + 1, periods.stop
        return _added(
            found,
            f"Only period {last} was examined." if first == last else f"Only periods {first} to {last} were examined.",
        )

    if Need.LINKED_PERIODS in network.needs:  # then one period by itself shows nothing
        unsolved = None
    if unsolved and network.discrete:
        return diagnosed_in(slice(unsolved - 1, unsolved))
    if periods := _failing_window(network, (unsolved or 1) - 1, clock):
        return diagnosed_in(periods)
    if unsolved:
        return diagnosed_in(slice(unsolved - 1, unsolved))
    length = _window_length(network)
    return _added(solution, f"No reason was found within the stretches of {length} periods that were examined.")


def _failing_window(network: Network, first: int, clock: Clock) -> slice | None:
    """The first window with no solution. Linked periods get overlapping windows, so that no link is missed."""
    length = _window_length(network)
    step = length // 2 if Need.LINKED_PERIODS in network.needs else length
    full_horizon = Problem(without_choices(network), objective={})
    direct = Direct(Settings("highs" if is_linear(full_horizon) else "ipopt"))
    for start in range(first, network.periods, step):
        periods = slice(start, min(start + length, network.periods))
        if with_time_limit(direct, clock.left).solve(windowed_problem(full_horizon, periods)).point is None:
            return periods
    return None


def _added(solution: Solution, sentence: str) -> Solution:
    return replace(solution, message=f"{solution.message} {sentence}")


def in_words(obstacles: list[Obstacle]) -> str:
    """The first few, for a message."""
    named = "; ".join(each.text for each in obstacles[:MOST_NAMED])
    if len(obstacles) > MOST_NAMED:
        named += f"; and {len(obstacles) - MOST_NAMED} more"
    return named


def _blamed(solution: Solution, found: list[Obstacle], verdict: str, caveat: str = "") -> Solution:
    message = f"{verdict}: {in_words(found)}. {caveat}".strip()
    return replace(solution, status="infeasible", message=message, obstacles=found)


def _unmet_quantity_limits(network: Network, settings: Settings) -> list[Obstacle]:
    """Each limit on emission is held against the least that its region can emit."""
    unlimited, found = network.without_quantity_limits(), list[Obstacle]()
    for alone, objective in (each for feature in network.features for each in feature.quantity_limits(network)):
        least = method_for(settings).solve(Problem(unlimited, objective))
        if least.status == "optimal" and least.point:
            found += Inspection(Problem(unlimited.with_feature(alone), objective={}), least.point).obstacles
    return sorted(found, key=lambda each: -each.size)


def _with_choices_blamed(solution: Solution, clock: Clock) -> Solution:
    """Diagnose a problem that is feasible without its zones, steps and emission limits."""
    network = solution.problem.network
    if found := _unmet_quantity_limits(network, Settings(time_limit=clock.left, max_nodes=MOST_NODES)):
        return _blamed(solution, found, "No feasible point was found", _LOCAL)
    relaxed = "zones and steps, and its limits on emission" if network.limited_quantities else "zones and steps"
    blame = ", so they stand in the way" if solution.status == "infeasible" else ""
    return _added(solution, f"Without its {relaxed} the case is feasible{blame}.")


def _with_commitment_blamed(solution: Solution, clock: Clock) -> Solution:
    """Diagnose a problem that is feasible with the commitment relaxed, and with no minimum times or ramps."""
    network = solution.problem.network
    if _has_linear_limits(network) and solution.status == "infeasible":
        linear = Problem(with_relaxed_directions(network.without_quantity_limits()), objective={})
        nearest = _least_violation(linear, Clock(min(clock.left, SEARCH_SECONDS)))
        if nearest and nearest[1]:
            return _blamed(solution, nearest[1], "No commitment keeps all limits")
        if nearest and (found := _unmet_quantity_limits(network, Settings("milp", time_limit=clock.left))):
            return _blamed(solution, found, "No commitment keeps all limits")
        if nearest and network.limited_quantities:
            return _added(solution, "Without its limits on emission the case is feasible.")
    return _added(solution, "If units could be partly on, with no minimum times or ramps, the case would be feasible.")


def _least_violation(problem: Problem, clock: Clock) -> tuple[Point, list[Obstacle]] | None:
    """The least weighted violation: first of the network alone and then, if that is none, of the rules."""
    problem = replace(problem, network=without_idle_budgets(problem.network))
    model = build(problem.with_feature(Imbalance(BLAMED_LAST)))
    soften(model)
    network, starts = problem.network, starting_points(problem, 0)
    solver = _milp_solver(model) if Need.COMMITMENT in network.needs else bind("ipopt", model, {"tol": 1e-9})
    without_rules = replace(problem, network=network.without_planning_rules())

    def solved(rules: float, *tries: Point) -> Point | None:
        model.soft.rules = rules
        for start in tries:
            write_point(model, start)
            if solver.solve(clock.left).termination == "optimal":
                return read_point(model, start)
        return None

    point = solved(IGNORED, next(starts), next(starts))
    if point and (found := Inspection(without_rules, point).obstacles):
        return point, shortfalls_with_losses(network, point) or found
    if point and not check(problem, point).passes:
        point = solved(RULES, point)
    return (point, Inspection(problem, point).obstacles) if point else None


def _milp_solver(model: ConcreteModel) -> Solver:
    from opfstudy.solvers.highs_model import HighsModel  # HiGHS is imported only when it is needed

    return HighsModel(model, gap=0.02, options={"mip_abs_gap": 1e-6})


def _held_voltages(problem: Problem, free: Point, clock: Clock) -> list[Obstacle]:
    """The voltage set points that make it infeasible.

    With the voltages free the problem is feasible. They are to blame if it is not with them held.
    """
    network = problem.network
    units = zip(network.generators, network.unit_buses, strict=True)
    held = [(unit, i, unit.held_voltage) for unit, i in units if unit.held_voltage]
    if not held or (nearest := _least_violation(problem, clock)) is None or not nearest[1]:
        return []
    found = []
    for unit, i, voltage in held:
        change = float(abs(free.vm[:, i] - voltage).max())
        text = f"the voltage of {unit} is fixed at {voltage:g} pu; mark it controllable, or give it 'vm_pu: free'"
        found.append(
            Obstacle(
                period=1, limit="held voltage", element=str(unit), amount=change, unit="pu", text=text, size=change
            )
        )
    return sorted(found, key=lambda each: -each.size) + nearest[1]
