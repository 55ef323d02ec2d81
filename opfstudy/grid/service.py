"""Units that are turned on and off. One that is off keeps its data, until the study has had its say."""

from collections.abc import Collection
from dataclasses import replace

from opfstudy.grid.elements import Id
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
    units = [*network.generators, *(unit for unit in network.spare_units if unit.id in ids)]
    numbers = [unit.id for unit in network.generators]
    if all(isinstance(unit.id, int) for unit in units) and numbers == sorted(numbers):
        units.sort(key=lambda unit: unit.id)
    spare = tuple(unit for unit in network.spare_units if unit.id not in ids)
    return replace(network, generators=tuple(units), spare_units=spare)


def without_spare_units(network: Network, ids: Collection[Id] | None = None) -> Network:
    """With these, or all, gone for good, and with them what the features hold of them."""
    kept = tuple(unit for unit in network.spare_units if ids is not None and unit.id not in ids)
    return network if kept == network.spare_units else network.cut_to(spare_units=kept)
