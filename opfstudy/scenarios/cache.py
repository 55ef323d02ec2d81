"""What the tasks of one study can share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from opfstudy.methods.base import Method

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


@dataclass
class ScenarioCache:
    method: Latest[Method] = field(default_factory=Latest)  # with its compiled model, for the points of a sweep
    shared: Latest[Any] = field(default_factory=Latest)  # the scenario's own, such as the base case of all outages
