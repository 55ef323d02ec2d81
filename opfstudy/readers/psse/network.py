"""A PSS/E .raw file as a network."""

from collections.abc import Callable, Iterable
from pathlib import Path

from opfstudy.grid.network import Network
from opfstudy.grid.service import turned_off
from opfstudy.readers.psse.branches import read_lines, read_switches
from opfstudy.readers.psse.buses import read_buses
from opfstudy.readers.psse.case import Case
from opfstudy.readers.psse.left_out import name_what_is_left_out
from opfstudy.readers.psse.machines import read_machines
from opfstudy.readers.psse.sections import read_sections
from opfstudy.readers.psse.transformers import read_transformers


def read_psse(path: Path, extensions: Iterable[Callable[[Network, Case], Network]]) -> Network:
    """Each extension adds the data of one feature."""
    case = Case(read_sections(path))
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
    network = turned_off(network, off)
    for extended in extensions:
        network = extended(network, case)
    return case.with_remarks(network)
