"""What a scenario yields."""

from dataclasses import dataclass, field
from typing import Any

from opfstudy.grid.solution import Solution


@dataclass(frozen=True)
class Answer:
    label: str
    solution: Solution
    facts: dict[str, Any] = field(default_factory=dict)  # what the scenario adds to the run's summary
