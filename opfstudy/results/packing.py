"""Runs as bytes: what a worker sends back, and what is kept for resuming.

The bytes are a zip file with two members: the columns one after the other, and the rest as JSON. A long list of cells
is compressed JSON, and stays so until it is read, since a large screen has millions of texts.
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
SHORT_LIST = 4  # cells


class RunGroups(NamedTuple):
    runs: list[Run]
    front: list[Run]
    exact: list[Run]


def pack(groups: RunGroups) -> bytes:
    data, index = io.BytesIO(), []
    with ZipFile(data, "w") as file:
        with io.BufferedWriter(file.open("columns", "w", force_zip64=True), BUFFER_SIZE) as member:
            writer = _TableWriter(member)
            for group, runs in groups._asdict().items():
                for run in runs:
                    plain = {name: getattr(run, name) for name in (*SUMMARY_FIELDS, "details", "role", "is_announced")}
                    tables = {name: writer.table(table) for name, table in run.tables.items()}
                    index.append({"group": group, "run": plain, "tables": tables})
        file.writestr("index.json", json.dumps(index), ZIP_DEFLATED, compresslevel=1)
    return data.getvalue()


class _TableWriter:
    """Each method writes its part, and returns that part's entry for the index."""

    def __init__(self, member: Any) -> None:
        self._member, self._offset = member, 0
        self._shared: dict[int, int] = {}

    def table(self, table: Columns) -> dict[str, Any]:
        """A table that runs share is written with the first of its spans, and gets a number."""
        if not isinstance(span := table.cells, RowSpan):
            cells = {name: self._column(column) for name, column in table.cells.items()}
            return {"shape": (table.periods, table.elements), "cells": cells, "at_limit": self._column(table.at_limit)}
        entry = {} if id(span.shared) in self._shared else self.table(span.shared)
        return entry | {"span": (self._shared.setdefault(id(span.shared), len(self._shared)), span.start, span.stop)}

    def _column(self, column: Column | None) -> Any:
        if isinstance(column, np.ndarray):
            return {"array": (column.shape, column.dtype.str, self._written(column.tobytes()))}
        if column is None or len(column) <= SHORT_LIST:
            return column
        data = zlib.compress(json.dumps(column).encode(), 1)
        return {"list": (self._written(data), len(data))}

    def _written(self, data: bytes) -> int:
        offset = self._offset
        self._offset += self._member.write(data + bytes(-len(data) % ALIGNMENT))
        return offset


def unpack(data: bytes) -> RunGroups:
    file, groups = ZipFile(io.BytesIO(data)), RunGroups([], [], [])
    columns, shared = file.read("columns"), list[Columns]()
    for entry in json.loads(file.read("index.json")):
        tables = {}
        for name, table in entry["tables"].items():
            if "cells" in table:
                periods, elements = table["shape"]
                cells = _PackedCells(table["cells"], columns)
                tables[name] = Columns(periods, elements, cells, _column(table["at_limit"], columns))
            if "span" in table:
                number, start, stop = table["span"]
                shared += [tables[name]] if "cells" in table else []
                tables[name] = RowSpan(shared[number], start, stop).as_table()
        run = Run(**entry["run"])
        if "binding" in run.details:  # thousands of outages name the same limits
            run.details["binding"] = list(map(sys.intern, run.details["binding"]))
        getattr(groups, entry["group"]).append(run.with_tables(tables))
    return groups


class _PackedCells(Mapping[str, Column]):
    def __init__(self, entries: dict[str, Any], columns: bytes) -> None:
        self._entries, self._columns = entries, columns

    def __getitem__(self, name: str) -> Column:
        return _column(self._entries[name], self._columns)

    def __contains__(self, name: object) -> bool:
        return name in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)


def _column(entry: Any, columns: bytes) -> Any:
    if not isinstance(entry, dict):
        return entry
    if "list" in entry:
        offset, size = entry["list"]
        return _decompressed(columns[offset : offset + size])
    shape, dtype, offset = entry["array"]
    return np.ndarray(shape, dtype, columns, offset)


@lru_cache(maxsize=64)
def _decompressed(compressed: bytes) -> list[Any]:
    return json.loads(zlib.decompress(compressed))
