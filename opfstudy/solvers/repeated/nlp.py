"""All stages as one nonlinear program. Each written block is compiled once, and its functions are repeated."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from opfstudy.solvers.compiler.compiled import Arguments, well_scaled
from opfstudy.solvers.compiler.functions import Functions, Nlp
from opfstudy.solvers.compiler.linear import Array, Indices
from opfstudy.solvers.repeated.periods import Limits, Stage, Stages, sides
from opfstudy.solvers.repeated.repetition import LEFT_OUT, repeated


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
        self.nlp, self.derivatives = repeated([each.functions.nlp for each in self._blocks], columns, self._rows)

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

    def columns(self, name: str) -> Indices:
        """Where a variable stands in x, by stage and index. One that no row holds is left out."""
        by_place = np.full(self._stages.values.shape, LEFT_OUT)
        by_place.flat[self._places] = np.arange(len(self._places))
        return by_place[:, self._stages.variable_slots.of_name[name]]

    def rows(self, by_block: Sequence[Sequence[Any]]) -> Indices:
        """Where as many constraints of each written block stand in g, by stage and constraint."""
        found = []
        for block, rows, constraints in zip(self._blocks, self._rows, by_block, strict=True):
            numbers = {id(row): self._share_count + n for n, row in enumerate(block.constraints)}
            found.append(rows[:, [numbers[id(row)] for row in constraints]])
        return np.vstack(found)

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
