"""Interval branching: branch and bound on the ranges of units with segments, and of controls with steps."""

from dataclasses import replace
from itertools import islice
from typing import get_args

from opfstudy.features.stepped_controls.data import SteppedControls
from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.features.zones_and_fuels.model import read_chosen
from opfstudy.grid.point import Point
from opfstudy.grid.problem import Problem
from opfstudy.grid.solution import Solution
from opfstudy.grid.totals import has_concave_curves
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Settings, progress
from opfstudy.methods.continuous.starts import perturbed, starting_points
from opfstudy.methods.discrete.branching.nodes import Key, Node, only, root, touching
from opfstudy.methods.discrete.branching.relaxation import NodeRelaxation, SolvedNode
from opfstudy.methods.search import branch_and_bound
from opfstudy.methods.search.branch_and_bound import BranchAndBound
from opfstudy.methods.search.incumbent import FINISHED, Incumbent
from opfstudy.model.build import build
from opfstudy.model.points import read_point, read_prices, write_point
from opfstudy.solvers.base import SolverResult, Termination
from opfstudy.solvers.registry import bind

LOCAL_GAP, LOCAL_NODES = 1e-7, 2000  # of the search among the segments that touch a point
DIVE_EVERY = 32  # nodes between attempts to round a relaxation to a feasible point
POLISH_TIME_SHARE = 0.1  # the share of the time that Bonmin leaves to turn its choices into a checked point

Solved = branch_and_bound.Node[tuple[Node, SolvedNode]]


class Branching:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._relaxation: NodeRelaxation | None = None

    def solve(self, problem: Problem, start: Point | None = None, starts: int = 1) -> Solution:
        if self.settings.program is ProgramClass.MINLP:
            intervals = self._intervals(problem, "Bonmin")
            solution = intervals.incumbent.after(intervals.by_bonmin)
            return replace(solution, message=f"{solution.message} On this nonconvex model Bonmin is a heuristic.")
        intervals = self._intervals(problem, "Interval branching")
        return intervals.incumbent.after(lambda: intervals.search(start, starts))

    def polish(self, problem: Problem, start: Point) -> Solution:
        """The local optimum on the segments and steps of a point."""
        intervals = self._intervals(problem, "Ipopt")
        intervals.polish_nearest(start)
        return intervals.incumbent.result(SolverResult("limit", "kept the segments and steps of its starting point"))

    def _intervals(self, problem: Problem, name: str) -> "_Intervals":
        incumbent = Incumbent(problem, name, gap=self.settings.gap, seconds=self.settings.search_seconds)
        self._relaxation = NodeRelaxation.of(problem, self.settings.continuous(), self._relaxation)
        incumbent.build_seconds = incumbent.clock.elapsed
        return _Intervals(incumbent, self._relaxation, self.settings)


