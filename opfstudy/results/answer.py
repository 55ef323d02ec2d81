"""What a scenario yields: a labelled solution, and what the scenario adds to its results."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.curves import Array
from opfstudy.grid.solution import Solution
from opfstudy.results.records import Role


class InBlock(NamedTuple):
    """An answer whose point is one row of a block's, so that the tables of many are made at once."""

    block: "Answer"
    row: int
    alone: Callable[[], "Answer"]  # the same answer with a point of its own


@dataclass(frozen=True, eq=False)
class Answer:
    label: str
    solution: Solution
    summary_fields: dict[str, Any] = field(default_factory=dict)  # what the scenario adds to the run's summary
    unit_columns: dict[str, Array] = field(default_factory=dict)  # and to its units, by period and unit
    bus_columns: dict[str, Array] = field(default_factory=dict)
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=dict)  # and its own tables, which have no periods
    added_cost: float = 0.0  # what its cost has beside that of the units
    held_units: NDArray[np.bool_] | None = None  # by period and unit: its output is the one before the outage
    role: Role = "answer"
    is_announced: bool = False
    explained: bool = False  # its message already has the reason, if it has no solution
    group: Literal["runs", "front", "exact"] = "runs"  # the others are solved only to be shown beside the runs
    warnings: list[str] = field(default_factory=list)  # what only solving could show
    place: int | None = None  # among the runs, if it can be made only after those that follow it
    in_block: InBlock | None = None

    @property
    def is_companion(self) -> bool:
        """Whether it is the polished or the exact result beside a swarm's."""
        return self.group == "exact" or "polish_of" in self.summary_fields
