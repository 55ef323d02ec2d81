"""Best-first branch and bound on ranges of output and of controls, with a local solver at each node."""

import heapq
import time
from dataclasses import replace
from itertools import count, islice
from math import inf
from typing import get_args

from opfstudy.features.stepped_controls.data import SteppedControls
from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.features.zones_and_fuels.model import read_chosen
from opfstudy.grid.check import check
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import average_objective, has_concave_curves, objective_value
from opfstudy.grid.solution import Point, Solution, Status
from opfstudy.methods.base import Interrupted, Settings, progress, unbounded
from opfstudy.methods.branching.nodes import Key, Node, only, root, touching
from opfstudy.methods.branching.relaxation import Relaxation, Relaxed
from opfstudy.methods.starts import flat_start, nudged, starting_points
from opfstudy.model.build import build
from opfstudy.model.points import read_point, read_prices, write_point
from opfstudy.model.tuning import same_shape
from opfstudy.solvers.base import Ending, Outcome
from opfstudy.solvers.registry import bind

LOCAL_GAP, LOCAL_NODES = 1e-7, 2000  # of the search among the segments that touch a point
DIVE_EVERY = 32  # nodes between attempts to round a relaxation to a feasible point


class Branching:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._relaxation: Relaxation | None = None

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1) -> Solution:
        began = time.perf_counter()
        tree = self._tree(problem)
        built = time.perf_counter()
        interrupted = False
        try:
            solution = tree.by_bonmin() if self.settings.solver == "bonmin" else tree.search(start, starts)
        except KeyboardInterrupt:
            solution, interrupted = tree.verdict("was interrupted"), True
        solution = replace(solution, build_seconds=built - began, solve_seconds=time.perf_counter() - built)
        if interrupted:
            raise Interrupted(solution)
        return solution

    def polish(self, problem: Problem, start: Point) -> Solution:
        """The local optimum on the segments and steps of a point."""
        began, tree = time.perf_counter(), self._tree(problem)
        whole = root(problem.network)
        tree.polish(tree.relaxation.examine(whole, Relaxed(Outcome("limit", ""), start), 0.0)[0], start)
        message = "Ipopt kept the segments and steps of its starting point, and the point passes the check."
        found = tree.best or Solution(problem, "failed", "")
        return replace(found, message=message, solve_seconds=time.perf_counter() - began)

    def _tree(self, problem: Problem) -> "_Tree":
        if self._relaxation and same_shape(self._relaxation.problem, problem):
            self._relaxation.pose(problem)
        else:
            self._relaxation = Relaxation(problem, self.settings.continuous())
        return _Tree(self._relaxation, self.settings)


def gap_floor(problem: Problem) -> float:
    """A gap is a share of the objective. Where that is about zero, it is a share of the objective's usual terms."""
    return 0.01 * average_objective(problem, flat_start(problem)) * abs(problem.network.demand).sum() or 1.0


