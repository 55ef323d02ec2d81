"""What the tasks of one study can share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from opfstudy.grid.outages import Outage
from opfstudy.grid.solution import Solution
from opfstudy.methods.base import Method
from opfstudy.results.answer import Answer
from opfstudy.scenarios.aftermath import Aftermath

T = TypeVar("T")


class Latest(Generic[T]):
    """One value, which is made again when its key changes. A key need not be hashable."""

    def __init__(self) -> None:
        self._entry: tuple[object, T] | None = None

    def get(self, key: object, make: Callable[[], T]) -> T:
        if self._entry is None or self._entry[0] != key:
            self._entry = None  # so that the old value's memory is free for the new one
            self._entry = key, make()
        return self._entry[1]


class BaseCase(NamedTuple):
    """The others are there if the solution has a point."""

    solution: Solution
    aftermath: Aftermath | None
    answer_for: Callable[[Outage], Answer] | None


@dataclass
class ScenarioCache:
    method: Latest[Method] = field(default_factory=Latest)  # with its compiled model, for the points of a sweep
    base_case: Latest[BaseCase] = field(default_factory=Latest)  # for all outages
