"""The series `p_max_pu`, `p_min_pu` and `p_set` of a PyPSA network's units, and the dispatch that it was saved with."""

from math import inf

import numpy as np

from opfstudy.features.availability.data import Availability, Available
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.readers.pypsa.capacities import capacities_of
from opfstudy.readers.pypsa.case import UNITS, PypsaCase
from opfstudy.readers.pypsa.components import varies
from opfstudy.readers.pypsa.units import outputs_of


def from_pypsa(network: Network, case: PypsaCase) -> Network:
    by_unit = {}
    for kind in UNITS:
        table = case[kind]
        capacities, outputs, is_extendable = capacities_of(table), outputs_of(table), table.flags("p_nom_extendable")
        has_maximum = table.has_series("p_max_pu") | table.has_series("p_set")
        has_size = (capacities.nominal < inf) & ((capacities.nominal > 0) | is_extendable)
        in_shares = table.has_series("p_max_pu") & has_size & np.isnan(outputs.held).all(axis=0)
        has_least, has_set_points = varies(outputs.least), varies(outputs.set_points)
        for n, unit in enumerate(case.ids[kind]):
            own = Available(
                shares=_values(capacities.most[:, n] / capacities.high_share[n]) if in_shares[n] else (),
                most=_values(outputs.most[:, n]) if has_maximum[n] and not in_shares[n] else (),
                least=_values(outputs.least[:, n]) if has_least[n] else (),
                set_points=_values(outputs.set_points[:, n]) if has_set_points[n] else (),
            )
            if own != Available():
                by_unit[unit] = own
    return network.replacing(Availability, Availability().with_only(by_unit))


def _values(column: Array) -> tuple[float, ...]:
    return tuple(column.tolist())
