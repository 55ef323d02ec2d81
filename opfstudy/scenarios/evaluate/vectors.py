"""The rows of `points`, read as control vectors with their claims."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import isfinite
from typing import Any

import numpy as np

from opfstudy.errors import counted, enumerated, suggest
from opfstudy.grid.control_variables import ControlVariables
from opfstudy.grid.curves import Array
from opfstudy.grid.equipment import plain_name
from opfstudy.grid.network import Network
from opfstudy.grid.quantities import LOSSES, QUANTITIES
from opfstudy.schema.document import Keys, Place
from opfstudy.schema.section import shown

CLAIMED, OBJECTIVE = "claimed.", "objective"
LARGEST = 1e12
_REMARKS = ("label", "period", "origin")
HEADERS = ("label", "period", "claimed", "p_mw", "vm_pu", "ratio", "shunt_mvar", "compensation")
_NAME = re.compile(r"(\w+)\[\s*(.*?)\s*\]")
_HOW_TO_FREE = {
    "vm_pu": "only a bus whose unit holds its voltage has one",
    "ratio": "give the branch a range under 'controls.taps'",
    "shift_deg": "give the branch a range under 'controls.taps'",
    "shunt_mvar": "give the bus a range under 'controls.shunts'",
    "compensation": "give the branch a range under 'controls.series'",
}


@dataclass
class Vector:
    label: str
    values: Array  # by period and control; NaN where none is given
    claims: dict[str, float] = field(default_factory=dict)  # by quantity, or by the name of a slack's output


def label_of(row: dict[str, Any], number: int) -> str:
    """The rows of a schedule belong together unless their labels differ."""
    label = row.get("label", "schedule" if "period" in row else f"point {number}")
    return str(getattr(label, "text", label))


def read_vectors(rows: list[Keys], network: Network, controls: ControlVariables) -> list[Vector]:
    columns, vectors, places = _Headings(network, controls), dict[str, Vector](), dict[tuple[str, int], Place]()
    for number, row in enumerate(rows, start=1):
        label, period = label_of(row, number), _period(row, network)
        if (first := places.setdefault((label, period), row.place)) is not row.place:
            when = f" for period {period + 1}" if network.periods > 1 else ""
            raise row.place.error(f"'{label}' has a row{when} already, {first.mention}")
        vector = vectors.setdefault(label, Vector(label, np.full((network.periods, len(controls.names)), np.nan)))
        for key, value, place in _cells(row):
            column = columns.find(key, place)
            if isinstance(column, str):
                if vector.claims.setdefault(column, value) != value:
                    raise place.error(f"is a total over all periods, and another row of '{label}' gives another")
            elif np.isnan(vector.values[period, column]):
                columns.require_choice(column, value, place)
                vector.values[period, column] = value
            else:
                raise place.error(f"gives {controls.names[column]} a second time")
    for (label, _), place in places.items():
        if missing := [t + 1 for t in range(network.periods) if (label, t) not in places]:
            raise place.error(f"'{label}' has no row for period {enumerated(missing)}")
    return list(vectors.values())


def _period(row: Keys, network: Network) -> int:
    if "period" not in row and network.periods > 1:
        raise row.place.error(f"needs a 'period', since the study has {network.periods}")
    if (period := row.get("period", 1)) not in range(1, network.periods + 1):
        raise row.places["period"].error(f"the study has {counted(network.periods, 'period')}, and no {shown(period)}")
    return int(period) - 1


def _cells(row: Keys, prefix: str = "") -> Iterator[tuple[str, float, Place]]:
    for key, value in row.items():
        if isinstance(value, Keys) and f"{key}." == CLAIMED:
            yield from _cells(value, CLAIMED)
        elif key not in _REMARKS and value is not None:
            if isinstance(value, bool) or not isinstance(value, int | float) or not isfinite(value):
                raise row.places[key].error(f"should be a number, not {shown(value)}")
            if abs(value) > LARGEST and not (prefix + key).startswith(CLAIMED):
                raise row.places[key].error(f"{value:g} is too large to compute with")
            # A float stays as it is, since it may know how many digits it was written with.
            yield prefix + key, value if isinstance(value, float) else float(value), row.places[key]


class _Headings:
    """What each heading stands for. An element goes by its id or its name, and a branch also by its buses."""

    def __init__(self, network: Network, controls: ControlVariables) -> None:
        self._network, self._controls = network, controls
        self._by_name = {name: n for n, name in enumerate(controls.names)}
        self._is_choice = [group.has_default for group in controls.groups for _ in group.places]
        self._by_alias: dict[tuple[str, str], list[int]] = {}
        aliases = (_aliases(network, group.variable, each) for group in controls.groups for each in group.places)
        for n, (name, own) in enumerate(zip(controls.names, aliases, strict=True)):
            for alias in own:
                self._by_alias.setdefault((name.partition("[")[0], plain_name(alias)), []).append(n)
        totals = ["cost"] * network.priced + ["emission"] * bool(network.pollutants) + [*network.pollutants, OBJECTIVE]
        self._claims = {name.casefold(): name for name in totals}
        for each in (each for each in QUANTITIES.values() if each is LOSSES or not each.missing(network)):
            self._claims |= {each.name: each.name, each.field: each.name}

    def find(self, key: str, place: Place) -> int | str:
        """A control's column, or the name of the total that is claimed. A slack's output is a claim by itself."""
        name = key.removeprefix(CLAIMED)
        if key.startswith(CLAIMED) and not _NAME.fullmatch(name):
            if name.casefold() not in self._claims:
                raise place.error(f"this study has no total '{name}'{suggest(name, self._claims)}")
            return self._claims[name.casefold()]
        column = self._by_name[name] if name in self._by_name else self._by_other_name(name, place)
        if key.startswith(CLAIMED) and not self._controls.is_dependent[column]:
            raise place.error(f"is a control, and no result; call the column {name}")
        return column

    def require_choice(self, column: int, value: float, place: Place) -> None:
        low, high = self._controls.ranges[:, 0, column]
        if self._is_choice[column] and not (value.is_integer() and low <= value <= high):
            raise place.error(f"should be a whole number from {low:g} to {high:g}, not {value:g}")

    def _by_other_name(self, name: str, place: Place) -> int:
        kind, element = match.groups() if (match := _NAME.fullmatch(name)) else ("", "")
        found = self._by_alias.get((kind, plain_name(element)), [])
        if len(found) > 1:
            raise place.error(f"could be any of {enumerated(self._controls.names[n] for n in found)}")
        if found:
            return found[0]
        if name.casefold() in self._claims:
            raise place.error(f"is no control; a figure to compare with is called {CLAIMED}{name}")
        ends = "-".join(reversed(element.split("-")))
        if (kind, plain_name(ends)) in self._by_alias:
            raise place.error(f"has its buses the other way round; write {kind}[{ends}]")
        alike = [each for each in self._controls.names if each.startswith(f"{kind}[")]
        if not match:
            raise place.error(f"is no control of this study{suggest(name, self._controls.names)}")
        remedy = _HOW_TO_FREE.get(kind, "")
        if remedy and self._network.formulation != "ac" and kind != "shift_deg":
            remedy = f"the formulation '{self._network.formulation}' has none such"
        known = f"It has {enumerated(alike or self._controls.names, most=12)}."
        if alike and remedy.startswith("give"):
            raise place.error(f"is no control of this study. {known} For a further one, {remedy}.")
        raise place.error(f"is no control of this study{remedy and '; '}{remedy}. {known}")


def _aliases(network: Network, variable: str, position: int) -> set[str]:
    if variable in ("p", "q"):
        return {network.generators[position].name} - {""}
    if variable in ("vm", "susceptance"):
        return {network.buses[position].name, *map(str, network.buses[position].numbers)} - {""}
    if variable in ("ratio", "shift", "compensation"):
        branch = network.branches[position]
        return {branch.name, f"{branch.from_bus}-{branch.to_bus}"} - {""}
    return set()
