"""The profiles of a SimBench net: tables in `net.profiles`, whose columns the elements name under `profile`.

A profile multiplies an element's own `p_mw`. A load has a second one for its `q_mvar`.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import copy, deepcopy
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from opfstudy.errors import InputError, enumerated
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Id, Indices
from opfstudy.grid.network import Network
from opfstudy.readers.pandapower.cells import cell, in_service, label
from opfstudy.readers.pandapower.units import SIGNS
from opfstudy.readers.series.time_columns import timing_of_stamps
from opfstudy.readers.series.timing import HOUR, Periods, Timing

_TABLES = {
    "load": ("load",),
    "gen": ("powerplants", "renewables"),
    "sgen": ("powerplants", "renewables"),
    "storage": ("storage",),
}
Outputs = dict[Id, tuple[float, ...]]


def with_profiles(
    network: Network, net: Any, source: str, choose: Callable[[Timing], Periods] | None
) -> tuple[Network, Outputs]:
    """The network with its loads and fixed injections by period, and the outputs of the units that have a profile."""
    if not (tables := _tables(net)):
        return network, {}
    if choose is None:
        return network.warned("The net's profiles are not used; 'horizon' chooses periods of them."), {}
    timing = _timing(tables, source)
    periods = choose(timing)
    rows = np.array(timing.rows)[timing.positions_at(periods.times, periods.step or HOUR)]
    network = replace(
        network,
        profile=(1 + 1j,) * periods.length,
        times=periods.times,
        period_hours=(periods.step or HOUR) / HOUR,
        horizon=periods.stretch,
    )
    return _Profiles(tables, rows).applied(network, net)


def at_times(net: Any, times: tuple[datetime, ...], hours: float) -> Iterator[Any]:
    """For each time, a copy of the net with the powers that its profiles give. Those become one row of ones."""
    tables = _tables(net)
    timing = _timing(tables, "the net")
    for n in np.array(timing.rows)[timing.positions_at(times, hours * HOUR)].tolist():
        own = copy(net)
        ones = {
            name: table.iloc[[n]].assign(**dict.fromkeys(table.columns.drop("time"), 1.0))
            for name, table in tables.items()
        }
        own["profiles"] = net["profiles"] | ones
        own, profiles = deepcopy(own), _Profiles(tables, np.array([n]))
        for kind in _TABLES:
            for row in (row for row in in_service(net, kind).itertuples() if label(row, "profile")):
                if SIGNS[kind] < 0 and cell(row, "controllable", False):
                    continue
                suffixes = {"p_mw": "_pload", "q_mvar": "_qload"} if kind == "load" else {"p_mw": ""}
                for column, suffix in suffixes.items():
                    own[kind].at[row.Index, column] *= profiles.factors(kind, row, suffix)[0]
        yield own


def has_profiles(net: Any) -> bool:
    return bool(_tables(net))


def _tables(net: Any) -> dict[str, Any]:
    profiles = net.get("profiles") if isinstance(net.get("profiles"), dict) else {}
    return {
        name: each for name, each in profiles.items() if isinstance(each, pd.DataFrame) and "time" in each and len(each)
    }


def _timing(tables: dict[str, Any], source: str) -> Timing:
    """The times of the profiles. SimBench's are German local times, with daylight saving."""
    first, *others = ([str(time) for time in table.time] for table in tables.values())
    if any(times != first for times in others):
        raise ValueError("the tables of its profiles differ in their times")
    read = partial(timing_of_stamps, f"{source}, profiles", range(1, len(first) + 1), first)
    timing = read()
    if not timing.times:
        raise ValueError("the column 'time' of its profiles holds no dates")
    if len(set(first)) < len(first):
        with suppress(InputError):
            return read(zone=ZoneInfo("Europe/Berlin"))
    return timing


class _Profiles:
    def __init__(self, tables: dict[str, Any], rows: Indices) -> None:
        self._tables, self._rows = tables, rows

    def factors(self, kind: str, row: Any, suffix: str = "") -> Array:
        name = label(row, "profile") + suffix
        for table in (self._tables[each] for each in _TABLES[kind] if each in self._tables):
            if name in table and np.isfinite(factors := table[name].to_numpy(dtype=float)[self._rows]).all():
                return factors
        raise ValueError(f"{kind} {row.Index} has the profile '{name}', which is missing or has gaps")

    def applied(self, network: Network, net: Any) -> tuple[Network, Outputs]:
        loads, injections = np.zeros((2, len(network.buses), network.periods), dtype=complex)  # what the profiles add
        outputs: Outputs = {}
        dispatchable = []
        for kind in _TABLES:
            for row in (row for row in in_service(net, kind).itertuples() if label(row, "profile")):
                name, scale = f"{kind} {row.Index}", cell(row, "scaling", 1.0) / network.base_mva
                if name in network.unit_position and SIGNS[kind] < 0:
                    dispatchable.append(name)
                elif name in network.unit_position:
                    outputs[name] = tuple((scale * row.p_mw * self.factors(kind, row)).tolist())
                elif kind == "load":
                    active, reactive = (self.factors(kind, row, suffix) - 1 for suffix in ("_pload", "_qload"))
                    loads[network.position[row.bus]] += scale * (row.p_mw * active + 1j * row.q_mvar * reactive)
                else:
                    injections[network.position[row.bus]] += (
                        SIGNS[kind] * scale * row.p_mw * (self.factors(kind, row) - 1)
                    )
        buses = []
        for bus, load, injection in zip(network.buses, loads, injections, strict=True):
            if load.any():
                bus = replace(bus, schedule=tuple((bus.load + load).tolist()))
            if injection.any():
                bus = replace(bus, injection_schedule=tuple((bus.injection + injection).tolist()))
            buses.append(bus)
        network = replace(network, buses=tuple(buses))
        if dispatchable:
            network = network.warned(f"Controllable, so their profiles are not used: {enumerated(dispatchable)}.")
        return network, outputs