class _Intervals:
    def __init__(self, incumbent: Incumbent, relaxation: NodeRelaxation, settings: Settings) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self.relaxation, self.settings = relaxation, settings
        self._flat = next(starting_points(self.problem, settings.seed))
        self._is_concave = has_concave_curves(self.problem)

    def search(self, start: Point | None, starts: int) -> SolverResult:
        root_node, wanted = root(self.problem.network), max(starts, self.settings.starts)
        if start and self.incumbent.offer(start):
            self.polish_nearest(start)
        usual = starting_points(self.problem, self.settings.seed)
        points = [*([start] if start else []), *islice(usual, 2)]
        tries = [self._solved(root_node, each) for each in islice(usual, max(wanted - 2, 0))]
        for each in points:
            tries.append(self._solved(root_node, each))
            if wanted == 1 and tries[-1].result.termination == "optimal":
                break
        first = min(
            tries, key=lambda each: (get_args(Termination).index(each.result.termination), each.result.objective or 0)
        )
        if first.result.termination in ("stalled", "limit"):  # it gives no bound, and may still be near a good point
            self.polish(self.relaxation.examine(root_node, first, 0.0)[0], first.point)
        result = self._tree(self.settings.max_nodes).search(Solved(first.result, (root_node, first)))
        return self._to_a_local_optimum() if self.incumbent.is_closed and self.incumbent.gap > LOCAL_GAP else result

    def _tree(self, max_nodes: int) -> BranchAndBound[tuple[Node, SolvedNode]]:
        return BranchAndBound(self.incumbent, self, max_nodes=max_nodes, dive_every=DIVE_EVERY)

    def _to_a_local_optimum(self) -> SolverResult:
        """Confirm a local optimum.

        A point on the edge of its segment may get better across that edge. So search all segments that touch it, and
        again from any better point. The solution is `optimal` only if that ends.
        """
        incumbent = self.incumbent
        while incumbent.best and incumbent.point:
            near = Incumbent(self.problem, "", gap=min(self.settings.gap, LOCAL_GAP), seconds=incumbent.clock.left)
            near.offer_checked(incumbent.best, before := incumbent.value)
            intervals = _Intervals(near, self.relaxation, self.settings)
            node = touching(self.problem.network, incumbent.point)
            relaxed = intervals._solved(node, incumbent.point)
            intervals._tree(LOCAL_NODES).search(Solved(relaxed.result, (node, relaxed)))
            incumbent.offer_checked(near.best or incumbent.best, near.value)
            if not near.is_closed:
                return SolverResult("error", "found a point that could not be confirmed as a local optimum")
            if near.value >= before - near.slack(before):
                break
        return FINISHED

    def branch(self, state: tuple[Node, SolvedNode], bound: float, should_dive: bool) -> list[Solved]:
        (node, at), incumbent = state, self.incumbent
        rounded, children, true = self.relaxation.examine(node, at, incumbent.slack(bound) / (len(node) or 1) / 2)
        if true < incumbent.cutoff or should_dive or not children:
            self.polish(rounded, at)
        solved = [] if bound >= incumbent.cutoff else [(child, self._solved(child, at)) for child in children]
        return [Solved(relaxed.result, (child, relaxed)) for child, relaxed in solved]

    def _solved(self, node: Node, start: SolvedNode | Point, exact: bool = False) -> SolvedNode:
        """Solve a node. A warm start that fails gets a second try from the flat start."""
        self.incumbent.counts["solves"] += 1
        relaxed = self.relaxation.solve(node, start, self.incumbent.clock.left, exact)
        again = isinstance(start, SolvedNode) and self.incumbent.clock.left > 0
        return self._solved(node, self._flat, exact) if again and relaxed.result.termination != "optimal" else relaxed

    def polish(self, rounded: Node, start: SolvedNode | Point) -> None:
        """Solve on the true curves with every choice made, and offer the point."""
        if self._is_concave:  # see `Direct._confirmed`
            start = perturbed(self.problem, start.point if isinstance(start, SolvedNode) else start, self.settings.seed)
        result, point = self._solved(rounded, start, exact=True)
        if result.termination not in ("unbounded", "error"):
            self.incumbent.offer(point, read_prices(self.relaxation.model) if result.termination == "optimal" else None)

    def polish_nearest(self, point: Point) -> None:
        """Polish it on the segments and steps that are nearest to it."""
        unsolved = SolvedNode(SolverResult("limit", ""), point)
        nearest, _, _ = self.relaxation.examine(root(self.problem.network), unsolved, 0.0)
        self.polish(nearest, point)

    def by_bonmin(self) -> SolverResult:
        """Solve the paper's own MINLP with Bonmin. Its choices are then fixed, solved again and checked."""
        progress.info("Bonmin")
        model, incumbent = build(mixed_integer(self.problem)), self.incumbent
        write_point(model, self._flat)
        result = bind("bonmin", model, self.settings.options).solve((1 - POLISH_TIME_SHARE) * incumbent.clock.left)
        if result.objective is not None:
            point, root_node = read_point(model, self._flat), root(self.problem.network)
            rounded, _, _ = self.relaxation.examine(root_node, SolvedNode(result, point), 0.0)
            for (period, g), k in read_chosen(model).items():
                key = Key("p", period, g)
                rounded[key] = only(self.problem.network.unit_curves[g].segments, root_node[key], k)
            self.polish(rounded, point)
        if result.termination != "optimal" or incumbent.best is None:
            return result
        confirmed = self._to_a_local_optimum()
        incumbent.is_exhausted = confirmed is FINISHED
        return result if incumbent.is_exhausted else confirmed


def mixed_integer(problem: Problem) -> Problem:
    """The problem with its choices as variables of the model."""
    if zones := problem.network.feature(ZonesAndFuels):
        problem = problem.with_feature(replace(zones, writing="binaries"))
    if controls := problem.network.feature(SteppedControls):
        problem = problem.with_feature(replace(controls, as_integers=True))
    return problem
