"""What the parts of the reader share: pypowsybl's tables, the buses by their ids, and the remarks for the user."""

import warnings
from cmath import rect
from dataclasses import replace
from math import copysign, inf, isfinite, isnan, nan, radians
from pathlib import Path
from typing import Any

from opfstudy.errors import InputError
from opfstudy.grid.elements import Bus, Id
from opfstudy.grid.ranges import Range
from opfstudy.readers.case_remarks import CaseRemarks
from opfstudy.readers.powsybl.cim import CimFacts

BASE_MVA = 100.0  # neither format has one
_UNLIMITED = 1e30  # pypowsybl writes the largest float for no limit

Cells = dict[str, Any]


class ConvertedCase:
    """Its tables are in kV, MW, ohms and siemens. Signs are a load's, but for a generator's targets."""

    def __init__(self, path: Path, grid: Any, facts: CimFacts, remarks: CaseRemarks) -> None:
        self.path, self.grid, self.facts, self.remarks = path, grid, facts, remarks
        self.buses: dict[Id, Bus] = {}
        self.numbers: dict[str, int] = {}  # by the file's id of a node, the bus that closed switches make it a part of
        self.last_number = 0
        self._tables: dict[str, list[Cells]] = {}

    def rows(self, table: str, **options: bool) -> list[Cells]:
        """A table's rows, in the order of their ids, so that numbers do not depend on pypowsybl's order."""
        if table not in self._tables:
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of columns that are not used
                frame = getattr(self.grid, f"get_{table}")(all_attributes=True, **options)
            self._tables[table] = frame.sort_index().reset_index().to_dict("records")
        return self._tables[table]

    def extension(self, name: str, column: str) -> dict[str, Any]:
        return dict(self.grid.get_extensions(name)[column])

    def error(self, row: Cells, cause: str) -> InputError:
        return InputError(f"{self.path}: {label(row)}: {cause}")

    def numbers_of(self, row: Cells, *columns: str) -> list[float]:
        for column in columns:
            if not isfinite(row[column]):
                raise self.error(row, f"has no value for its {column.removesuffix('_at_current_tap')}")
        return [row[column] for column in columns]

    def bus(self, row: Cells, side: str = "") -> Bus | None:
        """The bus at this end of an element, if it is connected there."""
        is_out = self.facts.values["Equipment.inService"].get(row["id"]) == "false"
        return self.bus_beside(row, side) if row[f"connected{side}"] and not is_out else None

    def bus_beside(self, row: Cells, side: str = "") -> Bus | None:
        """The bus that this end is connected to, or would be."""
        return self.node(row[f"bus_breaker_bus{side}_id"]) or self.node(row[f"bus{side}_id"])

    def node(self, node_id: str) -> Bus | None:
        return self.buses[self.numbers[node_id]] if node_id in self.numbers else None

    def add(self, bus: Bus) -> Bus:
        self.buses[bus.id] = bus
        return bus

    def change(self, bus: Bus, **fields: Any) -> None:
        self.add(replace(self.buses[bus.id], **fields))


def own_id(row: Cells) -> str:
    """UCTE pads the parts of an id with blanks."""
    return " ".join(row["id"].split())


def name_of(row: Cells) -> str:
    return text(row, "name") or text(row, "elementName") or text(row, "geographicalName")


def label(row: Cells) -> str:
    """For messages."""
    return name_of(row) or own_id(row)


def text(row: Cells, column: str) -> str:
    return value.strip() if isinstance(value := row.get(column), str) else ""


def given(row: Cells, column: str, default: float = nan) -> float:
    """A number that may be missing. Some are properties, and so texts."""
    value = row.get(column)
    number = nan if value in (None, "") else float(value)
    return default if isnan(number) else number


def target_kv(row: Cells) -> float:
    """What a control holds, at the bus that it names or else at its own. Zero if it has no target."""
    return given(row, "regulation_value", given(row, "local_target_v", 0.0))


def power_range(row: Cells, low: str, high: str) -> Range:
    ends = given(row, low, -inf), given(row, high, inf)
    return Range(*(end / BASE_MVA if abs(end) < _UNLIMITED else copysign(inf, end) for end in ends)).times(1.0)


def phasor(kv: float, degrees: float, base_kv: float) -> complex:
    """A saved voltage in per unit, or zero if there is none."""
    return rect(kv / base_kv, radians(degrees)) if isfinite(kv + degrees) and kv > 0 else 0j
