"""Loads from series. An area's or the system's load is shared among its buses as their own loads are."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from opfstudy.case.series import LOADS, Series
from opfstudy.errors import enumerated
from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Indices, Phasors
from opfstudy.grid.network import Network
from opfstudy.schema.by_period import SeriesColumn, as_label, row_at
from opfstudy.schema.regions import Region
from opfstudy.schema.selectors import BusSelector, require_unshared

NEGLIGIBLE = 1e-9  # per unit
_NARROWEST_FIRST = ("bus", "area", "system")


class _Target(NamedTuple):
    column: SeriesColumn
    sets: str
    buses: Indices


def with_loads_of(all_series: list[Series], network: Network) -> Network:
    """The network with the loads that the series set.

    The total of an area or the system includes the buses that a narrower column has set. Scale factors apply last.
    """
    targets = _targets(all_series, network)
    if not targets:
        return network
    replaced = {
        i for each in targets if each.sets == "load_mw" for i in each.buses.tolist() if network.buses[i].schedule
    }
    if replaced:
        numbers = enumerated(network.buses[i].id for i in sorted(replaced))
        network = network.noted(f"A series replaces the case's own load by period at bus {numbers}.")
    nominal = np.array([bus.load or np.mean(bus.schedule or 0) for bus in network.buses], dtype=complex)
    active, reactive = network.demand.real.copy(), network.demand.imag.copy()
    was_set = _distribute([each for each in targets if each.sets == "load_mw"], active, nominal.real, network.base_mva)
    at_power_factor = was_set & (nominal.real != 0)
    reactive[:, at_power_factor] = active[:, at_power_factor] * (
        nominal.imag[at_power_factor] / nominal.real[at_power_factor]
    )
    _distribute([each for each in targets if each.sets == "load_mvar"], reactive, nominal.imag, network.base_mva)
    demand = active + 1j * reactive
    for column, _, buses in (each for each in targets if each.sets == "scale"):
        column.refuse(column.values < 0, "is below zero")
        demand[:, buses] *= column.values[:, None]
    return _with_demand(network, demand, follows_system=any(each.column.of == "system" for each in targets))


def _targets(all_series: list[Series], network: Network) -> list[_Target]:
    targets, seen = [], dict[object, SeriesColumn]()
    for series in (each for each in all_series if each.row.sets in LOADS):
        for column in series.columns(network):
            column = column._replace(of=column.of or "bus")
            buses = _buses(column, network)
            column.require_first(seen.setdefault((series.row.sets, column.of, tuple(buses)), column))
            targets.append(_Target(column, series.row.sets, np.array(buses, dtype=np.intp)))
    return sorted(targets, key=lambda each: (_NARROWEST_FIRST.index(each.column.of or "bus"), len(each.buses)))


def _buses(column: SeriesColumn, network: Network) -> list[int]:
    with column.matching():
        if column.of == "bus":
            row = row_at(column.place, BusSelector, bus=as_label(column.name))
            (i,) = row.find(network)
            require_unshared(network.buses[i], row, "bus")
            return [i]
        members = row_at(column.place, Region, area=column.name).members(network) if column.of == "area" else None
    return [i for i, bus in enumerate(network.buses) if members is None or bus.id in members]


def _distribute(targets: list[_Target], loads: Array, nominal: Array, base_mva: float) -> NDArray[np.bool_]:
    """Share each total among its buses, into `loads` by period and bus. Returns which buses it has set."""
    is_set = np.zeros(len(nominal), dtype=bool)
    for column, _, buses in targets:
        unset = buses[~is_set[buses]]
        remainder = column.values / base_mva - loads[:, buses[is_set[buses]]].sum(axis=1)
        total = nominal[unset].sum()
        if len(unset) < len(buses) and total > 0:
            column.refuse(remainder < -NEGLIGIBLE, "is less than its buses with series of their own take")
        if abs(total) > NEGLIGIBLE:
            loads[:, unset] = remainder[:, None] * nominal[unset] / total
        elif len(buses) == 1 and len(unset) == 1:
            loads[:, unset[0]] = remainder
        else:
            cause = "cannot be shared, since its buses without a series of their own have no such load in sum"
            column.refuse(abs(remainder) > NEGLIGIBLE, f"{cause}; give the load by bus")
        is_set[unset] = True
    return is_set


def _with_demand(network: Network, demand: Phasors, follows_system: bool) -> Network:
    """The network with this demand. To save memory, a bus that follows the system's profile gets no schedule."""
    nominal = np.array([bus.load for bus in network.buses])
    profile = np.array(network.profile)
    if follows_system:
        profile = _factors(demand.real, nominal.real) + 1j * _factors(demand.imag, nominal.imag)
    buses = []
    for i, bus in enumerate(network.buses):
        follows = np.allclose(
            demand[:, i], bus.load.real * profile.real + 1j * bus.load.imag * profile.imag, rtol=1e-13, atol=0
        )
        buses.append(replace(bus, schedule=() if follows else tuple(demand[:, i].tolist())))
    return replace(network, buses=tuple(buses), profile=tuple(profile.tolist()))


def _factors(loads: Array, nominal: Array) -> Array:
    """The scale factors by period of the bus with the largest load."""
    i = abs(nominal).argmax()
    return loads[:, i] / nominal[i] if nominal[i] else np.ones(len(loads))