class _Tree:
    def __init__(self, relaxation: Relaxation, settings: Settings) -> None:
        self.relaxation, self.problem, self.settings = relaxation, relaxation.problem, settings
        self.deadline = time.perf_counter() + settings.search_seconds
        self.flat = next(starting_points(self.problem, settings.seed))
        self.least_size = gap_floor(self.problem)
        self.concave = has_concave_curves(self.problem)
        self.open: list[tuple[float, int, Node, Relaxed]] = []
        self.order = count()
        self.working = -inf  # the bound of the node in hand
        self.floor = inf  # the lowest bound among nodes that were closed, or given up
        self.best: Solution | None = None
        self.incumbent = inf
        self.nodes = self.solves = self.unsolved = 0
        self.trouble = Outcome("optimal", "")  # how the solver ended on the last node that it could not solve

    def search(self, start: Point | None, starts: int) -> Solution:
        whole = root(self.problem.network)
        points = [*([start] if start else []), *islice(starting_points(self.problem, self.settings.seed), 2)]
        wanted = max(starts, self.settings.starts)
        tries = [
            self._solved(whole, each) for each in islice(starting_points(self.problem, self.settings.seed), 2, wanted)
        ]
        for each in points:
            tries.append(self._solved(whole, each))
            if wanted == 1 and tries[-1].outcome.ending == "optimal":
                break
        self._keep(whole, min(tries, key=lambda each: _rank(each.outcome)), -inf)
        solution = self.verdict(self._exhaust())
        return self._at_a_local_optimum(solution) if solution.status == "optimal" and self.gap > LOCAL_GAP else solution

    def _exhaust(self) -> str:
        """Branch until no open node can beat the best point, or else say what stopped the search."""
        while self.open and self.open[0][0] < self.cutoff:
            if time.perf_counter() >= self.deadline:
                return "reached the time limit"
            if self.nodes >= self.settings.max_nodes:
                return f"reached max_nodes ({self.settings.max_nodes})"
            self._branch()
            shown = "none yet" if self.best is None else f"{self.incumbent:.8g}, gap {self.gap:.1e}"
            progress.info("%d nodes, best %s", self.nodes, shown)
        self.working = inf
        return ""

    def _at_a_local_optimum(self, solution: Solution) -> Solution:
        """A point on the edge of its segment may get better across that edge. So search all segments that touch it, and
        again from any better point. The solution stays `optimal` only if that ends.
        """
        settings = replace(self.settings, gap=min(self.settings.gap, LOCAL_GAP), max_nodes=LOCAL_NODES)
        while solution.point:
            near = _Tree(self.relaxation, settings)
            near.deadline, near.best = self.deadline, solution
            near.incumbent = before = objective_value(self.problem, solution.point)
            node = touching(self.problem.network, solution.point)
            near._keep(node, near._solved(node, solution.point), -inf)
            stopped = near._exhaust()
            best = near.best or solution
            solution = replace(solution, point=best.point, violation=best.violation, prices=best.prices)
            if stopped or (near.unsolved and near.bound < near.cutoff):
                message = f"{solution.message} It could not be confirmed as a local optimum."
                return replace(solution, status="feasible", message=message)
            if near.incumbent >= before - near._slack(before):
                break
        return solution

    def _branch(self) -> None:
        """Split the node with the lowest bound. Until there is a feasible point, go for depth instead."""
        entry = self.open[0] if self.best else min(self.open, key=lambda entry: entry[1])
        self.working, _, node, at = entry
        self.open.remove(entry)
        heapq.heapify(self.open)
        settled, children, true = self.relaxation.examine(node, at, self._slack(self.working) / (len(node) or 1) / 2)
        due = self.nodes == 1 or self.nodes // DIVE_EVERY > (self.nodes - 3) // DIVE_EVERY
        if true < self.cutoff or due or not children:
            self.polish(settled, at)
        if not children or self.working >= self.cutoff:
            self.floor = min(self.floor, self.working)
            children = []
        solved = [(child, self._solved(child, at)) for child in children]
        for child, relaxed in sorted(solved, key=lambda pair: _rank(pair[1].outcome), reverse=True):
            self._keep(child, relaxed, self.working)
        self.working = inf

    def _solved(self, node: Node, start: Relaxed | Point, exact: bool = False) -> Relaxed:
        """A warm start that fails gets a second try from the flat start."""
        self.solves += 1
        relaxed = self.relaxation.solve(node, start, self.deadline - time.perf_counter(), exact)
        again = isinstance(start, Relaxed) and time.perf_counter() < self.deadline
        return self._solved(node, self.flat, exact) if again and relaxed.outcome.ending != "optimal" else relaxed

    def _keep(self, node: Node, relaxed: Relaxed, parent: float) -> None:
        self.nodes += 1
        ending, bound = relaxed.outcome.ending, relaxed.outcome.objective
        if ending == "optimal" and bound is not None:
            heapq.heappush(self.open, (max(bound, parent), -next(self.order), node, relaxed))
        elif ending != "infeasible":
            self.trouble = relaxed.outcome
            self.floor, self.unsolved = min(self.floor, parent), self.unsolved + 1

    def polish(self, settled: Node, start: Relaxed | Point) -> None:
        """Solve on the true curves with every choice made, and keep the point if it is checked and better."""
        if self.concave:  # see `Direct._confirmed`
            start = nudged(self.problem, start.point if isinstance(start, Relaxed) else start, self.settings.seed)
        outcome, point = self._solved(settled, start, exact=True)
        violation, reached = check(self.problem, point), outcome.ending not in ("unbounded", "error")
        if reached and violation.passes and (value := objective_value(self.problem, point)) < self.incumbent:
            prices = read_prices(self.relaxation.model) if outcome.ending == "optimal" else None
            self.best = Solution(self.problem, "feasible", "", point=point, violation=violation.size, prices=prices)
            self.incumbent = value

    def _slack(self, value: float) -> float:
        return self.settings.gap * max(abs(value), self.least_size)

    @property
    def cutoff(self) -> float:
        return self.incumbent - self._slack(self.incumbent) if self.best else inf

    @property
    def bound(self) -> float:
        return min(self.incumbent, self.floor, self.working, self.open[0][0] if self.open else inf)

    @property
    def gap(self) -> float:
        return (self.incumbent - self.bound) / max(abs(self.incumbent), self.least_size)

    def verdict(self, stopped: str) -> Solution:
        effort: dict[str, float] = {"nodes": self.nodes, "solves": self.solves}
        if not stopped and self.unsolved and (self.best is None or self.bound < self.cutoff):
            if time.perf_counter() >= self.deadline:
                stopped = "reached the time limit"
            else:
                stopped = f"left {self.unsolved} nodes where the solver {self.trouble.detail},"
        if self.best is None and self.trouble.ending == "unbounded":
            finding = f"In interval branching the solver {self.trouble.detail}"
            return replace(unbounded(self.problem, finding), effort=effort)
        if self.best is None:
            status: Status = "failed" if stopped or self.floor < inf else "infeasible"
            why = f"{stopped} before it found a feasible point" if stopped else "found no feasible segment and step"
            message = f"Interval branching {why} ({self.nodes} nodes). That is a local finding and no proof."
            return Solution(self.problem, status, message, effort=effort)
        if self.bound > -inf:
            effort |= {"bound": self.bound * self.problem.network.period_hours, "gap": self.gap, "bound_proven": False}
        local = "local AC" if self.problem.network.formulation == "ac" else "local"
        message = (
            f"Interval branching {stopped or 'finished'} with a gap of {self.gap:.1e} after {self.nodes} nodes, "
            f"and the point passes the check. The bound rests on {local} solutions, so it is no proof."
        )
        return replace(self.best, status="feasible" if stopped else "optimal", message=message, effort=effort)

    def by_bonmin(self) -> Solution:
        """The paper's own model. Its choices are then fixed, solved again and checked."""
        progress.info("Bonmin")
        model = build(mixed_integer(self.problem))
        write_point(model, self.flat)
        outcome = bind("bonmin", model, self.settings.options).solve(self.settings.search_seconds)
        self.deadline = time.perf_counter() + self.settings.search_seconds  # to turn its choices into a checked point
        if outcome.objective is not None:
            point, whole = read_point(model, self.flat), root(self.problem.network)
            settled, _, _ = self.relaxation.examine(whole, Relaxed(outcome, point), 0.0)
            for (period, g), k in read_chosen(model).items():
                key = Key("p", period, g)
                settled[key] = only(self.problem.network.unit_curves[g].segments, whole[key], k)
            self.polish(settled, point)
        said = f"Bonmin {outcome.detail}"
        if outcome.ending == "unbounded":
            return unbounded(self.problem, said)
        if self.best is None:
            status: Status = "infeasible" if outcome.ending == "infeasible" else "failed"
            return Solution(self.problem, status, f"{said}, with no checked point. That is no proof.")
        message = f"{said}, and the point passes the check. On this nonconvex model Bonmin is a heuristic."
        if outcome.ending != "optimal":
            return replace(self.best, message=message)
        return self._at_a_local_optimum(replace(self.best, status="optimal", message=message))


def mixed_integer(problem: Problem) -> Problem:
    """The problem with its choices as variables of the model."""
    if zones := problem.network.feature(ZonesAndFuels):
        problem = problem.with_feature(replace(zones, writing="binaries"))
    if controls := problem.network.feature(SteppedControls):
        problem = problem.with_feature(replace(controls, as_integers=True))
    return problem


def _rank(outcome: Outcome) -> tuple[int, float]:
    return get_args(Ending).index(outcome.ending), outcome.objective or 0.0
