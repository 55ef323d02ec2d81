"""The committable generators of a PyPSA network, whose times count in snapshots."""

from math import inf, nan

import numpy as np

from opfstudy.features.commitment.data import Commitment
from opfstudy.features.commitment.rules import Rules, StartCost
from opfstudy.grid.network import Network
from opfstudy.readers.pypsa.capacities import capacities_of
from opfstudy.readers.pypsa.case import PypsaCase
from opfstudy.readers.pypsa.components import AMOUNT, Components


def from_pypsa(network: Network, case: PypsaCase) -> Network:
    table = case["generators"].only(case["generators"].flags("committable"))
    if not table:
        return network
    capacities, hours = capacities_of(table), network.period_hours
    table.refuse(table.differs("p_nom_mod"), "the commitment of modules is not modelled; make each a generator")
    table.refuse(table.differs("p_set", nan), "a p_set is not modelled for a committable generator")
    table.refuse(capacities.low_share < 0, "a p_min_pu below zero is not modelled for a committable generator")
    table.refuse(capacities.nominal == inf, "a committable generator needs a finite p_nom")
    min_up, min_down, down_before = (
        hours * table.numbers(name, 0.0, AMOUNT) for name in ("min_up_time", "min_down_time", "down_time_before")
    )
    up_before = hours * table.numbers("up_time_before", 1.0, AMOUNT)
    initial = np.where(down_before > 0, -down_before, np.where(up_before > 0, up_before, -inf))
    share = hours / case.snapshots.cost_hours  # PyPSA weighs every cost but these
    start, stop = (share * table.steady(name, 0.0, AMOUNT) for name in ("start_up_cost", "shut_down_cost"))
    shares = np.array([table.numbers(f"ramp_limit_{name}", nan, AMOUNT) for name in ("start_up", "shut_down")])
    startup, shutdown = np.where(np.isnan(shares), inf, shares * capacities.nominal)
    by_unit = {
        case.ids["generators"][case["generators"].position[name]]: Rules(
            is_committed=True,
            min_up_hours=float(min_up[n]),
            min_down_hours=float(min_down[n]),
            initial_hours=float(initial[n]),
            start_costs=(StartCost(0.0, float(start[n])),) if start[n] else (),
            stop_cost=float(stop[n]),
            startup_limit=float(startup[n]),
            shutdown_limit=float(shutdown[n]),
        )
        for n, name in enumerate(table.names)
    }
    return _with_warnings(network.with_feature(Commitment(by_unit)), table)


def _with_warnings(network: Network, table: Components) -> Network:
    """PyPSA's row for ramping up also holds as a unit stops, and that for ramping down as it starts."""
    up, down, start, stop = (
        np.nan_to_num(table.steady(f"ramp_limit_{name}", nan), nan=1.0)
        for name in ("up", "down", "start_up", "shut_down")
    )
    if (found := np.maximum(start - up, stop - down) > capacities_of(table).low_share + 1e-9).any():
        cause = "Its ramps let it start from and stop at its least output, which PyPSA's rows do not"
        network = network.warned(f"{cause}, so the cost may be lower here: {table.listed(found)}.")
    if first := table.snapshots.start:
        cause = f"the units begin period {first + 1} in the file's initial state"
        network = network.warned(f"Unless 'from_results' gives another, {cause}.")
    return network
