"""What all rows share."""

from collections.abc import Sequence
from math import isfinite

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
    """A row for each period and element. Numbers that are not finite become empty cells."""
    shape, absent = (network.periods, len(names)), _ABSENT[network.formulation]
    columns = {name: NONE if name in absent else column for name, column in columns.items()}
    values = np.stack([np.broadcast_to(column, shape) for column in columns.values()], axis=-1).tolist()
    return [
        {
            "period": period,
            **name,
            **{k: v + 0.0 if isfinite(v) else None for k, v in zip(columns, cells, strict=True)},
        }
        for period, elements in enumerate(values, start=1)
        for name, cells in zip(names, elements, strict=True)
    ]
