"""What all tables of rows share."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from opfstudy.grid.check import BINDING
from opfstudy.grid.curves import Array
from opfstudy.grid.equipment import spelled_time
from opfstudy.grid.network import Network
from opfstudy.grid.residuals import outside
from opfstudy.results.columns import Column, Columns, Mask, Row

NONE = np.nan  # an empty cell
_REACTIVE = {
    *("q_mvar", "q_min_mvar", "q_max_mvar", "load_mvar", "q_from_mvar", "q_to_mvar", "q_injected_mvar"),
    *("reactive_price", "vm_pu", "vm_min_pu", "vm_max_pu", "s_mva", "losses_mvar", "losses_mva", "power_factor"),
}
_ABSENT = {"ac": set(), "dc": _REACTIVE, "balance": {*_REACTIVE, "va_deg"}}
"""The columns that a formulation leaves empty."""


def period_table(
    network: Network, labels: Sequence[Row] | Columns, values: Mapping[str, ArrayLike], at_limit: Mask | None = None
) -> Columns:
    absent = _ABSENT[network.formulation]
    present = {name: NONE if name in absent else column for name, column in values.items()}
    return Columns.of(network.periods, labels, present, at_limit)


def time_column(network: Network) -> dict[str, Column]:
    """When each period begins, if that is known."""
    return {"time": np.array(list(map(spelled_time, network.times)))[:, None]} if network.times else {}


def is_at_limit(values: Array, limits: Array) -> Mask:
    """Whether a value is at or past a limit. Where the two limits are equal, it counts only if it is past them."""
    low, high = limits
    return outside(values, limits) > np.where(low < high, -BINDING, BINDING)


def group_sums(values: Array, groups: Sequence[Sequence[int]]) -> Array:
    """Sums by period and group of elements. A sum with an empty cell in it is empty."""
    return np.array([values[:, list(members)].sum(axis=1) for members in groups]).T
