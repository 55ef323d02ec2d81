"""A model's tangent at a point, as a linear program in the step."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import casadi as ca
import numpy as np
from numpy.typing import NDArray
from pyomo.core import ConcreteModel, Constraint, NonNegativeReals, Objective, Param, Suffix, Var, quicksum
from scipy.sparse import csc_array, eye_array, hstack

from opfstudy.solvers.base import Options, Outcome
from opfstudy.solvers.compiled import Compiled
from opfstudy.solvers.decomposition import MASTER, DantzigWolfe, LinearProgram
from opfstudy.solvers.highs import Highs

Array = NDArray[np.float64]


class Step(NamedTuple):
    outcome: Outcome
    step: Array
    violation: float  # of the linearised rows, in sum
    duals: Array


class Blocks(NamedTuple):
    """Asks for each linear program to be decomposed. The solver places the variables that are given no block."""

    solver: DantzigWolfe
    of_variables: Mapping[Any, int]


class Tangent:
    """Minimise g·d over steps d in a box, with low ≤ J d ≤ high. g is the gradient, and J the Jacobian.

    If the program is `elastic`, slack variables let it violate the rows at a price.
    The derivatives are the compiled model's own, so the equations are written once.
    """

    def __init__(self, compiled: Compiled, options: Options, elastic: bool, blocks: Blocks | None = None) -> None:
        self._compiled = compiled
        nlp = compiled.nlp
        self._values = ca.Function("values", [nlp["x"], nlp["p"]], [nlp["f"], nlp["g"]])
        pattern = compiled.derivatives["jac_g"].sparsity_out(1)
        self._places, self._height = pattern.get_triplet(), pattern.size1()
        self._program: _OneLp | _DecomposedLp
        if blocks is None:
            self._program = _OneLp(pattern, options, elastic)
        else:
            labels = [blocks.of_variables.get(variable, MASTER) for variable in compiled.variables]
            self._program = _DecomposedLp(pattern, blocks.solver, labels, elastic)

    def values(self, x: Array, p: Array) -> tuple[float, Array]:
        """The objective and the rows of the model itself."""
        f, g = self._values(x, p)
        return float(f), g.full().ravel()

    def move_to(self, x: Array, p: Array) -> None:
        self.slope = self._compiled.derivatives["grad_f"](x, p)[1].full().ravel()
        self._entries = np.array(self._compiled.derivatives["jac_g"](x, p)[1].nonzeros())

    def change(self, step: Array) -> Array:
        """J d."""
        rows, columns = self._places
        return np.bincount(rows, weights=self._entries * step[columns], minlength=self._height).astype(float)

    def reduced_costs(self, duals: Array) -> Array:
        """g - J' λ: what a longer step in each variable would gain."""
        rows, columns = self._places
        return self.slope - np.bincount(columns, weights=self._entries * duals[rows], minlength=len(self.slope))

    def solve(self, rows: Array, box: Array, price: float, seconds: float) -> Step:
        return self._program.solve(self.slope, self._entries, rows=rows, box=box, price=price, seconds=seconds)


class _OneLp:
    """The program as one LP, which starts from the last one's basis."""

    def __init__(self, pattern: ca.Sparsity, options: Options, elastic: bool) -> None:
        rows, columns = range(pattern.size1()), range(pattern.size2())
        self._lp = lp = ConcreteModel()
        lp.dual = Suffix(direction=Suffix.IMPORT)
        parameters = {
            "entry": range(pattern.nnz()),
            "low": rows,
            "high": rows,
            "price": [0],
            "slope": columns,
            "min_step": columns,
            "max_step": columns,
        }
        for name, indices in parameters.items():
            lp.add_component(name, Param(indices, mutable=True, initialize=0.0))
        lp.step = Var(columns, bounds=lambda _, j: (lp.min_step[j], lp.max_step[j]))
        lp.slack = Var(rows if elastic else [], (1, -1), domain=NonNegativeReals)
        terms = [[sign * lp.slack[i, sign] for sign in (1, -1)] if elastic else [] for i in rows]
        for n, (i, j) in enumerate(zip(*pattern.get_triplet(), strict=True)):
            terms[i].append(lp.entry[n] * lp.step[j])
        lp.rows = Constraint(rows, rule=lambda _, i: (lp.low[i], quicksum(terms[i]), lp.high[i]))
        penalty = quicksum(lp.price[0] * each for each in lp.slack.values())
        lp.objective = Objective(expr=quicksum(lp.slope[j] * lp.step[j] for j in columns) + penalty)
        self._highs = Highs(lp, options, same_rows=True)

    def solve(self, slope: Array, entries: Array, *, rows: Array, box: Array, price: float, seconds: float) -> Step:
        lp = self._lp
        self._set(slope=slope, entry=entries, price=np.array([price]))
        self._set(low=rows[0], high=rows[1], min_step=box[0], max_step=box[1])
        outcome = self._highs.solve(seconds)
        return Step(
            outcome,
            step=np.array([each.value or 0.0 for each in lp.step.values()]),
            violation=sum(each.value or 0.0 for each in lp.slack.values()),
            duals=np.array([lp.dual.get(row, 0.0) for row in lp.rows.values()]),
        )

    def _set(self, **arrays: Array) -> None:
        for name, values in arrays.items():
            self._lp.component(name).store_values(dict(enumerate(values.tolist())), check=False)


class _DecomposedLp:
    """The program by Dantzig-Wolfe decomposition."""

    def __init__(self, pattern: ca.Sparsity, solver: DantzigWolfe, labels: list[int], elastic: bool) -> None:
        self._pattern, self._solver = pattern, solver
        size = pattern.size1()
        self._slack_columns = hstack([eye_array(size), -eye_array(size)]) if elastic else csc_array((size, 0))
        self._labels = np.array(labels + [MASTER] * self._slack_columns.shape[1])

    def solve(self, slope: Array, entries: Array, *, rows: Array, box: Array, price: float, seconds: float) -> Step:
        jacobian = csc_array((entries, self._pattern.get_triplet()), shape=self._pattern.shape)
        count = self._slack_columns.shape[1]
        program = LinearProgram(
            cost=np.append(slope, np.full(count, price)),
            matrix=csc_array(hstack([jacobian, self._slack_columns])),
            rows=rows,
            bounds=np.hstack([box, np.tile([[0.0], [np.inf]], count)]),
        )
        answer = self._solver.solve(program, self._labels, seconds)
        step, slacks = np.split(answer.x, [len(slope)])
        return Step(answer.outcome, step=step, violation=float(slacks.sum()), duals=answer.duals)
