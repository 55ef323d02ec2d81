"""A convex term with no formula that Pyomo can state, as a spline.

Its slope is a cubic on each piece. The pieces are halved until the slope is exact to `ACCURACY`. The spline only guides
a solver: every figure of a result comes from the term itself.
"""

from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from pyomo.core import quicksum

from opfstudy.grid.curves import ConvexTerm

ACCURACY = 1e-7  # of the rise of the slope over the whole range
NARROWEST = 1e-5  # of that range
_FITTED_AT = np.array([0.0, 0.25, 0.75, 1.0])
_TRIED_AT = np.array([0.1, 0.5, 0.9])


class SplinePiece(NamedTuple):
    start: float
    width: float
    rise: tuple[float, ...]  # what it adds: the coefficients of the first four powers of its share below the output


def spline_value(term: ConvexTerm, output: Any) -> Any:
    """Each piece adds what it rises up to the output. The first and the last run on, as a solver may pass a bound."""
    pieces, values = _pieces(term), [float(term(np.array(term.knots[0])))]
    for n, (start, width, rise) in enumerate(pieces):
        share = position = (output - start) / width
        if n > 0:
            share = share + (abs(position) - position) / 2
        if n < len(pieces) - 1:
            share = share - (abs(position - 1) + position - 1) / 2
        values += [coefficient * share**power for power, coefficient in enumerate(rise, start=1)]
    return quicksum(values)


@lru_cache(maxsize=256)
def _pieces(term: ConvexTerm) -> list[SplinePiece]:
    ends = np.array([term.knots[0], term.knots[-1]])
    allowed, narrowest = ACCURACY * np.ptp(term.slope(ends)), NARROWEST * np.ptp(ends)

    def between(start: float, stop: float) -> list[SplinePiece]:
        width = stop - start
        cubic = np.linalg.solve(np.vander(_FITTED_AT, increasing=True), term.slope(start + width * _FITTED_AT))
        error = abs(np.vander(_TRIED_AT, 4, increasing=True) @ cubic - term.slope(start + width * _TRIED_AT)).max()
        if error > allowed + 1e-13 * abs(cubic).max() and width > narrowest:
            return between(start, start + width / 2) + between(start + width / 2, stop)
        return [SplinePiece(start, width, tuple((width * cubic / [1, 2, 3, 4]).tolist()))]

    return [piece for start, stop in pairwise(term.knots) for piece in between(start, stop)]
