"""The forms in which a continuous problem is built, compiled and handed to a solver."""

from typing import Any, NamedTuple, Protocol

from opfstudy.grid.feature import Need
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point, Prices
from opfstudy.grid.problem import Problem
from opfstudy.grid.quantities import needs_of
from opfstudy.methods.base import Settings
from opfstudy.model.build import build
from opfstudy.model.parameters import update_parameters
from opfstudy.model.points import read_point, read_prices, write_point
from opfstudy.model.repeated import RepeatedModel
from opfstudy.solvers.base import SolverResult
from opfstudy.solvers.registry import bind

MANY_BRANCHES = 500
"""From so many, over all periods, it pays to add their limits lazily."""


class Solved(NamedTuple):
    result: SolverResult
    point: Point
    prices: Prices | None
    compile_seconds: float = 0.0  # the part of the solve that went into compiling lazy limits


class CompiledModel(Protocol):
    def update_parameters(self, problem: Problem) -> None:
        """Load the numbers of another problem with the same structure."""

    def solve(self, start: Point, seconds: float, warm_start: Any = None) -> Solved:
        """Solve from a starting point. `warm_start` comes from an earlier `SolverResult`."""


def has_many_branches(network: Network) -> bool:
    return len(network.branches) * network.periods >= MANY_BRANCHES


def is_linear(problem: Problem) -> bool:
    network = problem.network
    if (
        network.formulation == "ac"
        or network.loss_formula
        or Need.NONLINEAR in network.needs | needs_of(problem.objective)
    ):
        return False
    return all(curves.is_polynomial(name, degree=1) for name in problem.objective for curves in network.unit_curves)


class WrittenOut:
    """Every period and every limit is in the Pyomo model, so any solver can take it."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._model = build(problem)
        self._solver = bind(settings.solver, self._model, settings.options)

    def update_parameters(self, problem: Problem) -> None:
        update_parameters(self._model, problem)

    def solve(self, start: Point, seconds: float, warm_start: Any = None) -> Solved:
        write_point(self._model, start)
        result = self._solver.solve(seconds, warm_start)
        return Solved(result, read_point(self._model, start), read_prices(self._model))


class CompiledLp:
    """One period's matrix, repeated for HiGHS. Every limit is a lazy constraint."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        from opfstudy.solvers.repeated.lp import RepeatedLp  # HiGHS is imported only when it is needed
        from opfstudy.solvers.repeated.reduction import LinearBlock

        self._model = model = RepeatedModel(problem)
        model.branch_limits(range(len(problem.network.branches)))
        blocks = [
            LinearBlock(model.arrays, n, lazy=model.limits(n), defined=block.defined)
            for n, block in enumerate(model.blocks)
        ]
        search = {
            "mip_rel_gap": settings.gap / 2,
            "mip_abs_gap": 0.0,
            "mip_max_nodes": min(settings.max_nodes, 2**31 - 1),
        }
        self._solver = RepeatedLp(model.arrays, blocks, {**search, **settings.options})

    def update_parameters(self, problem: Problem) -> None:
        self._model.update_parameters(problem)

    def solve(self, start: Point, seconds: float, warm_start: Any = None) -> Solved:
        self._model.write_point(start)
        result = self._solver.solve(seconds)
        return Solved(result, self._model.read_point(start), self._model.read_prices())
