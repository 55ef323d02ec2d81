"""Sparse LU factors that solve for many right-hand sides at once.

SuperLU substitutes one column at a time. Here the unknowns are sorted by their depth in the elimination tree and cut
into a few groups, each with the inverse of its own diagonal block. A substitution is then two matrix products for each
group (the partitioned inverse of Alvarado and Schreiber 1993).
"""

from itertools import pairwise

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array, eye_array
from scipy.sparse.linalg import splu

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices
from opfstudy.grid.jacobian import SPARSE

DENSE = 0.15  # from this share of entries, a block is quicker as a dense array
FEW, WORTH_PARTITIONING = 5, 16  # right-hand sides; SuperLU is quicker for fewer
MAX_LEVELS = 48  # levels in one group; the inverse of a deeper block would fill up


class _Levels:
    def __init__(self, triangle: csr_array, own: slice, known: slice, precision: np.dtype) -> None:
        self.own, self.known = own, known
        self.coupling, self.inverse = (
            (block.toarray() if block.nnz > DENSE * np.prod(block.shape) else block).astype(precision)
            for block in (csr_array(triangle[own, known]), _inverse(csr_array(triangle[own, own])))
        )

    def substitute(self, x: Array) -> None:
        x[self.own] = self.inverse @ (x[self.own] - self.coupling @ x[self.known])


class LuFactors:
    def __init__(self, matrix: csc_array) -> None:
        """`RuntimeError` if the matrix is singular."""
        factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, **SPARSE)  # pivots would add fill
        self._superlu = factors
        self._groups: dict[np.dtype, list[_Levels]] = {}

    def _partition(self, precision: np.dtype) -> list[_Levels]:
        factors = self._superlu
        depths = _depths(csr_array(abs(factors.L) + abs(factors.U).T))
        order, size = np.argsort(depths, kind="stable"), len(depths)
        lower, upper = (csr_array(each)[order][:, order] for each in (factors.L, factors.U))
        levels = [0, 1]
        while levels[-1] <= depths.max():
            levels.append(levels[-1] + min(levels[-1], MAX_LEVELS))
        groups = [slice(*ends) for ends in pairwise(np.searchsorted(depths[order], levels).tolist())]
        self._equation_at = np.argsort(factors.perm_r)[order]
        self._place_of_unknown = np.argsort(order)[factors.perm_c]
        forward = [_Levels(lower, own, slice(own.start), precision) for own in groups]
        return forward + [_Levels(upper, own, slice(own.stop, size), precision) for own in reversed(groups)]

    def solve(self, right: Array) -> Array:
        """It has a column for each right-hand side, and the answer has its precision."""
        if right.shape[1] < (FEW if right.dtype in self._groups else WORTH_PARTITIONING):
            return np.ascontiguousarray(self._superlu.solve(right.astype(float)), dtype=right.dtype)
        if right.dtype not in self._groups:
            self._groups[right.dtype] = self._partition(right.dtype)
        x = right.take(self._equation_at, axis=0)
        for group in self._groups[right.dtype]:
            group.substitute(x)
        return x.take(self._place_of_unknown, axis=0)


def _depths(lower: csr_array) -> Indices:
    """By row, the length of the longest chain of rows that it depends on."""
    depths, starts, columns = [0] * lower.shape[0], lower.indptr.tolist(), lower.indices.tolist()
    for row, (first, last) in enumerate(pairwise(starts)):
        depths[row] = 1 + max((depths[column] for column in columns[first:last] if column != row), default=-1)
    return np.array(depths)


def _inverse(triangle: csr_array) -> csr_array:
    """With D its diagonal and N = I - D⁻¹ T, some power of N is zero, and T⁻¹ = (I + N)(I + N²)(I + N⁴)... D⁻¹."""
    inverse = csr_array(diags_array(1 / triangle.diagonal()))
    power = csr_array(eye_array(triangle.shape[0]) - inverse @ triangle)
    power.setdiag(0.0)
    power.eliminate_zeros()
    while power.nnz:
        inverse, power = inverse + power @ inverse, power @ power
    return inverse
