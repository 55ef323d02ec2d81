"""Runs as bytes: what a worker sends back, and what is kept for resuming.

The bytes are a zip file with two members: all arrays one after the other, and the rest as JSON.
"""

import io
import json
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from opfstudy.report.columns import Column, Columns
from opfstudy.report.records import SUMMARY_FIELDS, Run

ALIGNMENT = 8  # bytes


class RunGroups(NamedTuple):
    runs: list[Run]
    front: list[Run]
    exact: list[Run]


def pack(groups: RunGroups) -> bytes:
    data, index = io.BytesIO(), []
    with ZipFile(data, "w") as file:
        with file.open("arrays", "w", force_zip64=True) as member:
            arrays = _ArrayWriter(member)
            for group, runs in groups._asdict().items():
                for run in runs:
                    plain = {name: getattr(run, name) for name in (*SUMMARY_FIELDS, "details")}
                    tables = {name: _described(table, arrays) for name, table in run.tables.items()}
                    index.append({"group": group, "run": plain, "tables": tables})
        file.writestr("index.json", json.dumps(index), ZIP_DEFLATED, compresslevel=1)
    return data.getvalue()


class _ArrayWriter:
    def __init__(self, member: Any) -> None:
        self._member, self._offset = member, 0

    def placed(self, column: Column | None) -> Any:
        """An array is written, and its place is returned. Anything else is left for the JSON."""
        if not isinstance(column, np.ndarray):
            return column
        place = {"offset": self._offset, "dtype": column.dtype.str, "shape": column.shape}
        padding = -column.nbytes % ALIGNMENT
        self._member.write(column.tobytes() + bytes(padding))
        self._offset += column.nbytes + padding
        return place


def _described(table: Columns, arrays: _ArrayWriter) -> dict[str, Any]:
    return {
        "periods": table.periods,
        "elements": table.elements,
        "cells": {name: arrays.placed(column) for name, column in table.cells.items()},
        "at_limit": arrays.placed(table.at_limit),
    }


def unpack(data: bytes) -> RunGroups:
    file, groups = ZipFile(io.BytesIO(data)), RunGroups([], [], [])
    arrays = file.read("arrays")

    def column(entry: Any) -> Any:
        return np.ndarray(buffer=arrays, **entry) if isinstance(entry, dict) else entry

    for entry in json.loads(file.read("index.json")):
        tables = {}
        for name, table in entry["tables"].items():
            cells = {key: column(each) for key, each in table["cells"].items()}
            tables[name] = Columns(table["periods"], table["elements"], cells, column(table["at_limit"]))
        getattr(groups, entry["group"]).append(Run(**entry["run"]).with_tables(tables))
    return groups
