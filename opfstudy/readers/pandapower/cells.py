"""Cells of pandapower's tables, whose columns may be missing or empty."""

import json
from math import isfinite
from typing import Any

import pandas as pd

from opfstudy.grid.ranges import Range


def cell(row: Any, column: str, default: Any) -> Any:
    value = getattr(row, column, None)
    return default if pd.isna(value) else value


def label(row: Any, column: str) -> str:
    """A name or a number as text. A column of whole numbers with gaps in it holds floats."""
    value = cell(row, column, "")
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()


def limits(name: str, row: Any, column: str, default: Range) -> Range:
    """The range in the columns `min_...` and `max_...`."""
    low, high = float(cell(row, f"min_{column}", default.low)), float(cell(row, f"max_{column}", default.high))
    if low > high:
        raise ValueError(f"{name}: min_{column} {low:g} is above max_{column} {high:g}")
    return Range(low, high)


def in_service(net: Any, kind: str) -> pd.DataFrame:
    """The elements that are in service, at a bus that is."""
    table = net[kind]
    live_buses = net.bus.index[net.bus.in_service.astype(bool)]
    return table[table.in_service.astype(bool) & table.bus.isin(live_buses)]


def coordinates(bus: Any) -> tuple[float, float] | None:
    """Those of its GeoJSON point. They only serve the map, so any that cannot be read are none."""
    try:
        x, y, *_ = map(float, json.loads(bus.geo)["coordinates"])
    except (AttributeError, TypeError, ValueError, KeyError):
        return None
    return (x, y) if isfinite(x + y) else None
