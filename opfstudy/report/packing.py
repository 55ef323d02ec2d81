"""Runs as bytes: what a worker sends back, what is kept for resuming, and what a long sweep holds in memory.

The bytes are a zip file of JSON, and of each table's CSV text, so that the workers do the formatting.
"""

import io
import json
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from opfstudy.report.records import SUMMARY_FIELDS, Row, Run
from opfstudy.report.table import csv_text

LEADING = {
    "generators": ("run", "period", "id", "bus", "p_mw", "q_mvar", "cost", "emission"),
    "buses": ("run", "period", "bus", "vm_pu", "va_deg", "price"),
    "branches": ("run", "period", "id", "from_bus", "to_bus"),
}
"""The tables that are always written, with the columns that they begin with."""


class RunGroups(NamedTuple):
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


def written_tables(runs: list[Run]) -> list[str]:
    """The names of the tables that these runs have as CSV files."""
    names = dict.fromkeys([*LEADING, *(name for run in runs for name in run.tables)])
    return [name for name in names if name != "exports"]


def pack(groups: RunGroups) -> bytes:
    data, index = io.BytesIO(), list[dict[str, Any]]()
    with ZipFile(data, "w", ZIP_DEFLATED, compresslevel=1) as file:
        for group, runs in groups._asdict().items():
            for run in runs:
                shapes = _write_tables(file, f"{len(index)}", run)
                plain = {name: getattr(run, name) for name in (*SUMMARY_FIELDS, "details")}
                index.append({"group": group, "run": plain, "tables": shapes})
        file.writestr("index.json", json.dumps(index))
    return data.getvalue()


def _write_tables(file: ZipFile, folder: str, run: Run) -> dict[str, tuple[list[str], int]]:
    """Returns each table's columns and its number of rows."""
    shapes, written = {}, written_tables([run])
    for name, rows in run.tables.items():
        columns = list(dict.fromkeys([*LEADING.get(name, ())[1:], *(key for row in rows for key in row)]))
        cells = [list(map(row.get, columns)) for row in rows]
        file.writestr(f"{folder}/{name}.json", json.dumps(cells))
        if name in written:
            file.writestr(f"{folder}/{name}.csv", csv_text(None, ([run.label, *each] for each in cells)))
        shapes[name] = columns, len(rows)
    return shapes


def unpack(data: bytes) -> RunGroups:
    groups = RunGroups([], [], [])
    for n, entry in enumerate(json.loads(ZipFile(io.BytesIO(data)).read("index.json"))):
        tables = {name: Packed(data, f"{n}/{name}", *shape) for name, shape in entry["tables"].items()}
        getattr(groups, entry["group"]).append(Run(**entry["run"]).with_tables(tables))
    return groups


def opened(run: Run) -> Run:
    """The run with plain lists."""
    return run.with_tables({name: list(rows) for name, rows in run.tables.items()})


def table_csv(name: str, runs: list[Run]) -> bytes:
    """One table of all runs. Packed rows that have just these columns are already written."""
    tables = [(run, run.tables[name]) for run in runs if name in run.tables]
    keys = (key for _, rows in tables for key in (rows.columns if isinstance(rows, Packed) else rows[0]))
    header = list(dict.fromkeys(["run", *LEADING.get(name, ()), *keys]))
    chunks = [csv_text(header, []).encode()]
    for run, rows in tables:
        if isinstance(rows, Packed) and rows.columns == header[1:]:
            chunks.append(rows.lines)
        else:
            chunks.append(csv_text(None, ([run.label, *map(row.get, header[1:])] for row in rows)).encode())
    return b"".join(chunks)
