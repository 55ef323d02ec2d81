"""The nominal sizes of components, and the shares of them that may be used."""

from math import inf
from typing import NamedTuple

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.readers.pypsa.case import BASE_MVA
from opfstudy.readers.pypsa.components import LIMIT, Components

NOMINAL = {
    "generators": "p_nom",
    "storage_units": "p_nom",
    "stores": "e_nom",
    "links": "p_nom",
    "lines": "s_nom",
    "transformers": "s_nom",
}


class Capacities(NamedTuple):
    """Of the power of a unit or a link, the rating of a branch, or the energy of a store."""

    nominal: Array  # in per unit
    least: Array  # shares of that, by period and member
    most: Array
    high_share: Array  # the share that is the element's own upper limit

    @property
    def low_share(self) -> Array:
        return np.asarray(self.least.min(axis=0))

    def of(self, shares: Array) -> Array:
        """No share of an infinite size is nothing."""
        return np.asarray(np.where(shares == 0, 0.0, self.nominal) * shares)


def capacities_of(table: Components) -> Capacities:
    """A unit with a series keeps its nominal power as its maximum, so that the series is its availability."""
    name = NOMINAL[table.kind]
    lower, upper = f"{name[0]}_min_pu", f"{name[0]}_max_pu"
    nominal, most = table.numbers(name, 0.0, LIMIT) / BASE_MVA, table.by_period(upper, 1.0)
    least = -most if name == "s_nom" else table.by_period(lower, -1.0 if table.kind == "storage_units" else 0.0)
    crossed = f"{upper} is below zero" if name == "s_nom" else f"{lower} is above {upper}"
    table.refuse((least > most).any(axis=0) & ~table.flags("committable") | (least > most).all(axis=0), crossed)
    is_forced = (least > 0).any(axis=0) | (most < 0).any(axis=0) | table.flags(f"{name}_extendable")
    table.refuse((nominal == inf) & is_forced, f"needs a finite {name}")
    high_share = most.max(axis=0)
    if table.kind in ("generators", "storage_units"):
        high_share = np.where(table.has_series(upper), np.maximum(high_share, 1.0), high_share)
    return Capacities(nominal, least, most, high_share)
