"""The JSON of a .rawx file as its tables. Each has the names of its `fields`, and its rows as `data`."""

import json
import re
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from opfstudy.errors import InputError
from opfstudy.readers.text import read_text

MAX_BYTES = 100_000_000
MAX_DEPTH = 16  # the values of a row lie at a depth of 5

_ALL_BUT_BRACKETS = re.compile(r'(?:"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]++)++', re.DOTALL)
_NO_TEXT = re.compile(r"[\x00-\x08\x0a-\x1f\ud800-\udfff]")


class RawxTable(NamedTuple):
    columns: dict[str, int]  # by the name of each field, in small letters
    rows: list[list[str]]  # numbers as they are written, and nothing for null


def read_tables(path: Path) -> dict[str, RawxTable]:
    """The tables that have rows."""
    document = _parsed(path)
    if not isinstance(document, dict) or not isinstance(network := document.get("network"), dict):
        raise InputError(f"{path}: a .rawx file is a JSON object with its tables under 'network'")
    tables = {name: _table(f"{path}, table {name[:40]!r}", content) for name, content in network.items()}
    return {name: table for name, table in tables.items() if table.rows}


def _parsed(path: Path) -> Any:
    text = read_text(path, MAX_BYTES)
    brackets = np.frombuffer(_ALL_BUT_BRACKETS.sub("", text).encode(), dtype=np.uint8)
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    if steps.cumsum(dtype=np.int32).max(initial=0) > MAX_DEPTH:
        raise InputError(f"{path}: is nested more than {MAX_DEPTH} levels deep")
    try:
        return json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=partial(_object, path)
        )
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")  # its place stands before it
        raise InputError(f"{path}, line {error.lineno}, column {error.colno}: is not JSON: {cause}") from None


def _object(path: Path, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    pairs = [(key.lower(), value) for key, value in pairs]
    _require_distinct([key for key, _ in pairs], f"{path}: the key")
    return dict(pairs)


def _require_distinct(names: list[str], kind: str) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{kind} {name[:40]!r} is given twice")


def _table(place: str, content: Any) -> RawxTable:
    fields, data = (content.get("fields"), content.get("data")) if isinstance(content, dict) else (None, None)
    if not (isinstance(fields, list) and isinstance(data, list) and all(isinstance(each, str) for each in fields)):
        raise InputError(f"{place}: needs 'fields', a list of names, and 'data', a list of rows")
    names = [name.strip().lower() for name in fields]
    _require_distinct(names, f"{place}: the field")
    rows = [data] if data and not isinstance(data[0], list) else data  # a single row may stand by itself
    for number, row in enumerate(rows, start=1):
        if not isinstance(row, list) or len(row) > len(names):
            raise InputError(f"{place}, row {number}: should be a list of at most {len(names)} values, as in 'fields'")
        for n, value in enumerate(row):
            if value is not None and (not isinstance(value, str) or _NO_TEXT.search(value)):
                raise InputError(f"{place}, row {number}: {names[n][:40]!r} should be a number, a plain text or null")
            row[n] = (value or "").strip()
    return RawxTable({name: n for n, name in enumerate(names)}, [row for row in rows if row])
