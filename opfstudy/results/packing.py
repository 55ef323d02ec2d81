"""Runs as bytes: what a worker sends back, and what is kept for resuming.

The bytes are a zip file with three members: all arrays one after the other, each table's other cells as compressed
JSON, and the rest as JSON. Those cells stay compressed until they are read, since a large screen has millions of texts.
"""

import io
import json
import sys
import zlib
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from opfstudy.results.columns import Column, Columns, RowSpan
from opfstudy.results.records import SUMMARY_FIELDS, Run

ALIGNMENT = 8  # bytes
BUFFER_SIZE = 1 << 20  # bytes


class RunGroups(NamedTuple):
    runs: list[Run]
    front: list[Run]
    exact: list[Run]


def pack(groups: RunGroups) -> bytes:
    data, cells, index = io.BytesIO(), io.BytesIO(), []
    with ZipFile(data, "w") as file:
        with io.BufferedWriter(file.open("arrays", "w", force_zip64=True), BUFFER_SIZE) as member:
            arrays, shared = _ArrayWriter(member), dict[int, int]()
            for group, runs in groups._asdict().items():
                for run in runs:
                    plain = {name: getattr(run, name) for name in (*SUMMARY_FIELDS, "details", "role", "is_announced")}
                    tables = {name: _span_or_entry(table, shared, arrays, cells) for name, table in run.tables.items()}
                    index.append({"group": group, "run": plain, "tables": tables})
        file.writestr("cells", cells.getvalue())
        file.writestr("index.json", json.dumps(index), ZIP_DEFLATED, compresslevel=1)
    return data.getvalue()


class _ArrayWriter:
    def __init__(self, member: Any) -> None:
        self._member, self._offset = member, 0

    def write(self, column: Column | None) -> Any:
        """Write an array, and return its shape, type and offset. Anything else is returned as it is, for the JSON."""
        if not isinstance(column, np.ndarray):
            return column
        entry = {"array": (column.shape, column.dtype.str, self._offset)}
        self._offset += self._member.write(column.tobytes() + bytes(-column.nbytes % ALIGNMENT))
        return entry


def _span_or_entry(table: Columns, shared: dict[int, int], arrays: _ArrayWriter, cells: io.BytesIO) -> dict[str, Any]:
    """A table that runs share is written with the first of its spans, and gets a number."""
    if not isinstance(span := table.cells, RowSpan):
        return _index_entry(table, arrays, cells)
    entry = {} if id(span.shared) in shared else _index_entry(span.shared, arrays, cells)
    return entry | {"span": (shared.setdefault(id(span.shared), len(shared)), span.start, span.stop)}


def _index_entry(table: Columns, arrays: _ArrayWriter, cells: io.BytesIO) -> dict[str, Any]:
    columns = {name: arrays.write(column) for name, column in table.cells.items()}
    return {
        "periods": table.periods,
        "elements": table.elements,
        "names": list(columns),
        "bytes": cells.write(zlib.compress(json.dumps(columns).encode(), 1)),
        "at_limit": arrays.write(table.at_limit),
    }


def unpack(data: bytes) -> RunGroups:
    file, groups = ZipFile(io.BytesIO(data)), RunGroups([], [], [])
    arrays, cells = file.read("arrays"), io.BytesIO(file.read("cells"))
    shared: list[Columns] = []
    for entry in json.loads(file.read("index.json")):
        tables = {}
        for name, table in entry["tables"].items():
            if "names" in table:
                packed = _PackedCells(table["names"], cells.read(table["bytes"]), arrays)
                tables[name] = Columns(table["periods"], table["elements"], packed, _column(table["at_limit"], arrays))
            if "span" in table:
                number, start, stop = table["span"]
                shared += [tables[name]] if "names" in table else []
                tables[name] = RowSpan(shared[number], start, stop).as_table()
        run = Run(**entry["run"])
        if "binding" in run.details:  # thousands of outages name the same limits
            run.details["binding"] = list(map(sys.intern, run.details["binding"]))
        getattr(groups, entry["group"]).append(run.with_tables(tables))
    return groups


class _PackedCells(Mapping[str, Column]):
    def __init__(self, names: list[str], compressed: bytes, arrays: bytes) -> None:
        self._names, self._compressed, self._arrays = tuple(map(sys.intern, names)), compressed, arrays

    def __getitem__(self, name: str) -> Column:
        return _column(_decompressed(self._compressed)[name], self._arrays)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


@lru_cache(maxsize=16)
def _decompressed(compressed: bytes) -> dict[str, Any]:
    return json.loads(zlib.decompress(compressed))


def _column(entry: Any, arrays: bytes) -> Any:
    if not isinstance(entry, dict):
        return entry
    shape, dtype, offset = entry["array"]
    return np.ndarray(shape, dtype, arrays, offset)
