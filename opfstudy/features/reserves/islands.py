"""A unit in an island with no load cannot deliver its reserve."""

from dataclasses import replace

import numpy as np

from opfstudy.features.reserves.data import Reserves
from opfstudy.grid.network import Network


def stranded_units(network: Network) -> set[int]:
    regional = (each for each in Reserves.of(network).limits if each.unit is None)
    if not (holders := {g for reserve in regional for g in reserve.holders(network)}):
        return set()
    has_load = network.demand.real.max(axis=0) > 0
    has_load[network.unit_buses[network.unit_table.ends("p")[0] < 0]] = True
    is_served = np.isin(network.supply_of, network.supply_of[has_load])
    return {g for g in holders if not is_served[network.unit_buses[g]]}


def without_stranded_units(network: Network) -> Network:
    """They stay in service, and hold no reserve."""
    if not (stranded := stranded_units(network)):
        return network
    units = (replace(unit, holds_reserve=False) if g in stranded else unit for g, unit in enumerate(network.generators))
    return replace(network, generators=tuple(units))
