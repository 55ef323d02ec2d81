"""A model's tangent at a point, as a linear program in the step."""

from typing import NamedTuple

import casadi as ca
import numpy as np
from numpy.typing import NDArray
from pyomo.core import ConcreteModel, Constraint, NonNegativeReals, Objective, Param, Suffix, Var, quicksum

from opfstudy.solvers.base import Options, Outcome
from opfstudy.solvers.compiled import Compiled
from opfstudy.solvers.highs import Highs

Array = NDArray[np.float64]


class Step(NamedTuple):
    outcome: Outcome
    step: Array
    missed: float  # by how much the tangent rows are missed, in sum
    duals: Array


class Tangent:
    """Minimise g·d + price · misses, with low ≤ J d ≤ high up to those misses, and d in a box.

    The derivatives are the compiled model's own, so the equations are written once.
    """

    def __init__(self, compiled: Compiled, options: Options, elastic: bool) -> None:
        self._compiled = compiled
        self._values = ca.Function(
            "values", [compiled.nlp["x"], compiled.nlp["p"]], [compiled.nlp["f"], compiled.nlp["g"]]
        )
        pattern = compiled.derivatives["jac_g"].sparsity_out(1)
        rows, columns = range(pattern.size1()), range(pattern.size2())
        self._places = pattern.get_triplet()
        self._lp = lp = ConcreteModel()
        lp.dual = Suffix(direction=Suffix.IMPORT)
        sizes = {"entry": range(pattern.nnz()), "low": rows, "high": rows, "price": [0]}
        for name, indices in (sizes | dict.fromkeys(("slope", "back", "forth"), columns)).items():
            lp.add_component(name, Param(indices, mutable=True, initialize=0.0))
        lp.step = Var(columns, bounds=lambda _, j: (lp.back[j], lp.forth[j]))
        lp.miss = Var(rows if elastic else [], (1, -1), domain=NonNegativeReals)
        terms = [[sign * lp.miss[i, sign] for sign in (1, -1)] if elastic else [] for i in rows]
        for n, (i, j) in enumerate(zip(*self._places, strict=True)):
            terms[i].append(lp.entry[n] * lp.step[j])
        lp.rows = Constraint(rows, rule=lambda _, i: (lp.low[i], quicksum(terms[i]), lp.high[i]))
        misses = quicksum(lp.price[0] * each for each in lp.miss.values())
        lp.goal = Objective(expr=quicksum(lp.slope[j] * lp.step[j] for j in columns) + misses)
        self._highs = Highs(lp, options, same_rows=True)

    def values(self, x: Array, p: Array) -> tuple[float, Array]:
        """The objective and the rows of the model itself."""
        f, g = self._values(x, p)
        return float(f), g.full().ravel()

    def move_to(self, x: Array, p: Array) -> None:
        self.slope = self._compiled.derivatives["grad_f"](x, p)[1].full().ravel()
        self._entries = np.array(self._compiled.derivatives["jac_g"](x, p)[1].nonzeros())
        self._set(slope=self.slope, entry=self._entries)

    def change(self, step: Array) -> Array:
        """J d."""
        rows, columns = self._places
        return np.bincount(rows, self._entries * step[columns], len(self._lp.rows)).astype(float)

    def reduced(self, duals: Array) -> Array:
        """g - J' λ: what a longer step in each variable would gain."""
        rows, columns = self._places
        return self.slope - np.bincount(columns, self._entries * duals[rows], len(self.slope))

    def solve(self, rows: Array, box: Array, price: float, seconds: float) -> Step:
        lp = self._lp
        self._set(low=rows[0], high=rows[1], back=box[0], forth=box[1], price=np.array([price]))
        outcome = self._highs.solve(seconds)
        step, duals = (
            [each.value or 0.0 for each in lp.step.values()],
            [lp.dual.get(row, 0.0) for row in lp.rows.values()],
        )
        return Step(outcome, np.array(step), sum(each.value or 0.0 for each in lp.miss.values()), np.array(duals))

    def _set(self, **arrays: Array) -> None:
        for name, values in arrays.items():
            self._lp.component(name).store_values(dict(enumerate(values.tolist())), check=False)
