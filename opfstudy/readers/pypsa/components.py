"""The table of one kind of component, whichever form it was saved in, and its values once they are checked."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf, isnan, nan
from typing import Any, NamedTuple, Self

import numpy as np

from opfstudy.errors import InputError, enumerated, suggest
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Mask

KINDS = {
    "buses": "bus",
    "carriers": "carrier",
    "generators": "generator",
    "global_constraints": "global constraint",
    "line_types": "line type",
    "lines": "line",
    "links": "link",
    "loads": "load",
    "processes": "process",
    "shunt_impedances": "shunt impedance",
    "storage_units": "storage unit",
    "stores": "store",
    "transformer_types": "transformer type",
    "transformers": "transformer",
}
"""What PyPSA calls each list, and what messages call one of its members."""

MOST_MEMBERS = 1_000_000
MOST_VALUES = 100_000_000  # in all the tables of one network
LARGEST = 1e15
_FLAGS = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}


class AllowedNumbers(NamedTuple):
    """The numbers that an attribute may have."""

    words: str
    holds: Callable[[Array], Mask]


FINITE = AllowedNumbers(f"a number within ±{LARGEST:g}", lambda values: abs(values) <= LARGEST)
ANY = AllowedNumbers("a number", lambda values: ~np.isnan(values))
AMOUNT = AllowedNumbers(f"a number from 0 to {LARGEST:g}", lambda values: (values >= 0) & (values <= LARGEST))
LIMIT = AllowedNumbers(f"{AMOUNT.words}, or inf", lambda values: AMOUNT.holds(values) | (values == inf))
POSITIVE = AllowedNumbers("a finite number above zero", lambda values: (values >= 1 / LARGEST) & (values <= LARGEST))
SHARE = AllowedNumbers("from 0 to 1", lambda values: (values >= 0) & (values <= 1))


class TimeSeries(NamedTuple):
    place: str
    names: Sequence[str]
    values: Array  # by snapshot and name


@dataclass(frozen=True)
class Components:
    """A cell that is empty has the attribute's default, and a series takes the place of the cell."""

    kind: str
    place: str
    names: Sequence[str] = ()
    cells: Mapping[str, Sequence[Any]] = field(default_factory=dict)  # by attribute
    series: Mapping[str, TimeSeries] = field(default_factory=dict)
    snapshots: range = range(1)  # those that the study takes

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def position(self) -> dict[str, int]:
        return {name: n for n, name in enumerate(self.names)}

    def error(self, n: int, cause: str, place: str = "") -> InputError:
        return InputError(f"{place or self.place}: {KINDS[self.kind]} '{self.names[n]}': {cause}")

    def refuse(self, faulty: Mask, cause: str) -> None:
        if faulty.any():
            raise self.error(int(faulty.argmax()), cause)

    def listed(self, chosen: Mask) -> str:
        return f"{KINDS[self.kind]} {enumerated(self.names[n] for n in np.flatnonzero(chosen).tolist())}"

    def require_sound(self, snapshots: int) -> None:
        if len(self) > MOST_MEMBERS:
            raise InputError(f"{self.place}: has more than the limit of {MOST_MEMBERS:,} {self.kind}")
        for n, name in enumerate(self.names):
            if not name.strip():
                raise InputError(f"{self.place}: {KINDS[self.kind]} number {n + 1} has no name")
            if self.position[name] != n:
                raise self.error(n, "the name is used twice")
        for place, names, values in self.series.values():
            if len(values) != snapshots:
                raise InputError(f"{place}: has {len(values)} rows, but the network has {snapshots} snapshots")
            for name in (name for name in names if name not in self.position):
                raise InputError(f"{place}: there is no {KINDS[self.kind]} '{name}'{suggest(name, self.names)}")
            if len(set(names)) < len(names):
                raise InputError(f"{place}: has two columns for one {KINDS[self.kind]}")

    def only(self, kept: Mask) -> Self:
        if kept.all():
            return self
        rows, series = np.flatnonzero(kept).tolist(), {}
        for attribute, (place, names, values) in self.series.items():
            columns = [n for n, name in enumerate(names) if kept[self.position[name]]]
            series[attribute] = TimeSeries(place, [names[n] for n in columns], values[:, columns])
        cells = {attribute: [column[n] for n in rows] for attribute, column in self.cells.items()}
        return replace(self, names=[self.names[n] for n in rows], cells=cells, series=series)

    def texts(self, attribute: str, default: str = "") -> list[str]:
        return [as_text(cell) or default for cell in self.cells.get(attribute, [""] * len(self))]

    def flags(self, attribute: str, default: bool = False) -> Mask:
        texts = self.texts(attribute, str(default))
        for n in (n for n, text in enumerate(texts) if text.lower() not in _FLAGS):
            raise self.error(n, f"{attribute} should be True or False, not '{texts[n][:40]}'")
        return np.array([_FLAGS[text.lower()] for text in texts], dtype=bool)

    def places_in(self, other: "Components", attribute: str) -> list[int]:
        """The position in the other table of what each member names, such as its bus."""
        names = self.texts(attribute)
        for n in (n for n, name in enumerate(names) if name not in other.position):
            missing = f"there is no {KINDS[other.kind]} '{names[n]}'{suggest(names[n], other.names)}"
            raise self.error(n, f"{attribute}: {missing}" if names[n] else f"has no {attribute}")
        return [other.position[name] for name in names]

    def numbers(self, attribute: str, default: float = 0.0, allowed: AllowedNumbers = FINITE) -> Array:
        """A default of NaN stands for no value, and is always allowed."""
        values = np.full(len(self), default)
        for n, cell in enumerate(self.cells.get(attribute, ())):
            try:
                values[n] = nan if cell == "" else float(cell)
            except (TypeError, ValueError):
                raise self.error(n, f"{attribute} should be a number, not '{str(cell)[:40]}'") from None
        is_empty = np.isnan(values)
        for n in np.flatnonzero(~is_empty & (values != default) & ~allowed.holds(values)).tolist():
            raise self.error(n, f"{attribute} should be {allowed.words}, not {values[n]:g}")
        return np.where(is_empty, default, values)

    def has_series(self, attribute: str) -> Mask:
        found = np.zeros(len(self), dtype=bool)
        if attribute in self.series:
            found[[self.position[name] for name in self.series[attribute].names]] = True
        return found

    def by_period(self, attribute: str, default: float = 0.0, allowed: AllowedNumbers = FINITE) -> Array:
        """By period and member."""
        values = np.broadcast_to(self.numbers(attribute, default, allowed), (len(self.snapshots), len(self)))
        if attribute not in self.series:
            return values
        place, names, given = self.series[attribute]
        given, columns = given[self.snapshots.start : self.snapshots.stop], [self.position[name] for name in names]
        for t, n in np.argwhere(~allowed.holds(given) & ~(np.isnan(given) & isnan(default)))[:1].tolist():
            found = "empty" if isnan(given[t, n]) else f"{given[t, n]:g}"
            cause = f"{attribute} should be {allowed.words}, but is {found} in snapshot {self.snapshots[t] + 1}"
            raise self.error(columns[n], cause, place)
        values = values.copy()
        values[:, columns] = given
        return values

    def steady(self, attribute: str, default: float = 0.0, allowed: AllowedNumbers = FINITE) -> Array:
        """The one value of an attribute that PyPSA lets change with time, and that is modelled as constant."""
        values = self.by_period(attribute, default, allowed)
        for n in np.flatnonzero(varies(values)).tolist():
            cause = f"a {attribute} that changes with time is not modelled; give it one value, or take one snapshot"
            raise self.error(n, cause, self.series[attribute].place)
        return values[0]

    def differs(self, attribute: str, default: float = 0.0) -> Mask:
        """By member, whether it ever has another value than the default."""
        return np.asarray(_unlike(self.by_period(attribute, default, ANY), default).any(axis=0))


def varies(values: Array) -> Mask:
    """By member, whether it changes from period to period."""
    return np.asarray(_unlike(values, values[0]).any(axis=0))


def _unlike(values: Array, other: Array | float) -> Mask:
    return np.asarray((values != other) & ~(np.isnan(values) & np.isnan(other)))


def as_text(cell: Any) -> str:
    """A column of names that pandas took for numbers has 5.0 for 5, and NaN for none."""
    if isinstance(cell, float):
        return "" if isnan(cell) else str(cell).removesuffix(".0")
    return str(cell)


class SavedNetwork(NamedTuple):
    """What a file or a folder holds."""

    place: str
    tables: dict[str, Components]
    snapshots_place: str
    snapshots: Mapping[str, Sequence[Any]]  # the columns of their table; none if there is just one, which has no time
    parts: Sequence[str]  # the names of its files or variables
