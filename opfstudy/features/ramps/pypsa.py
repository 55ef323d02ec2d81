"""The ramp limits of a PyPSA network's generators, which are shares of `p_nom` for each snapshot."""

from math import inf, isnan, nan

import numpy as np

from opfstudy.features.ramps.data import Ramp, Ramps
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.readers.pypsa.capacities import capacities_of
from opfstudy.readers.pypsa.case import PypsaCase
from opfstudy.readers.pypsa.components import AMOUNT, LIMIT


def from_pypsa(network: Network, case: PypsaCase) -> Network:
    table, by_unit = case["generators"], {}
    capacities = capacities_of(table)
    shares = np.array([table.steady(f"ramp_limit_{way}", nan, LIMIT) for way in ("down", "up")])
    down, up = np.where(shares < inf, capacities.of(np.where(shares < inf, shares, 0.0)), inf) / network.period_hours
    was_off = (table.numbers("up_time_before", 1.0, AMOUNT) == 0) | table.differs("down_time_before")
    was_on = ~(was_off & table.flags("committable"))
    initials = np.where(was_on, table.numbers("p_init", nan) / network.base_mva, 0.0).tolist()
    limits_stop = table.flags("committable") & table.differs("ramp_limit_shut_down", nan)
    for n, unit in enumerate(case.ids["generators"]):
        if (per_hour := Range(-float(down[n]), float(up[n]))) != FREE or limits_stop[n]:
            by_unit[unit] = Ramp(per_hour, initial=None if isnan(initials[n]) else initials[n])
    return network.replacing(Ramps, Ramps().with_only(by_unit))
