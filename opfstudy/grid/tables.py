"""A network's buses, units or branches: a tuple that caches the arrays that are made from it.

An outage leaves nearly all elements as they were. So a table that is cut from another takes its arrays from there, and
thousands of outages need not go through every element again.
"""

from collections.abc import Callable, Hashable
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from opfstudy.grid.elements import Bus, Id, Indices

E = TypeVar("E")
T = TypeVar("T")


class Elements(tuple[E, ...]):
    def __init__(self, *_: Any) -> None:
        self._cache: dict[Hashable, Any] = {}
        self._source: Elements[E] | None = None  # the table that it was cut from, which itself was not
        self._places: Indices | None = None  # where its elements stand there
        self._family = object()  # shared by the tables whose uncut ones have the same ids in the same order

    def __reduce__(self) -> tuple[Any, ...]:
        return Elements, (tuple(self),)

    @property
    def uncut(self) -> "Elements[E]":
        return self if self._source is None else self._source

    @property
    def places(self) -> Indices:
        """Where its elements stand in the uncut table."""
        return np.arange(len(self)) if self._places is None else self._places

    def kept(self, key: Hashable, make: Callable[[], T]) -> T:
        """A cached value that follows from these elements alone."""
        if key not in self._cache:
            self._cache[key] = make()
        return self._cache[key]

    def only(self, is_kept: NDArray[np.bool_]) -> "Elements[E]":
        if is_kept.all():
            return self
        uncut, places = self.uncut, self.places[is_kept]
        subset: Elements[E] = Elements(uncut.kept("elements", uncut._as_array)[places].tolist())
        subset._source, subset._places, subset._family = uncut, places, self._family
        return subset

    def _as_array(self) -> NDArray[np.object_]:
        return np.fromiter(self, dtype=object, count=len(self))

    def without(self, positions: frozenset[int]) -> "Elements[E]":
        is_kept = np.ones(len(self), dtype=bool)
        is_kept[list(positions)] = False
        return self.only(is_kept)

    def changed(self, change: Callable[[E], E]) -> "Elements[E]":
        """With the same change to each element, which leaves its id alone."""

        def of_uncut() -> Elements[E]:
            table: Elements[E] = Elements(map(change, self.uncut))
            table._family = self._family
            return self.uncut if all(new is old for new, old in zip(table, self.uncut, strict=True)) else table

        if (table := self.uncut.kept(change, of_uncut)) is self.uncut:
            return self
        is_kept = np.zeros(len(table), dtype=bool)
        is_kept[self.places] = True
        return table.only(is_kept)

    def column(self, field: str | Callable[[E], Any], dtype: type = float) -> NDArray[Any]:
        """A field or a function of each element, along the first axis. It must not be written to."""
        if (values := self._cache.get((field, dtype))) is None:
            if self._source is not None:
                values = self._source.column(field, dtype).take(self.places, axis=0)
            else:
                values = np.array(list(map(attrgetter(field) if isinstance(field, str) else field, self)), dtype=dtype)
            values.flags.writeable = False
            self._cache[field, dtype] = values
        return values

    def ends(self, field: str | Callable[[E], Any], dtype: type = float) -> NDArray[Any]:
        """A column of pairs, such as lower and upper limits, as two rows."""
        return self.column(field, dtype).reshape(-1, 2).T

    def labels(self, field: str | Callable[[E], Any]) -> list[Any]:
        return self.column(field, object).tolist()

    def places_in(self, superset: "Elements[E]") -> Indices:
        """Where its elements stand in a table that has them all."""
        if self._family is superset._family:
            return self.places if superset._places is None else np.searchsorted(superset._places, self.places)
        positions = {name: n for n, name in enumerate(superset.labels("id"))}
        return np.array([positions[name] for name in self.labels("id")], dtype=np.intp)

    def at_buses(self, field: str, buses: "Elements[Bus]") -> Indices:
        """The position among these buses of the bus that each element names in this field."""

        def among_uncut() -> Indices:
            positions = bus_positions(buses.uncut)
            return np.array([positions.get(bus, -1) for bus in self.uncut.labels(field)], dtype=np.intp)

        latest = self.uncut.kept(("buses of", field), dict[object, Indices])
        if buses._family not in latest:
            latest.clear()
            latest[buses._family] = among_uncut()
        found = latest[buses._family][self.places]
        return found if buses._places is None else np.searchsorted(buses._places, found)


def bus_positions(buses: Elements[Bus]) -> dict[Id, int]:
    """Where each bus stands, by its id and by the number of each bus that is fused with it."""

    def made() -> dict[Id, int]:
        positions = dict(zip(buses.labels("id"), range(len(buses)), strict=True))
        for i in np.flatnonzero(buses.column(_is_fused, bool)).tolist():
            positions.update(dict.fromkeys(buses[i].numbers, i))
        return positions

    return buses.kept("positions", made)


def _is_fused(bus: Bus) -> bool:
    return bool(bus.fused)
