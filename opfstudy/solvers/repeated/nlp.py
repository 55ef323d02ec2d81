"""All periods as one nonlinear program. Each written block is compiled once, and its functions are repeated."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from opfstudy.solvers.compiler.compiled import Arguments, with_scaled_objective
from opfstudy.solvers.compiler.functions import Functions, Nlp
from opfstudy.solvers.compiler.linear import Array, Indices
from opfstudy.solvers.repeated.periods import PeriodArrays, RowLimits, WrittenPeriod, sides
from opfstudy.solvers.repeated.repetition import LEFT_OUT, repeated


class _CompiledBlock(NamedTuple):
    """A written block, compiled. Its rows are its shares, and then its constraints."""

    functions: Functions
    constraints: list[Any]
    limits: list[RowLimits]

    @classmethod
    def of(cls, period: WrittenPeriod, constraints: Sequence[Any]) -> "_CompiledBlock":
        bodies, limits = sides(constraints, period.shares)
        return cls(Functions(period.cost, bodies), list(constraints), [limits])

    def with_constraints(self, constraints: Sequence[Any]) -> "_CompiledBlock":
        bodies, limits = sides(constraints)
        return _CompiledBlock(
            self.functions.with_rows(bodies), [*self.constraints, *constraints], [*self.limits, limits]
        )


class RepeatedNlp:
    """The NLP of all periods. It reads its numbers from the `PeriodArrays`, and stores its answer there."""

    def __init__(self, arrays: PeriodArrays, blocks: Sequence[_CompiledBlock] | None = None) -> None:
        self._arrays = arrays
        self._blocks = blocks or [_CompiledBlock.of(period, period.constraints) for period in arrays.written]
        self._share_count = len(arrays.written[0].shares)
        places = [arrays.variable_places(each.functions.variables.items, n) for n, each in enumerate(self._blocks)]
        if arrays.count == 1:
            self._places, self._rows = places[0][0], self._row_numbers()
            self.nlp, self.derivatives = self._blocks[0].functions.nlp
            return
        self._places = np.unique(np.concatenate([each.ravel() for each in places]))
        self._rows = self._row_numbers()
        columns = [np.searchsorted(self._places, each) for each in places]
        self.nlp, self.derivatives = repeated([each.functions.nlp for each in self._blocks], columns, self._rows)

    def with_constraints(self, by_block: Sequence[Sequence[Any]]) -> "RepeatedNlp":
        """A copy with these constraints added to each written block, in all periods."""
        blocks = [block.with_constraints(own) for block, own in zip(self._blocks, by_block, strict=True)]
        return RepeatedNlp(self._arrays, blocks)

    def _row_numbers(self) -> list[Indices]:
        """For each block, the row of the full program that each of its rows is, by repeat. Shares add up in one."""
        numbers, first = [], self._share_count
        for n, block in enumerate(self._blocks):
            repeats, size = len(self._arrays.repeats(n)), len(block.constraints)
            own = first + np.arange(repeats * size).reshape(repeats, size)
            numbers.append(np.hstack([np.tile(np.arange(self._share_count), (repeats, 1)), own]))
            first += own.size
        return numbers

    def carried(self, multipliers: ca.DM, narrower: "RepeatedNlp") -> Array:
        """The multipliers of a program with fewer constraints, as a warm start. Added constraints get zero."""
        known, carried = multipliers.full().ravel(), np.zeros(self.nlp["g"].numel())
        for rows, former in zip(self._rows, narrower._rows, strict=True):
            carried[rows[:, : former.shape[1]]] = known[former]
        return carried

    def columns(self, name: str) -> Indices:
        """Where a variable stands in x, by period and index. One that no row holds is left out."""
        by_place = np.full(self._arrays.values.shape, LEFT_OUT)
        by_place.flat[self._places] = np.arange(len(self._places))
        return by_place[:, self._arrays.variable_slots.of_name[name]]

    def rows(self, by_block: Sequence[Sequence[Any]]) -> Indices:
        """Where as many constraints of each written block stand in g, by period and constraint."""
        found = []
        for block, rows, constraints in zip(self._blocks, self._rows, by_block, strict=True):
            numbers = {id(row): self._share_count + n for n, row in enumerate(block.constraints)}
            found.append(rows[:, [numbers[id(row)] for row in constraints]])
        return np.vstack(found)

    def arguments(self) -> Arguments:
        arrays = self._arrays
        lbx, ubx = arrays.bounds.reshape(2, -1)[:, self._places]
        parameters, row_limits = [], np.empty((2, self.nlp["g"].numel()))
        for n, (block, rows) in enumerate(zip(self._blocks, self._rows, strict=True)):
            parameters.append(arrays.parameter_values(block.functions.parameters.items, n).ravel())
            row_limits[:, rows] = np.concatenate([limits.values(arrays, n) for limits in block.limits], axis=2)
        arguments = {
            "x0": arrays.values.ravel()[self._places].clip(lbx, ubx),
            "p": np.concatenate([*parameters, [1.0]]),
            "lbx": lbx,
            "ubx": ubx,
            "lbg": row_limits[0],
            "ubg": row_limits[1],
        }
        return with_scaled_objective(arguments, Nlp(self.nlp, self.derivatives))

    def store(self, answer: dict[str, ca.DM], arguments: Arguments, duals: bool) -> float:
        scale = arguments["p"][-1]
        self._arrays.values.flat[self._places] = answer["x"].nonzeros()
        self.forget_duals()
        if duals:
            dual_values = np.array(answer["lam_g"].nonzeros()) / -scale
            pairs = zip(self._blocks, self._rows, strict=True)
            self._arrays.store_duals([(block.constraints, dual_values[rows]) for block, rows in pairs])
        return float(answer["f"] / scale)

    def forget_duals(self) -> None:
        self._arrays.store_duals([])
