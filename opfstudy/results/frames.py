"""Results as DataFrames."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from opfstudy.results.columns import Column, Columns, Row
from opfstudy.results.sheets import header_of


def summary_frame(summaries: list[Row], first_fields: Sequence[str]) -> pd.DataFrame:
    """A row for each run, with its fields in summary.json. A mapping gives columns such as `seconds.solve`."""
    frame = pd.json_normalize(summaries) if summaries else pd.DataFrame(columns=first_fields)
    return frame.rename(columns={"run": "own_label"}).rename(columns={"label": "run"})


def table_frame(name: str, tables: list[tuple[str, Columns]]) -> pd.DataFrame:
    """The rows of the file of this name, from each run's label and table."""
    header = header_of(name, [table for _, table in tables])
    columns = {"run": np.repeat([label for label, _ in tables], [len(table) for _, table in tables]).astype(object)}
    for key in header:
        by_run = [_cells(table, table.cells.get(key, [None] * table.elements)) for _, table in tables]
        columns[key] = _joined(by_run)
    frame = pd.DataFrame(columns).infer_objects()
    if "time" in frame and len(frame):
        has_offset = pd.Timestamp(frame["time"].dropna().iloc[0]).tzinfo is not None
        frame["time"] = pd.to_datetime(frame["time"], utc=has_offset, format="ISO8601")
    return frame


def _cells(table: Columns, column: Column) -> np.ndarray:
    if isinstance(column, list):
        cells = np.fromiter((np.nan if cell in (None, "") else cell for cell in column), dtype=object)
        return np.tile(cells, table.periods)
    return np.broadcast_to(column, (table.periods, table.elements)).ravel()


def _joined(arrays: list[np.ndarray]) -> np.ndarray:
    """Concatenate the arrays, as objects if their types differ. NumPy would turn numbers beside text into text."""
    if not arrays:
        return np.array([], dtype=object)
    are_alike = len({array.dtype.kind for array in arrays}) == 1
    return np.concatenate(arrays, dtype=None if are_alike else object)
