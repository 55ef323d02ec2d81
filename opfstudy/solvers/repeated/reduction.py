"""One block of a repeated linear program, with its free variables eliminated.

In a DC flow the angles follow from the injections, so the program needs only the units as variables. A limit on a flow
then becomes a dense row of power transfer distribution factors (PTDFs), which is computed only when it is needed.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from opfstudy.solvers.compiler.linear import Array, Indices, Linear, linear
from opfstudy.solvers.compiler.shapes import Numbering, TermsByShape
from opfstudy.solvers.repeated.periods import PeriodArrays, sides

NEGLIGIBLE = 1e-12
"""A smaller PTDF is rounding error."""


class LinearBlock:
    """A written block, compiled. Its rows are its shares, and then its constraints."""

    def __init__(
        self, arrays: PeriodArrays, number: int, lazy: Sequence[Any], defined: Sequence[tuple[Any, Any]]
    ) -> None:
        """A `lazy` constraint may wait until it is nearly violated. Each pair in `defined` is a variable that may be
        eliminated, and the equation that goes with it.
        """
        period = arrays.written[number]
        self.arrays, self.number, self.constraints = arrays, number, period.constraints
        self.share_count = len(period.shares)
        bodies, self.limits = sides(self.constraints, period.shares)
        variables, self.parameters = Numbering(), Numbering()
        self.cost, self.bodies = (
            TermsByShape([period.cost], variables, self.parameters),
            TermsByShape(bodies, variables, self.parameters),
        )
        row_of = {id(row): n for n, row in enumerate(self.constraints, start=self.share_count)}
        self.is_lazy = np.isin(np.arange(len(bodies)), [row_of[id(row)] for row in lazy])
        pairs = [(variables(variable), row_of[id(row)]) for variable, row in defined]
        self.defined = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        self.places = arrays.variable_places(variables.items, number)


class Reduced:
    """A block with its present numbers, in PTDF form. Arrays have a line for each repeat, or one for all."""

    def __init__(self, block: LinearBlock, eliminates: bool) -> None:
        arrays = block.arrays
        parameters = arrays.parameter_values(block.parameters.items, block.number)
        self.block, (self.repeats, width) = block, block.places.shape
        objective, self._terms = linear(block.cost, parameters), linear(block.bodies, parameters)
        self.cost = np.zeros((len(objective.coefficients), width))
        self.cost[:, objective.columns] = objective.coefficients
        self.fixed_cost = float(np.broadcast_to(objective.constants, (self.repeats, 1)).sum())
        limits, constants = block.limits.values(arrays, block.number), self._terms.constants
        self.share_limits = limits[1, 0, : block.share_count]
        self.share_constants = np.broadcast_to(constants, limits[0].shape)[:, : block.share_count].sum(axis=0)
        self.limits = limits - constants
        self.has_one_matrix = len(self._terms.coefficients) == 1
        shape = len(block.is_lazy), width
        self._matrix = csr_array((self._terms.coefficients[0], (self._terms.rows, self._terms.columns)), shape=shape)
        self._entry = csr_array((1 + np.arange(len(self._terms.rows)), (self._terms.rows, self._terms.columns)), shape)
        self.eliminated = self._equations = np.empty(0, dtype=np.intp)
        self._factors: Any = None
        if eliminates:
            self._eliminate(*self._free(*block.defined))
        self.is_equation = np.isin(np.arange(shape[0]), self._equations)

    def _free(self, variables: Indices, equations: Indices) -> tuple[Indices, Indices]:
        """Those of the pairs whose variable has no bound and no cost."""
        low, high = self.block.arrays.bounds.reshape(2, -1)[:, self.block.places[:, variables]]
        is_free = ((low == -np.inf) & (high == np.inf)).all(axis=0) & ~self.cost[:, variables].any(axis=0)
        return variables[is_free], equations[is_free]

    def _eliminate(self, variables: Indices, equations: Indices) -> None:
        """Factorise the defining equations.

        Nothing is eliminated unless that is the same linear map in every repeat, and stays out of the shares.
        """
        terms: Linear = self._terms
        holds_one = np.isin(terms.columns, variables)
        varies = (terms.coefficients != terms.coefficients[0]).any(axis=0)
        is_involved = holds_one | np.isin(terms.rows, equations)
        if not len(variables) or (varies & is_involved).any() or (terms.rows[holds_one] < self.block.share_count).any():
            return
        self._on_eliminated = csr_array(self._matrix[:, variables])
        try:
            self._factors = splu(csc_array(self._on_eliminated[equations]))
        except RuntimeError:  # singular
            return
        self.eliminated, self._equations = variables, equations
        self._defining = csr_array(self._matrix[equations])
        self._at_zero = self._factors.solve(self.limits[0][:, equations].T).T  # their values with all others at zero

    def completed(self, x: Array, repeats: slice) -> Array:
        """The values of the block's variables in these repeats, with the eliminated ones filled in."""
        if self._factors:
            x = x.copy()
            x[:, self.eliminated] = 0.0
            x[:, self.eliminated] = self._at_zero[repeats] - self._factors.solve(self._defining @ x.T).T
        return x

    def slacks(self, x: Array, repeats: slice) -> Array:
        """The slack of each row at completed values, by repeat. It is negative where a row is violated."""
        if self.has_one_matrix:
            activity = (self._matrix @ x.T).T
        else:
            terms = self._terms
            activity = np.zeros((len(x), self._matrix.shape[0]))
            np.add.at(activity.T, terms.rows, (terms.coefficients[repeats] * x[:, terms.columns]).T)
        low, high = self.limits[:, repeats]
        return np.minimum(activity - low, high - activity)

    def matrix(self, repeats: Indices, rows: Indices) -> csr_array:
        """These rows of these repeats, pair by pair, in the variables that are left."""
        own = csr_array(self._entry[rows])
        lines = 0 if self.has_one_matrix else np.repeat(repeats, np.diff(own.indptr))
        own = csr_array((self._terms.coefficients[lines, own.data - 1], own.indices, own.indptr), shape=own.shape)
        if not self._factors:
            return own
        distinct, which = np.unique(rows, return_inverse=True)
        involved = np.flatnonzero(np.diff(self._on_eliminated[distinct].indptr))
        factors = self._factors.solve(self._on_eliminated[distinct[involved]].T.toarray(), trans="T")
        ptdf = csr_array(_without_rounding((self._defining.T @ factors).T, self.eliminated))
        chosen = csr_array(
            (np.ones(len(involved)), (involved, np.arange(len(involved)))), (len(distinct), len(involved))
        )
        own.data[np.isin(own.indices, self.eliminated)] = 0.0
        return csr_array(own - (chosen @ ptdf)[which])

    def shifted_limits(self, rows: Indices) -> Array:
        """The limits of these rows of `matrix`, by end, repeat and row."""
        if not self._factors:
            return self.limits[:, :, rows]
        return self.limits[:, :, rows] - (self._on_eliminated[rows] @ self._at_zero.T).T

    def completed_duals(self, duals: Array) -> Array:
        """The duals, with those of the eliminated equations filled in.

        An eliminated variable costs nothing, so its reduced cost is zero.
        """
        if self._factors:
            duals[:, self._equations] = -self._factors.solve(self._on_eliminated.T @ duals.T, trans="T").T
        return duals


def _without_rounding(ptdf: Array, eliminated: Indices) -> Array:
    ptdf[:, eliminated] = 0.0
    ptdf[abs(ptdf) < NEGLIGIBLE] = 0.0
    return ptdf
