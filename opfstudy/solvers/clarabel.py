"""The dual bound of a second-order cone program (SOCP), from Clarabel."""

from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_matrix, csr_array

from opfstudy.solvers.base import verbose

Array = NDArray[np.float64]

_WITHOUT_A_BOUND = {
    "MaxTime": "reached the time limit",
    "MaxIterations": "reached its limit of iterations",
    "DualInfeasible": "found that the objective falls without end",
    "AlmostDualInfeasible": "found that the objective seems to fall without end",
    "PrimalInfeasible": "found no feasible point, but could not show that there is none",
    "AlmostPrimalInfeasible": "found no feasible point, but could not show that there is none",
}


@dataclass(frozen=True, eq=False)
class ConeProblem:
    """Minimise costs · x + fixed_cost, where the rows of matrix x + constants lie in cones.

    The first rows are zero, the next are not negative, and the rest form second-order cones.
    """

    costs: Array
    fixed_cost: float
    matrix: csr_array
    constants: Array
    zeros: int
    nonnegatives: int
    cone_sizes: list[int]
    limits: Array  # the lower and upper bounds within which the points that matter are known to lie


class DualBound(NamedTuple):
    value: float  # infinite if there is no feasible point, and minus infinite if nothing is known
    proven: bool
    trouble: str = ""  # completes "Clarabel ...", if it is not proven


def lower_bound(problem: ConeProblem, *, scale: float, seconds: float) -> DualBound:
    """A lower bound on the optimum, by weak duality. Clarabel sees the costs divided by `scale`."""
    costs = problem.costs / scale
    found = _solved(problem, costs, seconds)
    status, multipliers = str(found.status), np.array(found.z)
    if status == "PrimalInfeasible" and _dual_value(problem, np.zeros_like(costs), multipliers).value > 0:
        return DualBound(inf, proven=True)
    if status not in ("Solved", "AlmostSolved"):
        return DualBound(-inf, proven=False, trouble=_WITHOUT_A_BOUND.get(status, "stopped with numerical trouble"))
    dual = _dual_value(problem, costs, multipliers)
    value = scale * dual.value + problem.fixed_cost
    if status == "Solved" or dual.is_certain:
        return DualBound(value, proven=True)
    return DualBound(value, proven=False, trouble="reached only its reduced accuracy")


class _DualValue(NamedTuple):
    value: float
    is_certain: bool  # it holds however inexact the multipliers are


def _dual_value(problem: ConeProblem, costs: Array, multipliers: Array) -> _DualValue:
    """The dual objective, less the most that the error in the multipliers could be worth.

    Multipliers z lie in the dual cones, so z · (matrix x + constants) ≥ 0 at every feasible x. It follows that
    costs · x ≥ -z · constants + residuals · x. Exact multipliers leave no residuals. Here each is taken at the worse
    limit of its variable. Where that is infinite, only Clarabel's tolerance says that the residual does not matter.
    """
    residuals = costs - problem.matrix.T @ multipliers
    worse = np.where(residuals > 0, *_implied_limits(problem))
    is_limited = np.isfinite(worse)
    value = -multipliers @ problem.constants + residuals[is_limited] @ worse[is_limited]
    return _DualValue(float(value), is_certain=not residuals[~is_limited].any())


def _implied_limits(problem: ConeProblem) -> Array:
    """Bound tightening for the free variables.

    If only one variable of an equation lacks a limit, its term can be no larger than all the others together.
    """
    sizes, largest = abs(problem.matrix[: problem.zeros]), abs(problem.limits).max(axis=0)
    is_unlimited = largest == inf
    others = sizes @ np.where(is_unlimited, 0.0, largest) + abs(problem.constants[: problem.zeros])
    terms = sizes.tocoo()
    unlimited_by_row = np.bincount(terms.row, weights=is_unlimited[terms.col], minlength=problem.zeros)
    alone = is_unlimited[terms.col] & (unlimited_by_row[terms.row] == 1)
    np.minimum.at(largest, terms.col[alone], others[terms.row[alone]] / terms.data[alone])
    return problem.limits.clip(-largest, largest)


def _solved(problem: ConeProblem, costs: Array, seconds: float) -> Any:
    """Clarabel's solution. Clarabel's own form is A x + s = b, with s in the cones."""
    import clarabel  # only a study that asks for a bound waits for it

    settings = clarabel.DefaultSettings()
    settings.verbose, settings.time_limit = verbose(), max(seconds, 0.0)
    settings.direct_solve_method = "qdldl"  # on one thread, since a batch has a process for each core
    cones = [clarabel.ZeroConeT(problem.zeros), clarabel.NonnegativeConeT(problem.nonnegatives)]
    cones += map(clarabel.SecondOrderConeT, problem.cone_sizes)
    no_squares = csc_matrix((len(costs), len(costs)))
    return clarabel.DefaultSolver(
        no_squares, costs, csc_matrix(-problem.matrix), problem.constants, cones, settings
    ).solve()
