"""All stages as one nonlinear program. Each written block is compiled once, and its functions are repeated."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from opfstudy.solvers.compiled import Arguments, well_scaled
from opfstudy.solvers.derivatives import Entries, assemble
from opfstudy.solvers.functions import Functions, Hessian, Nlp
from opfstudy.solvers.linear import Array, Indices
from opfstudy.solvers.stages import Limits, Stage, Stages, sides


class _Block(NamedTuple):
    """A written block, compiled. Its rows are its shares, and then its constraints."""

    functions: Functions
    constraints: list[Any]
    limits: list[Limits]

    @classmethod
    def of(cls, stage: Stage, constraints: Sequence[Any]) -> "_Block":
        bodies, limits = sides(constraints, stage.shares)
        return cls(Functions(stage.cost, bodies), list(constraints), [limits])

    def with_constraints(self, constraints: Sequence[Any]) -> "_Block":
        bodies, limits = sides(constraints)
        return _Block(self.functions.with_rows(bodies), [*self.constraints, *constraints], [*self.limits, limits])


class StagedNlp:
    """It reads its numbers from the stages, and stores its answer there."""

    def __init__(self, stages: Stages, blocks: Sequence[_Block] | None = None) -> None:
        self._stages = stages
        self._blocks = blocks or [_Block.of(stage, stage.constraints) for stage in stages.written]
        self._share_count = len(stages.written[0].shares)
        places = [stages.variable_places(each.functions.variables.items, n) for n, each in enumerate(self._blocks)]
        if stages.count == 1:
            self._places, self._rows = places[0][0], self._row_numbers()
            self.nlp, self.derivatives = self._blocks[0].functions.nlp
            return
        self._places = np.unique(np.concatenate([each.ravel() for each in places]))
        self._rows = self._row_numbers()
        columns = [np.searchsorted(self._places, each) for each in places]
        self.nlp, self.derivatives = _repeated([each.functions.nlp for each in self._blocks], columns, self._rows)

    def with_constraints(self, by_block: Sequence[Sequence[Any]]) -> "StagedNlp":
        """With further constraints of each written block, in all stages."""
        blocks = [block.with_constraints(own) for block, own in zip(self._blocks, by_block, strict=True)]
        return StagedNlp(self._stages, blocks)

    def _row_numbers(self) -> list[Indices]:
        """For each block, the row of the whole program that each of its rows is, by repeat. Shares add up in one."""
        numbers, first = [], self._share_count
        for n, block in enumerate(self._blocks):
            repeats, size = len(self._stages.repeats(n)), len(block.constraints)
            own = first + np.arange(repeats * size).reshape(repeats, size)
            numbers.append(np.hstack([np.tile(np.arange(self._share_count), (repeats, 1)), own]))
            first += own.size
        return numbers

    def carried(self, multipliers: ca.DM, narrower: "StagedNlp") -> Array:
        """The multipliers of a program that this one has added constraints to. Theirs are zero."""
        known, carried = multipliers.full().ravel(), np.zeros(self.nlp["g"].numel())
        for rows, former in zip(self._rows, narrower._rows, strict=True):
            carried[rows[:, : former.shape[1]]] = known[former]
        return carried

    def arguments(self) -> Arguments:
        stages = self._stages
        lbx, ubx = stages.bounds.reshape(2, -1)[:, self._places]
        parameters, row_limits = [], np.empty((2, self.nlp["g"].numel()))
        for n, (block, rows) in enumerate(zip(self._blocks, self._rows, strict=True)):
            parameters.append(stages.parameter_values(block.functions.parameters.items, n).ravel())
            row_limits[:, rows] = np.concatenate([limits.values(stages, n) for limits in block.limits], axis=2)
        arguments = {
            "x0": stages.values.ravel()[self._places].clip(lbx, ubx),
            "p": np.concatenate([*parameters, [1.0]]),
            "lbx": lbx,
            "ubx": ubx,
            "lbg": row_limits[0],
            "ubg": row_limits[1],
        }
        return well_scaled(arguments, Nlp(self.nlp, self.derivatives))

    def store(self, answer: dict[str, ca.DM], arguments: Arguments, duals: bool) -> float:
        scale = arguments["p"][-1]
        self._stages.values.flat[self._places] = answer["x"].nonzeros()
        self.forget_duals()
        if duals:
            rises = np.array(answer["lam_g"].nonzeros()) / -scale
            pairs = zip(self._blocks, self._rows, strict=True)
            self._stages.store_duals(
                [(block.constraints, rises[rows[:, self._share_count :]]) for block, rows in pairs]
            )
        return float(answer["f"] / scale)

    def forget_duals(self) -> None:
        self._stages.store_duals([])


def _repeated(blocks: Sequence[Nlp], columns: Sequence[Indices], rows: Sequence[Indices]) -> Nlp:
    """Each block's functions are mapped over its repeats, and their nonzeros are added into those of the whole.

    `columns` and `rows` say, by block and repeat, where its own variables and rows stand in the whole.
    """
    width, height = (1 + max(int(each.max(initial=-1)) for each in numbers) for numbers in (columns, rows))
    counts = [len(own) * (block.problem["p"].numel() - 1) for block, own in zip(blocks, columns, strict=True)]
    x, p = ca.MX.sym("x", width), ca.MX.sym("p", sum(counts) + 1)
    lam_f, lam_g = ca.MX.sym("lam_f"), ca.MX.sym("lam_g", height)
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
        curvatures = functions["hess_lag"].map(repeats)(own_x, own_p, lam_f, _gathered(lam_g, own_rows))
        one, other = own_columns[:, i], own_columns[:, j]
        hessian.append(_entries(curvatures, np.minimum(one, other), np.maximum(one, other)))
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
    return Entries(rows.ravel(), columns.ravel(), np.ones(rows.size), nonzeros)
