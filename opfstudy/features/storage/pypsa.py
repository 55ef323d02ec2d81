"""The energy of a PyPSA network's storage units and stores."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf, nan

import numpy as np

from opfstudy.features.storage.data import Storage, Store
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.readers.pypsa.capacities import capacities_of
from opfstudy.readers.pypsa.case import BASE_MVA, PypsaCase
from opfstudy.readers.pypsa.components import AMOUNT, SHARE, Components, varies

_ATTRIBUTES = {
    "storage_units": ("cyclic_state_of_charge", "state_of_charge_initial", "state_of_charge_set"),
    "stores": ("e_cyclic", "e_initial", "e_set"),
}


def from_pypsa(network: Network, case: PypsaCase) -> Network:
    by_unit: dict[Id, Store] = {}
    for kind, (cyclic, *_) in _ATTRIBUTES.items():
        table = case[kind]
        by_unit.update(zip(case.ids[kind], _stores(table, network.period_hours), strict=True))
        if (first := table.snapshots.start) and (found := ~table.flags(cyclic)).any():
            cause = f"Unless 'from_results' gives another, it begins period {first + 1} with the file's initial energy"
            network = network.warned(f"{cause}: {table.listed(found)}.")
    if not by_unit:
        return network
    note = "No store charges and discharges at once. PyPSA allows that, and is cheaper where wasting energy pays."
    return (network.noted(note) if case["storage_units"] else network).with_feature(Storage(by_unit))


def _stores(table: Components, hours: float) -> Iterator[Store]:
    """One that is not cyclic may end empty, and loses nothing of its initial energy in the first snapshot."""
    cyclic, initial, held = _ATTRIBUTES[table.kind]
    is_cyclic, initials = table.flags(cyclic), table.numbers(initial, 0.0, AMOUNT) / BASE_MVA
    (low, high), levels = _energies(table), table.by_period(held, nan, AMOUNT) / BASE_MVA
    is_held, has_limits = ~np.isnan(levels), varies(low) | varies(high)
    floor = np.where(is_held, levels, np.where(has_limits, low, -inf))
    ceiling = np.where(is_held, levels, np.where(has_limits, high, inf))
    charging, discharging = _efficiencies(table)
    losses, inflows = table.steady("standing_loss", 0.0, SHARE), table.by_period("inflow", 0.0, AMOUNT) / BASE_MVA
    has_inflows = varies(inflows)
    for n in range(len(table)):
        has_levels = has_limits[n] or is_held[:, n].any()
        store = Store(
            Range(float(low[:, n].min()), float(high[:, n].max())),
            charge_efficiency=float(charging[n]),
            discharge_efficiency=float(discharging[n]),
            standing_loss=float(losses[n]),
            inflow=tuple(inflows[: None if has_inflows[n] else 1, n].tolist()),
            levels=tuple(map(Range, floor[:, n].tolist(), ceiling[:, n].tolist())) if has_levels else (),
        )
        start = Range.point(float(initials[n]) / store.retained(hours))
        yield store if is_cyclic[n] else replace(store, start=start, final=FREE)


def _energies(table: Components) -> tuple[Array, Array]:
    """The least and the most, by period and member."""
    capacities = capacities_of(table)
    table.refuse(capacities.nominal == inf, "an infinite size is not modelled for a store; give it a large one")
    if table.kind == "stores":
        table.refuse(capacities.low_share < 0, "an e_min_pu below zero is not modelled")
        return capacities.of(capacities.least), capacities.of(capacities.most)
    nothing = np.zeros_like(capacities.most)
    return nothing, nothing + capacities.nominal * table.numbers("max_hours", 1.0, AMOUNT)


def _efficiencies(table: Components) -> tuple[Array, Array]:
    """A reservoir that cannot pump often has a charging efficiency of zero."""
    charging, discharging = (table.steady(f"efficiency_{way}", 1.0, SHARE) for way in ("store", "dispatch"))
    charging = np.where((charging == 0) & (capacities_of(table).low_share >= 0), 1.0, charging)
    table.refuse(np.minimum(charging, discharging) < 1e-6, "its efficiencies should be above zero")
    return charging, discharging
