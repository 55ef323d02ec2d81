"""A PSS/E .raw or .rawx file as a network."""

from collections.abc import Callable, Iterable
from pathlib import Path

from opfstudy.errors import InputError
from opfstudy.grid.network import Network
from opfstudy.grid.self_loops import without_self_loops
from opfstudy.grid.service import turned_off
from opfstudy.readers.psse.branches import read_lines, read_switches
from opfstudy.readers.psse.buses import read_buses
from opfstudy.readers.psse.case import SWING_BUS, RawCase
from opfstudy.readers.psse.left_out import name_what_is_left_out
from opfstudy.readers.psse.machines import read_machines
from opfstudy.readers.psse.rawx import read_rawx
from opfstudy.readers.psse.sections import read_sections
from opfstudy.readers.psse.transformers import read_transformers

_ONLY_CHANGES = "IC is 1, so the file holds only changes to another case; let PSS/E save the whole case"


def read_psse(path: Path, extensions: Iterable[Callable[[Network, RawCase], Network]]) -> Network:
    """Read a .raw or a .rawx file. Each extension adds the data of one feature."""
    file = read_rawx(path) if path.suffix.lower() == ".rawx" else read_sections(path)
    if file.header.integer("IC", 0) == 0:
        return _network(RawCase(file), extensions)
    if not any(bus.integer("IDE", 1) == SWING_BUS for bus in file.records("bus")):
        raise file.header.line.error(_ONLY_CHANGES)
    try:
        network = _network(RawCase(file), extensions)
    except InputError as error:
        raise file.header.line.error(f"{_ONLY_CHANGES}. By itself it has a fault: {error}") from None
    return network.warned("IC is 1, which marks changes to another case. The file is read as a whole case by itself.")


def _network(case: RawCase, extensions: Iterable[Callable[[Network, RawCase], Network]]) -> Network:
    name_what_is_left_out(case)
    buses, detached_load = read_buses(case)
    units, off = read_machines(case)
    lines = (*read_lines(case), *read_switches(case))
    transformers, star_points = read_transformers(case)
    network = Network(
        case.base,
        buses=(*buses, *star_points),
        generators=tuple(units),
        branches=(*lines, *transformers),
        detached_load=detached_load,
    )
    network = turned_off(without_self_loops(network), off)
    for extended in extensions:
        network = extended(network, case)
    return case.with_remarks(network)
