"""Best-first branch and bound, with a local solver at each node. So its bound is no proof."""

import heapq
from itertools import count
from math import inf
from typing import Generic, NamedTuple, Protocol, TypeVar

from opfstudy.methods.search.incumbent import FINISHED, Bound, Incumbent
from opfstudy.solvers.base import OUT_OF_TIME, SolverResult

N = TypeVar("N")


class Node(NamedTuple, Generic[N]):
    """A set of choices whose relaxation has been solved."""

    result: SolverResult  # its objective is the node's bound
    state: N  # what the problem needs in order to branch on it


class Branchable(Protocol[N]):
    def branch(self, node: N, bound: float, should_dive: bool) -> list[Node[N]]:
        """The node's children, solved; none if nothing is left to choose. If `should_dive`, it is rounded too."""


class BranchAndBound(Generic[N]):
    def __init__(self, incumbent: Incumbent, problem: Branchable[N], *, max_nodes: int, dive_every: int) -> None:
        self._incumbent, self._problem, self._max_nodes, self._dive_every = incumbent, problem, max_nodes, dive_every
        self._open: list[tuple[float, int, N]] = []
        self._order = count()
        self._closed_bound = inf  # the lowest bound among nodes that were closed, or given up
        self.nodes = self._unsolved = 0
        self._last_failure = FINISHED  # how the solver ended on the last node that it could not solve

    def search(self, root: Node[N]) -> SolverResult:
        """Branch until no open node can beat the incumbent, or else say what stopped the search."""
        incumbent = self._incumbent
        self._keep(root, parent=-inf)
        while True:
            incumbent.raise_bound(Bound(min(self._closed_bound, self._open[0][0] if self._open else inf), proven=False))
            if not self._open or self._open[0][0] >= incumbent.cutoff:
                return self._termination()
            if incumbent.clock.left <= 0:
                return OUT_OF_TIME
            if self.nodes >= self._max_nodes:
                return SolverResult("limit", f"reached max_nodes ({self._max_nodes})")
            self._branch()
            incumbent.show(f"{self.nodes} nodes")

    def _branch(self) -> None:
        """Split the node with the lowest bound. Until there is a feasible point, go for depth instead."""
        entry = self._open[0] if self._incumbent.best else min(self._open, key=lambda entry: entry[1])
        bound, _, state = entry
        should_dive = self.nodes == 1 or self.nodes // self._dive_every > (self.nodes - 3) // self._dive_every
        children = self._problem.branch(state, bound, should_dive)
        self._open = [each for each in self._open if each is not entry]
        heapq.heapify(self._open)
        if not children:
            self._closed_bound = min(self._closed_bound, bound)
        for child in sorted(children, key=lambda each: -(each.result.objective or 0.0)):
            self._keep(child, bound)

    def _keep(self, node: Node[N], parent: float) -> None:
        self.nodes += 1
        self._incumbent.counts["nodes"] += 1
        termination, bound = node.result.termination, node.result.objective
        if termination == "optimal" and bound is not None:
            heapq.heappush(self._open, (max(bound, parent), -next(self._order), node.state))
        elif termination != "infeasible":
            self._last_failure = node.result
            self._closed_bound, self._unsolved = min(self._closed_bound, parent), self._unsolved + 1

    def _termination(self) -> SolverResult:
        incumbent, failure = self._incumbent, self._last_failure
        if incumbent.is_closed:
            return FINISHED
        if failure.termination == "unbounded" and incumbent.best is None:
            return SolverResult("unbounded", f"stopped, as the solver {failure.detail}")
        if self._unsolved and incumbent.clock.left <= 0:
            return OUT_OF_TIME
        if self._unsolved:
            return SolverResult("stalled", f"left {self._unsolved} nodes where the solver {failure.detail}")
        if self._closed_bound < inf:
            return SolverResult("stalled", "came as near as the solver's tolerances allow")
        return SolverResult("infeasible", f"found no feasible choice in {self.nodes} nodes")
