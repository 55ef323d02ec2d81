"""Runs as bytes: what a worker sends back, what is kept for resuming, and what a long sweep holds in memory.

The bytes are a zip file of JSON, and of each table's CSV text, so that the workers do the formatting.
"""

import io
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from opfstudy.report.records import Row, Run
from opfstudy.report.table import csv_text

LEADING = {
    "generators": ("run", "period", "id", "bus", "p_mw", "q_mvar", "cost", "emission"),
    "buses": ("run", "period", "bus", "vm_pu", "va_deg", "price"),
    "branches": ("run", "period", "id", "from_bus", "to_bus"),
}
WRITTEN = (*LEADING, "system", "stations", "reserves", "obstacles", "emission_limits", "areas", "history", "trials")
TABLES = (*WRITTEN, "exports")


class Shelves(NamedTuple):
    runs: list[Run]
    front: list[Run]
    exact: list[Run]


class Packed(Sequence[Row]):
    """Rows that are unpacked each time they are read."""

    def __init__(self, data: bytes, member: str, columns: list[str], count: int) -> None:
        self._data, self._member, self.columns, self._count = data, member, columns, count

    def _read(self, suffix: str) -> bytes:
        return ZipFile(io.BytesIO(self._data)).read(f"{self._member}.{suffix}")

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Row]:
        return (dict(zip(self.columns, cells, strict=True)) for cells in json.loads(self._read("json")))

    def __getitem__(self, index: Any) -> Any:
        return list(self)[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    @property
    def lines(self) -> bytes:
        """As CSV without a header, with the run's label in front."""
        return self._read("csv")


def pack(shelves: Shelves) -> bytes:
    index: list[dict[str, Any]] = []
    with ZipFile(data := io.BytesIO(), "w", ZIP_DEFLATED, compresslevel=1) as file:
        for shelf, run in ((shelf, run) for shelf, runs in shelves._asdict().items() for run in runs):
            tables = {}
            for name, rows in ((name, rows) for name in TABLES if (rows := getattr(run, name))):
                columns = list(dict.fromkeys([*LEADING.get(name, ())[1:], *(key for row in rows for key in row)]))
                cells = [list(map(row.get, columns)) for row in rows]
                file.writestr(f"{len(index)}/{name}.json", json.dumps(cells))
                if name in WRITTEN:
                    file.writestr(f"{len(index)}/{name}.csv", csv_text(None, ([run.label, *each] for each in cells)))
                tables[name] = columns, len(rows)
            plain = {field.name: getattr(run, field.name) for field in fields(run) if field.name not in TABLES}
            index.append({"shelf": shelf, "run": plain, "tables": tables})
        file.writestr("index.json", json.dumps(index))
    return data.getvalue()


def unpack(data: bytes) -> Shelves:
    shelves = Shelves([], [], [])
    for n, entry in enumerate(json.loads(ZipFile(io.BytesIO(data)).read("index.json"))):
        tables: Mapping[str, Any] = {
            name: Packed(data, f"{n}/{name}", *shape) for name, shape in entry["tables"].items()
        }
        getattr(shelves, entry["shelf"]).append(Run(**entry["run"], **tables))
    return shelves


def opened(run: Run) -> Run:
    """The run with plain lists."""
    tables: dict[str, Any] = {name: list(getattr(run, name)) for name in TABLES}
    return replace(run, **tables)


def table_csv(name: str, runs: list[Run]) -> bytes:
    """One table of all runs. Packed rows that have just these columns are already written."""
    tables = [(run, rows) for run in runs if (rows := getattr(run, name))]
    keys = (key for _, rows in tables for key in (rows.columns if isinstance(rows, Packed) else rows[0]))
    header = list(dict.fromkeys(["run", *LEADING.get(name, ()), *keys]))
    chunks = [csv_text(header, []).encode()]
    for run, rows in tables:
        if isinstance(rows, Packed) and rows.columns == header[1:]:
            chunks.append(rows.lines)
        else:
            chunks.append(csv_text(None, ([run.label, *map(row.get, header[1:])] for row in rows)).encode())
    return b"".join(chunks)
