"""Units that are turned on and off. One that is off keeps its data, until the study has had its say."""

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
    """Where the units stand in the order of their numbers, they still do."""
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
    """With these, or all, gone for good, and with them what the features hold of them."""
    kept = tuple(unit for unit in network.spare_units if ids is not None and unit.id not in ids)
    return network if kept == network.spare_units else network.cut_to(spare_units=kept)
