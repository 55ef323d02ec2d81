"""A model's linearisation at a point, as a linear program in the step."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import casadi as ca
import numpy as np
from scipy.sparse import csr_array, eye_array, hstack

from opfstudy.solvers.base import Options, SolverResult
from opfstudy.solvers.compiler.compiled import Compiled
from opfstudy.solvers.compiler.linear import Array, LinearProgram
from opfstudy.solvers.highs import TIGHT, Highs
from opfstudy.solvers.slp.decomposition import MASTER, DantzigWolfe


class LpStep(NamedTuple):
    result: SolverResult
    step: Array
    violation: float  # of the linearised rows, in sum
    duals: Array


class Blocks(NamedTuple):
    """Asks for each linear program to be decomposed. The solver places the variables that are given no block."""

    solver: DantzigWolfe
    of_variables: Mapping[Any, int]


class Linearisation:
    """Minimise g·d over steps d in a box, with low ≤ J d ≤ high. g is the gradient, and J the Jacobian.

    If the program is `elastic`, slack variables let it violate the rows at a penalty.
    The derivatives are the compiled model's own, so the equations are written once.
    """

    def __init__(self, compiled: Compiled, options: Options, elastic: bool, blocks: Blocks | None = None) -> None:
        self._compiled = compiled
        nlp = compiled.nlp
        self._values = ca.Function("values", [nlp["x"], nlp["p"]], [nlp["f"], nlp["g"]])
        pattern = compiled.derivatives["jac_g"].sparsity_out(1)
        self._places, self._height = pattern.get_triplet(), pattern.size1()
        size = self._height
        self._slacks = hstack([eye_array(size), -eye_array(size)]) if elastic else csr_array((size, 0))
        self._blocks, self._options = blocks, {**TIGHT, **options}
        self._highs: Highs | None = None  # kept, so that each LP starts from the last one's basis

    def values(self, x: Array, p: Array) -> tuple[float, Array]:
        """The objective and the rows of the model itself."""
        f, g = self._values(x, p)
        return float(f), g.full().ravel()

    def move_to(self, x: Array, p: Array) -> None:
        self.gradient = self._compiled.derivatives["grad_f"](x, p)[1].full().ravel()
        self._entries = np.array(self._compiled.derivatives["jac_g"](x, p)[1].nonzeros())

    def change(self, step: Array) -> Array:
        """J d."""
        rows, columns = self._places
        return np.bincount(rows, weights=self._entries * step[columns], minlength=self._height).astype(float)

    def reduced_costs(self, duals: Array) -> Array:
        """g - J' λ: what a longer step in each variable would gain."""
        rows, columns = self._places
        return self.gradient - np.bincount(columns, weights=self._entries * duals[rows], minlength=len(self.gradient))

    def solve(self, rows: Array, box: Array, penalty: float, seconds: float) -> LpStep:
        count, matrix = (
            self._slacks.shape[1],
            csr_array((self._entries, self._places), (self._height, len(self.gradient))),
        )
        program = LinearProgram(
            matrix=csr_array(hstack([matrix, self._slacks])),
            bounds=np.hstack([box, np.tile([[0.0], [np.inf]], count)]),
            limits=rows,
            costs=np.append(self.gradient, np.full(count, penalty)),
        )
        if self._blocks:
            labels = [self._blocks.of_variables.get(variable, MASTER) for variable in self._compiled.variables]
            result, x, duals = self._blocks.solver.solve(program, np.array(labels + [MASTER] * count), seconds)
        else:
            result, x, duals = self._solve_directly(program, seconds)
        step, slacks = np.split(x, [len(self.gradient)])
        return LpStep(result, step=step, violation=float(slacks.sum()), duals=duals)

    def _solve_directly(self, program: LinearProgram, seconds: float) -> tuple[SolverResult, Array, Array]:
        if (highs := self._highs) is None:
            highs = self._highs = Highs(self._options, is_long=False).load(program)
        else:
            for row, column, entry in zip(*self._places, self._entries.tolist(), strict=True):
                highs.lp.changeCoeff(row, column, entry)
            highs.set_costs(program.costs)
            highs.set_bounds(program.bounds)
            highs.set_limits(program.limits)
        highs.allow(seconds)
        if (result := highs.run()).termination != "optimal":
            return result, np.zeros(len(program.costs)), np.zeros(self._height)
        return result, highs.x, highs.duals
