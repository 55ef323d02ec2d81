"""The profiles of the units of a SimBench net."""

from dataclasses import replace

from opfstudy.features.availability.data import Availability, Available
from opfstudy.grid.elements import Id
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.readers.pandapower.sources import Source


def from_pandapower(network: Network, source: Source) -> Network:
    """A controllable unit may be curtailed below its profile. Any other follows it."""
    units = list(network.generators)
    by_unit: dict[Id, Available] = {}
    for g, unit in enumerate(units):
        if not (outputs := source.outputs.get(unit.id)):
            continue
        if unit.p.low == unit.p.high:
            units[g] = replace(unit, p=Range(min(outputs), max(outputs)))
            by_unit[unit.id] = Available(most=outputs, least=outputs)
        else:
            by_unit[unit.id] = Available(most=outputs)
    return replace(network, generators=tuple(units)).with_feature(Availability(by_unit)) if by_unit else network
