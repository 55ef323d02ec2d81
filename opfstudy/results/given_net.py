"""An export as a pandapower net, with what JSON cannot hold restored from the net that the study was given."""

from copy import deepcopy
from math import isclose
from typing import Any

import pandas as pd
from pandapower import from_json_string, to_json

from opfstudy.readers.pandapower.sources import quietly


def loaded(text: str, given: Any | None) -> Any:
    """The net in this JSON text. Cells that the export did not change get back their values from the `given` net.

    That restores what JSON alters, such as times, tuples and infinities.
    """
    with quietly():
        net = from_json_string(text)
        if given is None or not net.bus.index[: len(given.bus)].equals(given.bus.index):
            return net
        as_json = from_json_string(to_json(given))
    for key, table in given.items():
        if isinstance(table, pd.DataFrame) and not key.startswith(("_", "res_")):
            net[key] = _with_originals(net[key], as_json[key], table)
    return net


def _with_originals(exported: pd.DataFrame, as_json: pd.DataFrame, original: pd.DataFrame) -> pd.DataFrame:
    existing, added = exported.iloc[: len(original)], exported.iloc[len(original) :]
    if original.empty or existing.shape[0] != as_json.shape[0] or as_json.shape != original.shape:
        return exported
    table = deepcopy(original)
    for n, column in enumerate(as_json.columns):
        if not (_is_opaque(as_json[column]) or all(map(_are_alike, _cells(existing[column]), _cells(as_json[column])))):
            table.isetitem(n, existing[column].array)
    for column in exported.columns.difference(as_json.columns):
        table[column] = existing[column].array
    if added.empty:
        return table
    with_gaps = [name for name in table if table[name].dtype.kind in "bi" and added[name].isna().any()]
    table[with_gaps] = table[with_gaps].convert_dtypes()
    return pd.concat([table, added.astype(table.dtypes, errors="ignore")])


def _cells(column: pd.Series) -> list[Any]:
    return [None if is_missing else cell for cell, is_missing in zip(column.tolist(), column.isna(), strict=True)]


def _are_alike(one: Any, other: Any) -> bool:
    are_numbers = isinstance(one, int | float) and isinstance(other, int | float)
    return isclose(one, other, rel_tol=1e-15) if are_numbers else bool(one == other)


def _is_opaque(column: pd.Series) -> bool:
    """Whether a column holds more than numbers, truth values and texts. An export never changes such a column."""
    return column.dtype.kind in "Mm" or any(
        not isinstance(cell, str | bool | int | float | None) for cell in _cells(column)
    )
