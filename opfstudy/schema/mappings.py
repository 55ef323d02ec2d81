"""Python's own values as the data that a study file would give."""

import os
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from datetime import date
from math import isnan
from numbers import Number
from typing import Any

import numpy as np

from opfstudy.readers.tables.frames import InMemoryTable
from opfstudy.schema.document import MOST_LEVELS, Items, Keys, Place, Real
from opfstudy.schema.section import kinds_of_rows

_MATRICES = ("loss_formula", "b")
_OTHER_TABLES = (
    "file",
    "rows",
    "sweep",
    "points",
    "against",
    *_MATRICES,
)  # the keys that name a table and hold no rows


def is_net(value: Any) -> bool:
    return _is_instance(value, "pandapower", "pandapowerNet")


def _is_instance(value: Any, module: str, kind: str) -> bool:
    """`isinstance` without importing the module, which is slow. Whoever has such an object has imported it."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], kind))


class PythonValues:
    """Copies the values of one study. A table or a net becomes a name, and its place holds the thing itself."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def convert(self, value: Any, place: Place, key: str = "", level: int = 0) -> tuple[Any, Place]:
        """The value as study data, with its place. `key` is the last key of the path to it."""
        if level > MOST_LEVELS:
            raise Place(place.file).error(f"nests deeper than {MOST_LEVELS} levels, or holds itself")
        if is_net(value):
            if key != "case":
                raise place.error("a pandapower net belongs under the key 'case'")
            return self._named("pandapower net"), replace(place, held=deepcopy(value))
        takes_table = _is_table(value) and (key in _OTHER_TABLES or bool(kinds_of_rows(key)))
        if takes_table:
            frame = _as_frame(value, key)
            return self._named("DataFrame"), replace(place, held=InMemoryTable.of(frame, str(place), key in _MATRICES))
        if _is_table(value):
            value = _as_list(value, place)
        return self._plain(value, place, key, level), place

    def _named(self, kind: str) -> str:
        self._counts[kind] += 1
        return f"{kind} {self._counts[kind]}"

    def _plain(self, value: Any, place: Place, key: str, level: int) -> Any:
        if isinstance(value, np.datetime64):
            return str(value.astype("datetime64[s]"))
        if isinstance(value, np.generic | np.ndarray):
            value = value.tolist()
        if isinstance(value, Mapping):
            return self._keys(value, place, level)
        if isinstance(value, Sequence) and not isinstance(value, str | bytes):
            items = Items()
            for n, item in enumerate(value):
                own, items.places[n] = self.convert(item, place.below(n, 0), key, level + 1)
                items.append(own)
            return items
        return _scalar(value, place)

    def _keys(self, mapping: Mapping[Any, Any], place: Place, level: int) -> Keys:
        keys = Keys(place)
        for written, value in mapping.items():
            key = str(written)
            here = place.below(key, 0)
            if key in keys:
                raise here.error("is written twice, as a number and as text")
            keys[key], keys.places[key] = self.convert(value, here, key.rpartition(".")[2], level + 1)
        return keys


def _is_table(value: Any) -> bool:
    return any(_is_instance(value, "pandas", kind) for kind in ("DataFrame", "Series", "Index"))


def _as_frame(table: Any, key: str) -> Any:
    """A DataFrame from a DataFrame, Series or Index. A nameless column of a time series gets a header."""
    if table.ndim > 1:
        return table
    return table.to_frame(name="value") if table.name is None and key == "file" else table.to_frame()


def _as_list(table: Any, place: Place) -> list[Any]:
    if table.ndim > 1:
        raise place.error("does not take a DataFrame")
    if _is_instance(getattr(table, "index", None), "pandas", "DatetimeIndex"):
        raise place.error("takes values in order, and would drop this Series' times; use 'series', or `.tolist()`")
    return table.tolist()


def _scalar(value: Any, place: Place) -> Any:
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, date):
        return str(value)
    if not isinstance(value, Number) or isinstance(value, complex):
        raise place.error(f"a value of the type {type(value).__name__} cannot stand in a study")
    number = float(value)  # type: ignore[arg-type]
    if isnan(number):
        raise place.error("is NaN; give it a value, or remove it")
    return Real(repr(number))
