"""What a power flow assumes about its slack units and voltage set points, where the data does not say."""

from collections.abc import Iterator

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.grid.network import Network
from opfstudy.grid.regulation import Regulation
from opfstudy.methods.security.set_points import as_saved


def assumed_slacks(network: Network) -> Iterator[str]:
    saved = as_saved(network)
    units, islands = saved.generators, saved.island_of[saved.unit_buses]
    for g in saved.slack_units.tolist():
        in_island = [unit for h, unit in enumerate(units) if islands[h] == islands[g]]
        if not any(unit.slack for unit in in_island):
            yield from _chosen_slack(saved, g, has_choice=len(in_island) > 1)
        at_its_bus = (unit for unit in in_island if unit.bus == units[g].bus)
        if saved.formulation == "ac" and not any(unit.given_voltage for unit in at_its_bus):
            yield f"The slack, {units[g]}, has a set voltage of 0 or none, so it holds 1 pu. Give it 'set_point.vm_pu'."
    if absent := [units[g] for g in saved.absences if units[g].slack]:
        yield f"While the slack is absent, the widest unit that is left takes its place: {enumerated(absent)}."
    if saved.formulation == "ac":
        yield from _conflicting_voltages(saved)


def _chosen_slack(network: Network, g: int, has_choice: bool) -> Iterator[str]:
    is_its_island = network.island_of == network.island_of[network.unit_buses[g]]
    swing = [network.buses[i] for i in np.flatnonzero(is_its_island) if network.buses[i].reference is not None]
    if swing:
        buses = enumerated(bus.id for bus in swing)
        yield f"Swing bus {buses} has no unit in service, so {network.generators[g]} is the slack in its place."
    elif has_choice:
        yield f"No slack is named, so {network.generators[g]} is that of its island. Mark a bus as 'reference'."


def _conflicting_voltages(network: Network) -> Iterator[str]:
    regulation = Regulation(network)
    if conflicts := [f"{network.buses[i].id} at {voltage:g} pu" for i, voltage in regulation.conflicts.items()]:
        yield f"Units at one bus are set to different voltages, and the last one's counts: bus {enumerated(conflicts)}."
    if overruled := regulation.overruled:
        yield f"All at one bus hold the same bus, so these follow the last unit at theirs: {enumerated(overruled)}."
