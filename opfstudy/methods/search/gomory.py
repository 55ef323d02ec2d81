"""Mixed-integer cuts (Gomory 1960) on a few dense rows over the outputs of groups of units.

A group with N units on gives between N Pmin and N Pmax. The cuts round N, and not one unit's binary, since the
relaxation would only pass that unit's fraction on to its twin.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr

from opfstudy.grid.curves import Array

LEAST_FRACTION = 0.01  # a number that is nearer to an integer gives a weak cut, with large coefficients
MULTIPLES = (1, 2, 3)  # of a row, which are each rounded
LARGEST_MULTIPLIER = 1e4  # of a row in a sum. A larger one would magnify its rounding errors.
LEAST_DEPTH = 1e-3  # the distance from the point to a cut that is worth a row
COUNT_WEIGHT = 0.3  # the share of a count's coefficient that rounding is expected to lose
TINY = 1e-7


class Groups(NamedTuple):
    """Groups of like units at a point of the relaxation, in a unit of power that is about the size of one."""

    outputs: Array
    counts: Array  # of the units that are on
    ranges: Array  # of one unit's output while it is on, by end and group. One end may be infinite.
    count_ranges: Array  # by end and group


class Cut(NamedTuple):
    """on_outputs · outputs + on_counts · counts ≥ low, with coefficients of length one."""

    depth: float
    on_outputs: Array
    on_counts: Array
    low: float


def gomory_cuts(rows: Array, limits: Array, groups: Groups) -> list[Cut]:
    """Cuts that the groups' point violates, and no point with whole counts whose `rows @ outputs` are within `limits`.

    There is at most one for each fractional count. The deepest comes first.
    """
    form, cuts = _StandardForm(rows, limits, groups), list[Cut]()
    for group in np.flatnonzero(abs(groups.counts - groups.counts.round()) > LEAST_FRACTION).tolist():
        if own := [cut for cut in form.cuts(group) if cut.depth > LEAST_DEPTH]:
            cuts.append(max(own, key=lambda cut: cut.depth))
    return sorted(cuts, key=lambda cut: -cut.depth)


class _StandardForm:
    """The rows as equations, `matrix @ z = sides` with z ≥ 0.

    z holds how far each count, each output and each row is from its nearer limit, in that order.
    """

    def __init__(self, rows: Array, limits: Array, groups: Groups) -> None:
        outputs, counts, ranges, count_ranges = groups
        self._rows, self._size = rows, len(counts)
        self._count_ends, self._count_signs = _nearer_ends(counts, count_ranges, count_ranges)
        self._output_ends, self._output_signs = _nearer_ends(outputs, ranges * counts, ranges)
        self._row_ends, row_signs = _nearer_ends(rows @ outputs, limits, limits)
        self._row_signs = row_signs * (limits[0] < limits[1])  # an equation has no slack
        on_counts = rows * self._output_ends
        self._matrix = np.hstack([on_counts * self._count_signs, rows * self._output_signs, -np.diag(self._row_signs)])
        self._sides = self._row_ends - on_counts @ self._count_ends
        self._z = np.concatenate(
            [
                self._count_signs * (counts - self._count_ends),
                self._output_signs * (outputs - self._output_ends * counts),
                self._row_signs * (rows @ outputs - self._row_ends),
            ]
        ).clip(min=0.0)

    def cuts(self, group: int) -> Iterator[Cut]:
        multipliers, size = self._multipliers(group), self._size
        if abs(multipliers).max() > LARGEST_MULTIPLIER:
            return
        for multiple in MULTIPLES:
            row, fraction = multiple * multipliers @ self._matrix, multiple * multipliers @ self._sides % 1
            if LEAST_FRACTION < fraction < 1 - LEAST_FRACTION:
                parts, others = row[:size] % 1, row[size:]
                on_counts = np.minimum(parts / fraction, (1 - parts) / (1 - fraction))
                yield self._cut(np.append(on_counts, np.maximum(others / fraction, -others / (1 - fraction))))

    def _multipliers(self, group: int) -> Array:
        """The sum of the rows that has this count once, and is rid of the other terms that weigh most at the point."""
        weights, size = self._z.copy(), self._size
        weights[:size] = COUNT_WEIGHT * weights[:size].clip(max=1.0)
        weights[2 * size :] += TINY
        weights[group] = 1 / TINY
        columns = np.flatnonzero(weights > TINY / 2)
        triangle, order = qr(self._matrix[:, columns] * weights[columns], mode="r", pivoting=True)
        basis = columns[order[: np.count_nonzero(abs(triangle.diagonal()) > TINY / 100)]]
        return np.linalg.lstsq(self._matrix[:, basis].T, (basis == group).astype(float), rcond=None)[0]

    def _cut(self, coefficients: Array) -> Cut:
        """`coefficients @ z ≥ 1`, in the outputs and the counts."""
        counts, outputs, rows = np.split(coefficients, [self._size, 2 * self._size])
        counts, outputs, rows = counts * self._count_signs, outputs * self._output_signs, rows * self._row_signs
        on_outputs, on_counts = outputs + rows @ self._rows, counts - outputs * self._output_ends
        low = 1 + counts @ self._count_ends + rows @ self._row_ends
        length = max(float(np.linalg.norm([on_outputs, on_counts])), TINY)
        return Cut((1 - coefficients @ self._z) / length, on_outputs / length, on_counts / length, low / length)


def _nearer_ends(values: Array, limits: Array, ends: Array) -> tuple[Array, Array]:
    """The one of the `ends` on the side of each value's nearer limit, and the sign that leads inwards from it."""
    is_high = limits[1] - values <= values - limits[0] + TINY
    return np.where(is_high, ends[1], ends[0]), np.where(is_high, -1.0, 1.0)
