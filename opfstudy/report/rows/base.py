"""What all rows share."""

from collections.abc import Sequence
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.grid.network import Network
from opfstudy.report.records import Row

NONE = np.nan  # an empty cell
_REACTIVE = {
    *("q_mvar", "q_min_mvar", "q_max_mvar", "load_mvar", "q_from_mvar", "q_to_mvar", "q_injected_mvar"),
    *("reactive_price", "vm_pu", "vm_min_pu", "vm_max_pu", "s_mva", "losses_mvar", "losses_mva", "power_factor"),
}
_ABSENT = {"ac": set(), "dc": _REACTIVE, "balance": {*_REACTIVE, "va_deg"}}
"""The columns that a formulation leaves empty."""


def period_rows(network: Network, names: Sequence[Row], columns: dict[str, ArrayLike]) -> list[Row]:
    """A row for each period and element."""
    shape, absent = (network.periods, len(names)), _ABSENT[network.formulation]
    cells = [_cells(NONE if name in absent else column, shape) for name, column in columns.items()]
    labels = ({"period": period, **name} for period in range(1, network.periods + 1) for name in names)
    rows = zip(labels, zip(*cells, strict=True), strict=True)
    return [label | dict(zip(columns, values, strict=True)) for label, values in rows]


def _cells(column: ArrayLike, shape: tuple[int, int]) -> list[Any]:
    """Numbers that are not finite become empty cells, and zero loses its sign."""
    values = np.broadcast_to(column, shape).ravel()
    if values.dtype == bool:
        return values.tolist()
    return [value if isfinite(value) else None for value in (values + 0.0).tolist()]
