"""Whether rounding alone can explain why a printed vector violates a limit.

The fifth decimal of a voltage moves a unit's reactive output by tenths of a Mvar. So a true optimum, once printed, lies
beyond some of the limits that it touched.
"""

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Mask
from opfstudy.methods.evaluation.vectors import VectorFlows

FEWEST_DECIMALS, MOST_DECIMALS = 4, 8
"""A round number such as 1.05 may be meant exactly. A vector with more than the most is not rounded."""

MOST_VALUES = 1000  # each takes a power flow


def decimals_of(values: Array) -> int | None:
    """How many decimals these numbers were rounded to."""
    counts = range(FEWEST_DECIMALS, MOST_DECIMALS + 1)
    return next((n for n in counts if (abs(values - values.round(n)) <= 1e-14 * abs(values)).all()), None)


def rounds_from_a_feasible_one(
    flows: VectorFlows, vector: Array, is_printed: Mask, *, decimals: int, tolerance: float
) -> bool:
    """Whether some vector that rounds to this one keeps every limit, within the tolerance.

    A linear program on the limits' sensitivities proposes one, and its own power flow must confirm it.
    """
    from scipy.optimize import linprog  # slow to import

    places, room = np.flatnonzero(is_printed), 0.5 * 10.0**-decimals
    if not 0 < len(places) <= MOST_VALUES:
        return False

    def residuals(moves: Array) -> Array:
        """For moves by trial and printed value, as shares of the room."""
        moved = np.tile(vector.ravel(), (len(moves), 1))
        moved[:, places] += room * moves
        return flows.scores(moved.reshape(-1, *vector.shape)).residuals

    found = residuals(np.eye(len(places) + 1, len(places), k=-1)) / tolerance
    counted = found[:, found[0] > -np.inf]  # the others are limits that are not there
    if not np.isfinite(counted).all():
        return False
    now, slopes = counted[0], (counted[1:] - counted[0]).T
    reach = abs(slopes).sum(axis=1)
    if (now - reach > 1).any():
        return False
    near = now + reach > 0
    rows, bounds = np.column_stack([slopes[near], -np.ones(near.sum())]), [(-1, 1)] * len(places) + [(0, None)]
    best = linprog(np.eye(1, len(places) + 1, len(places))[0], A_ub=rows, b_ub=-now[near], bounds=bounds).x
    return best is not None and bool(residuals(best[None, :-1]).max() <= tolerance)
