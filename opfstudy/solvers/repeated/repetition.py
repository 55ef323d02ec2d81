"""One nonlinear program from compiled blocks, each of which may stand in it many times."""

from collections.abc import Sequence

import casadi as ca
import numpy as np
from scipy.sparse import coo_array

from opfstudy.solvers.compiler.derivatives import Entries, assemble
from opfstudy.solvers.compiler.functions import Hessian, Nlp
from opfstudy.solvers.compiler.linear import Indices

LEFT_OUT = -1
"""In place of a row's number: the full program does not hold this row."""


def repeated(
    blocks: Sequence[Nlp], columns: Sequence[Indices], rows: Sequence[Indices], links: coo_array | None = None
) -> Nlp:
    """Each block's functions are mapped over its repeats, and their nonzeros are added into those of the full NLP.

    `columns` and `rows` say, by block and repeat, where its own variables and rows stand in it. `links` is a
    matrix of its size, whose product with x is added to the rows.
    """
    width, height = (1 + max(int(each.max(initial=-1)) for each in numbers) for numbers in (columns, rows))
    if links is not None:
        height, width = links.shape
    counts = [len(own) * (block.problem["p"].numel() - 1) for block, own in zip(blocks, columns, strict=True)]
    x, p = ca.MX.sym("x", width), ca.MX.sym("p", sum(counts) + 1)
    lam_f, lam_g = ca.MX.sym("lam_f"), ca.MX.sym("lam_g", height)
    with_a_zero = ca.vertcat(lam_g, 0)  # the last entry, which is the multiplier of a row that is left out
    *parameters, scale = ca.vertsplit(p, np.cumsum([0, *counts, 1]).tolist())
    f, g, gradient, jacobian, hessian = ca.MX(0), [], [], [], []
    for block, own_columns, own_rows, own_parameters in zip(blocks, columns, rows, parameters, strict=True):
        repeats, functions = len(own_columns), block.derivatives
        own_x = _gathered(x, own_columns)
        by_repeat = ca.reshape(own_parameters, own_parameters.numel() // repeats, repeats)
        own_p = ca.vertcat(by_repeat, ca.repmat(scale, 1, repeats))
        values = ca.Function("values", [block.problem["x"], block.problem["p"]], [block.problem["g"]])
        costs, slopes = functions["grad_f"].map(repeats)(own_x, own_p)
        f += ca.sum2(costs)
        gradient.append(_entries(slopes, own_columns, np.zeros_like(own_columns)))
        g.append(_entries(values.map(repeats)(own_x, own_p), own_rows, np.zeros_like(own_rows)))
        i, j = functions["jac_g"].sparsity_out(1).get_triplet()
        jacobian.append(_entries(functions["jac_g"].map(repeats)(own_x, own_p)[1], own_rows[:, i], own_columns[:, j]))
        i, j = functions["hess_lag"].sparsity_out(0).get_triplet()
        curvatures = functions["hess_lag"].map(repeats)(own_x, own_p, lam_f, _gathered(with_a_zero, own_rows))
        one, other = own_columns[:, i], own_columns[:, j]
        hessian.append(_entries(curvatures, np.minimum(one, other), np.maximum(one, other)))
    if links is not None and links.nnz:
        i, j = links.row.astype(np.intp), links.col.astype(np.intp)
        g.append(Entries(i, np.zeros_like(i), links.data, x[j.tolist()]))
        jacobian.append(Entries(i, j, links.data, ca.MX.ones(links.nnz)))
    return Nlp.of(
        x=x,
        p=p,
        f=f,
        g=ca.densify(assemble(g, height=height, width=1)),
        gradient=ca.densify(assemble(gradient, height=width, width=1)),
        jacobian=assemble(jacobian, height=height, width=width),
        hessian=Hessian(lam_f, lam_g, assemble(hessian, height=width, width=width)),
    )


def _gathered(vector: ca.MX, places: Indices) -> ca.MX:
    """A matrix with a column for each line of places."""
    repeats, size = places.shape
    return ca.reshape(vector[places.ravel().tolist()], size, repeats) if size else ca.MX(0, repeats)


def _entries(matrix: ca.MX, rows: Indices, columns: Indices) -> Entries:
    """The nonzeros of a mapped function's result, one repeat after the other."""
    nonzeros = ca.sparsity_cast(matrix, ca.Sparsity.dense(matrix.nnz(), 1))
    held = np.flatnonzero(rows != LEFT_OUT)
    if len(held) < rows.size:
        nonzeros = nonzeros[held.tolist()]
    return Entries(rows.ravel()[held], columns.ravel()[held], np.ones(len(held)), nonzeros)
