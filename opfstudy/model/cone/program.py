"""A builder for a second-order cone program (SOCP): its variables and its constraints."""

from math import inf

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.grid.curves import Array
from opfstudy.model.cone.affine import Affine
from opfstudy.solvers.clarabel import ConeProblem


class ConeProgram:
    def __init__(self) -> None:
        self._count = 0
        self._limits: list[Array] = []
        self._zero: list[Affine] = []
        self._nonnegative: list[Affine] = []
        self._in_cones: list[Affine] = []
        self._cone_sizes: list[int] = []

    def variables(self, low: ArrayLike, high: ArrayLike) -> Affine:
        """A new variable for each pair of limits."""
        variables = self.helpers(low, high)
        self.between(low, variables, high)
        return variables

    def helpers(self, low: ArrayLike, high: ArrayLike) -> Affine:
        """Auxiliary variables. Their limits are not constraints, and only say where their true values lie."""
        limits = np.array([low, high], dtype=float)
        rows = np.arange(limits.shape[1])
        variables = Affine(np.zeros(len(rows)), rows, variables=self._count + rows, coefficients=np.ones(len(rows)))
        self._count += len(rows)
        self._limits.append(limits)
        return variables

    def equal(self, values: Affine, others: Affine | ArrayLike) -> None:
        self._zero.append(values - others)

    def at_least(self, values: Affine, least: Affine | ArrayLike) -> None:
        """values ≥ least. A row whose limit is infinite is left out."""
        slack = values - least
        self._nonnegative.append(slack[slack.constants < inf])

    def at_most(self, values: Affine, most: Affine | ArrayLike) -> None:
        slack = -(values - most)
        self._nonnegative.append(slack[slack.constants < inf])

    def between(self, low: ArrayLike, values: Affine, high: ArrayLike) -> None:
        """Limits that meet become an equation, since an interior-point solver needs room between them."""
        low, high = np.broadcast_to(low, len(values)), np.broadcast_to(high, len(values))
        meet = low == high
        self.equal(values[meet], low[meet])
        self.at_least(values, np.where(meet, -inf, low))
        self.at_most(values, np.where(meet, inf, high))

    def norm_at_most(self, components: list[Affine], most: Affine) -> None:
        """A second-order cone in each row: the Euclidean norm of the components is at most `most`."""
        size, count = len(components) + 1, len(most)
        cone_by_cone = np.arange(size * count).reshape(size, count).T.ravel()
        self._in_cones.append(Affine.stacked([most, *components])[cone_by_cone])
        self._cone_sizes += [size] * count

    def squares_at_most(self, components: list[Affine], one: Affine, other: Affine) -> None:
        """A rotated cone in each row: Σ component² ≤ one · other, and neither of those is negative."""
        self.norm_at_most([*components, 0.5 * (one - other)], most=0.5 * (one + other))

    def minimising(self, objective: Affine) -> ConeProblem:
        """The program as arrays, with the sum of these rows to be minimised."""
        rows, total = Affine.stacked([*self._zero, *self._nonnegative, *self._in_cones]), objective.total()
        return ConeProblem(
            costs=total.matrix(self._count).toarray()[0],
            fixed_cost=float(total.constants[0]),
            matrix=rows.matrix(self._count),
            constants=rows.constants,
            zeros=sum(map(len, self._zero)),
            nonnegatives=sum(map(len, self._nonnegative)),
            cone_sizes=self._cone_sizes,
            limits=np.hstack(self._limits),
        )
