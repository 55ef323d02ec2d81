"""Copies that share only continuous sizes, as one linear or nonlinear program."""

from dataclasses import replace
from math import inf

from opfstudy.grid.copies import Copies
from opfstudy.grid.feature import BUILT
from opfstudy.grid.solution import Solution
from opfstudy.methods.abilities import ProgramClass
from opfstudy.methods.base import Settings
from opfstudy.methods.continuous.compiled_model import is_linear
from opfstudy.methods.continuous.starts import flat_start
from opfstudy.methods.copies.apart import apart, is_convex, side_by_side
from opfstudy.methods.copies.incumbent import JointIncumbent
from opfstudy.methods.discrete.subproblems import Dispatch
from opfstudy.methods.search.incumbent import FINISHED, Bound
from opfstudy.model.build import build
from opfstudy.model.copies import joint_model
from opfstudy.model.points import read_point, read_prices, write_point
from opfstudy.model.terms.directions.data import with_relaxed_directions
from opfstudy.solvers.base import SolverResult
from opfstudy.solvers.registry import bind


def sized_together(copies: Copies, incumbent: JointIncumbent, settings: Settings, dispatch: Dispatch) -> SolverResult:
    """Offer the optimum, which is a bound too unless some choices are held.

    The directions of flows are relaxed here. If that matters, or if the risk gives an outcome a weight other than its
    probability, each copy is then dispatched by itself at these sizes.
    """
    relaxed = copies.changed(with_relaxed_directions)
    models, starts = list(map(build, relaxed.problems)), list(map(flat_start, relaxed.problems))
    for model, start in zip(models, starts, strict=True):
        write_point(model, start)
    name, options = _solver(copies, settings)
    result = bind(name, joint_model(relaxed, models), options).solve(incumbent.subproblem_time_limit)
    incumbent.counts.update(solves=1, iterations=result.iterations)
    if result.termination != "optimal" or result.objective is None:
        if result.termination == "infeasible" and copies is incumbent.copies:
            incumbent.raise_bound(Bound(inf, all(map(is_convex, copies.problems))))
        return replace(result, detail=f"ended, as {name} {result.detail}")
    solutions = []
    for (_, problem, probability), model, start in zip(copies.members, models, starts, strict=True):
        point = read_point(model, start).within(problem.limits)
        point = replace(point, feature_variables={name: point[name] for name in problem.network.variable_groups})
        prices = None if copies.risk.weight else read_prices(model, probability or 1.0)
        solutions.append(Solution(problem, "feasible", "", point=point, prices=prices))
    if copies is incumbent.copies:
        incumbent.raise_bound(Bound(result.objective, all(map(is_convex, copies.problems))))
    together = side_by_side(copies, solutions)
    if (not incumbent.offer_copies(together) or copies.risk.weight) and together.point:
        built = copies.holding(copies.problems[0].network, together.point, BUILT)
        incumbent.offer_copies(apart(built, dispatch.by_own_solver, incumbent.subproblem_time_limit))
    return replace(FINISHED, detail=f"ended, as {name} {result.detail}")


def _solver(copies: Copies, settings: Settings) -> tuple[str, dict]:
    own = settings.continuous()
    if settings.program in (ProgramClass.MILP, ProgramClass.LP):
        return "highs" if all(map(is_linear, copies.problems)) else "ipopt", {}
    return own.solver, dict(own.options)
