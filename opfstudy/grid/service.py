"""Putting units in and out of service. One that is out keeps its data as a spare, since a study may put it back."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from opfstudy.errors import enumerated
from opfstudy.grid.elements import Generator, Id
from opfstudy.grid.network import Network


def turned_off(network: Network, ids: Collection[Id]) -> Network:
    if not ids:
        return network
    on = tuple(unit for unit in network.generators if unit.id not in ids)
    off = tuple(unit for unit in network.generators if unit.id in ids)
    return replace(network, generators=on, spare_units=network.spare_units + off)


def turned_on(network: Network, ids: Collection[Id]) -> Network:
    """Put these spare units in service. Units that were in the order of their numbers stay so."""
    if not ids:
        return network
    network = _without_injections_of(network, ids)
    units = [*network.generators, *(unit for unit in network.spare_units if unit.id in ids)]
    numbers = [unit.id for unit in network.generators]
    if all(isinstance(unit.id, int) for unit in units) and numbers == sorted(numbers):
        units.sort(key=lambda unit: unit.id)
    spare = tuple(unit for unit in network.spare_units if unit.id not in ids)
    return replace(network, generators=tuple(units), spare_units=spare)


def _without_injections_of(network: Network, ids: Collection[Id]) -> Network:
    """What was a fixed injection becomes a unit."""
    if not (named := [unit for unit in network.spare_units if unit.is_injection and unit.id in ids]):
        return network
    buses = list(network.buses)
    for unit in named:
        bus, power = buses[network.position[unit.bus]], complex(unit.set_point, unit.set_q)
        schedule = tuple(each - power for each in bus.injection_schedule)
        buses[network.position[unit.bus]] = replace(bus, injection=bus.injection - power, injection_schedule=schedule)
    spare = tuple(replace(unit, is_injection=False) if unit.id in ids else unit for unit in network.spare_units)
    note = "Not controllable in the case, but named by the study, so it is a unit from 0 MW to its maximum or its p_mw"
    network = network.noted(f"{note}: {enumerated(unit.id for unit in named)}.")
    return replace(network, buses=tuple(buses), spare_units=spare)


def freed(network: Network, units: Iterable[Generator]) -> Network:
    """With those of these spare units turned on that are fixed injections so far."""
    return turned_on(network, {unit.id for unit in units if unit.is_injection})


def without_spare_units(network: Network, ids: Collection[Id] | None = None) -> Network:
    """Remove these spare units, or all, together with the features' data for them."""
    kept = tuple(unit for unit in network.spare_units if ids is not None and unit.id not in ids)
    return network if kept == network.spare_units else network.cut_to(spare_units=kept)
