"""A saved network's active components over a study's periods, and the ids that they get."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from opfstudy.errors import InputError
from opfstudy.grid.elements import Id, Mask
from opfstudy.readers.pypsa.components import KINDS, MOST_VALUES, Components, SavedNetwork
from opfstudy.readers.pypsa.snapshots import Snapshots, snapshots_of
from opfstudy.readers.series.timing import Periods, Timing

BASE_MVA = 100.0
UNITS, BRANCHES = ("generators", "storage_units", "stores"), ("lines", "transformers")


@dataclass(frozen=True)
class PypsaCase:
    tables: dict[str, Components]
    snapshots: Snapshots
    inactive: list[str]  # for a note

    def __getitem__(self, kind: str) -> Components:
        return self.tables[kind]

    @cached_property
    def bus_numbers(self) -> list[int]:
        """A bus whose name is a number has that number, so that the two never point to different buses."""
        names = self["buses"].names
        own = {name: int(name) for name in names if name.isdecimal() and len(name) < 10 and name == str(int(name))}
        others = (name for name in names if name not in own)
        numbers = own | {name: n for n, name in enumerate(others, start=max(own.values(), default=0) + 1)}
        return [numbers[name] for name in names]

    def buses_of(self, table: Components, attribute: str = "bus") -> list[int]:
        return [self.bus_numbers[i] for i in table.places_in(self["buses"], attribute)]

    def is_at(self, carrier: str, table: Components, attribute: str = "bus") -> Mask:
        """By member, whether its bus has this carrier."""
        carriers = self["buses"].texts("carrier", "AC")
        return np.array([carriers[i] == carrier for i in table.places_in(self["buses"], attribute)], dtype=bool)

    @cached_property
    def ids(self) -> dict[str, list[Id]]:
        """By kind. An id is the name, with the kind before it if a unit or a branch of another kind has that too."""
        ids: dict[str, list[Id]] = {}
        for kinds in (UNITS, BRANCHES, ("links",)):
            names, earlier = {name for kind in kinds for name in self[kind].names}, set[str]()
            for kind in kinds:
                ids[kind] = []
                for name in self[kind].names:
                    is_taken = name in earlier
                    while is_taken:
                        name = f"{KINDS[kind]} {name}"
                        is_taken = name in names
                    names.add(name)
                    ids[kind].append(name)
                earlier.update(self[kind].names)
        return ids


def case_of(saved: SavedNetwork, chosen: Callable[[Timing], Periods] | None) -> PypsaCase:
    snapshots, tables, inactive = snapshots_of(saved, chosen), {}, []
    if len(snapshots.taken) * sum(map(len, saved.tables.values())) > MOST_VALUES:
        cause = f"its snapshots times its components are more than the limit of {MOST_VALUES:,}"
        raise InputError(f"{saved.place}: {cause}; 'horizon' chooses fewer")
    for kind, table in saved.tables.items():
        table.require_sound(snapshots.in_file)
        may_be_off = kind in (*UNITS, *BRANCHES, "links", "loads", "processes", "shunt_impedances")
        active = table.flags("active", default=True) if may_be_off else np.ones(len(table), dtype=bool)
        inactive += [] if active.all() else [table.listed(~active)]
        tables[kind] = replace(table.only(active), snapshots=snapshots.taken)
    if not tables["buses"]:
        raise InputError(f"{tables['buses'].place}: has no buses")
    return PypsaCase(tables, snapshots, inactive)
