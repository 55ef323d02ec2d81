"""A start for an LP in which a few columns, such as sizes, stand in the rows of every period.

While such a column is in the basis, each simplex step touches all periods. While it is fixed, a step touches few. So
those columns are first fixed, and moved by cutting planes in a trust region (Linderoth and Wright 2003). The LP is then
freed in growing boxes around the best values. This only finds a basis, and the caller's solve gives the optimum.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from opfstudy.solvers.base import SolverResult
from opfstudy.solvers.compiler.linear import Array, Indices
from opfstudy.solvers.highs import Highs

FIRST_RADIUS = 2e-3  # of a column's range, which is wide where it stands for no limit
NEAR = 1e-5  # of the objective: the cutting planes stop when they promise no more
STEPS_PER_COLUMN = 15
FIRST_BOX, BOX_GROWTH = 2e-3, 3.0


def approach_the_optimum(
    lp: Highs, columns: Indices, bounds: Array, start: Array, solve: Callable[[], SolverResult]
) -> None:
    """A start above the least values is taken for an earlier optimum. The columns are left with their own bounds."""
    start = start.clip(*bounds)
    if (best := start if (start > bounds[0]).any() else _by_cutting_planes(lp, columns, bounds, solve)) is not None:
        lp.set_bounds(np.array([best, best]), columns)
        solve()
        radius = FIRST_BOX * np.maximum(abs(best), 1e-3 * abs(best).max()) + 1e-6
        while True:
            lp.set_bounds(box := np.array([best - radius, best + radius]).clip(*bounds), columns)
            if solve().termination != "optimal":
                break
            best = lp.x[columns]
            if not ((box == best) & (box != bounds)).any():
                break
            radius *= BOX_GROWTH
    lp.set_bounds(bounds, columns)


def _by_cutting_planes(lp: Highs, columns: Indices, bounds: Array, solve: Callable[[], SolverResult]) -> Array | None:
    """None if the least values are not feasible. The master's last column is the objective, over its first value."""
    count, master = len(columns), Highs({}, is_long=False)
    master.add_columns(np.append(np.zeros(count), 1.0), np.append(bounds, [[-np.inf], [np.inf]], axis=1))
    trial, radius = bounds[0], FIRST_RADIUS * (bounds[1] - bounds[0])
    best, least, size = None, np.inf, 1.0
    for _ in range(STEPS_PER_COLUMN * (count + 1)):
        lp.set_bounds(np.array([trial, trial]), columns)
        if (result := solve()).termination != "optimal" or result.objective is None:
            if best is None or result.termination != "infeasible":
                return None
            radius = radius / 2
        else:
            size = (abs(result.objective) or 1.0) if best is None else size
            value, slopes = result.objective / size, lp.reduced_costs[columns] / size
            master.add_rows(csr_array(np.append(-slopes, 1.0)[None]), np.array([[value - slopes @ trial], [np.inf]]))
            if value < least:
                radius = radius * (1 if best is None else np.where(abs(trial - best) > 0.99 * radius, 2.0, 1.0))
                best, least = trial, value
            else:
                radius = 0.7 * radius
        master.set_bounds(np.array([best - radius, best + radius]).clip(*bounds))
        if master.run().termination != "optimal" or least - master.x[-1] < NEAR:
            break
        trial = master.x[:-1].clip(*bounds)
    return best
