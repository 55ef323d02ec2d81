"""What pypowsybl has made of a file, as a network."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from opfstudy.errors import InputError
from opfstudy.grid.network import Network
from opfstudy.grid.self_loops import without_self_loops
from opfstudy.grid.service import turned_off
from opfstudy.readers.powsybl.boundary import read_boundary
from opfstudy.readers.powsybl.branches import read_branches
from opfstudy.readers.powsybl.buses import add_buses, add_loads, add_shunts
from opfstudy.readers.powsybl.case import BASE_MVA, ConvertedCase, given, label
from opfstudy.readers.powsybl.controls import take_solved_positions
from opfstudy.readers.powsybl.ratings import OperationalLimits
from opfstudy.readers.powsybl.units import read_units, with_slacks

Extensions = Iterable[Callable[[Network, ConvertedCase], Network]]


def as_network(case: ConvertedCase, extensions: Extensions) -> Network:
    """Each extension adds the data of one feature."""
    take_solved_positions(case)
    add_buses(case)
    if not case.buses:
        raise InputError(f"{case.path}: has no buses")
    _name_what_is_left_out(case)
    add_loads(case)
    add_shunts(case)
    limits = OperationalLimits(case)
    branches = list(read_branches(case, limits))
    units, off = read_units(case)
    boundary_lines, exchanges = read_boundary(case, limits)
    network = Network(
        BASE_MVA,
        buses=tuple(sorted(case.buses.values(), key=lambda bus: not bus.numbers)),
        generators=(*units, *exchanges),
        branches=(*branches, *boundary_lines),
    )
    network = with_slacks(case, turned_off(without_self_loops(network), off))
    for extended in extensions:
        network = extended(network, case)
    return case.remarks.added_to(_with_an_area_for_each_bus(network))


def _name_what_is_left_out(case: ConvertedCase) -> None:
    for row in case.rows("grounds"):
        if row["connected"] and row["bus_id"]:
            case.remarks.warn("Left out, though it is connected, is the ground", label(row))
    for row in case.rows("batteries"):
        raise case.error(row, "a battery is not read from this format")
    for row in case.rows("voltage_angle_limits"):
        case.remarks.warn("Left out is the limit on a voltage angle,", row["id"])
    for row in case.rows("areas"):
        if given(row, "interchange_target", 0.0):
            case.remarks.note("The scheduled interchange is not held, for the control area", label(row))
    for row in case.rows("switches"):
        if not row["open"] and given(row, "currentLimit", 0.0):
            case.remarks.warn("A closed coupler joins its nodes into one, so its limit is not held:", label(row))


def _with_an_area_for_each_bus(network: Network) -> Network:
    """Areas are countries. Where only some buses have one, the others share an area."""
    if all(bus.area for bus in network.buses) or not any(bus.area for bus in network.buses):
        return network
    return replace(network, buses=tuple(replace(bus, area=bus.area or "other") for bus in network.buses))
