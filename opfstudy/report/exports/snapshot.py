"""One period of a solution, with every control fixed where it stands."""

from dataclasses import replace
from typing import NamedTuple

from opfstudy.grid.curves import Array, Piecewise
from opfstudy.grid.elements import Id
from opfstudy.grid.network import Network
from opfstudy.grid.powerflow import slack_units
from opfstudy.grid.quantities import pieces_in_use
from opfstudy.grid.solution import Point


class Snapshot(NamedTuple):
    """Each branch is left with a susceptance that is the same at both ends, and buses take what else it had."""

    network: Network
    vm: Array
    va: Array
    numbers: dict[Id, int]  # the user's, and new ones for inner nodes
    slack: set[int]  # positions of units
    reactive: Array  # and their outputs; the active ones are their set points


def snapshot(network: Network, point: Point, t: int, only_lines: bool) -> Snapshot:
    """With `only_lines`, a transformer keeps no susceptance at all."""
    shunts = [
        bus.shunt + 1j * b * (not bus.injecting) for bus, b in zip(network.buses, point.susceptance[t], strict=True)
    ]
    branches = []
    for k, branch in enumerate(network.branches):
        ratio, shift, (near, far) = float(point.ratio[t, k]), float(point.shift[t, k]), branch.charging
        f, to = network.from_buses[k], network.to_buses[k]
        line = ratio == 1 and not shift and network.buses[f].base_kv == network.buses[to].base_kv
        kept = 1j * near.imag * ((line or not only_lines) and near == far)
        shunts[f] += (near - kept) / ratio**2
        shunts[to] += far - kept
        branches.append(replace(branch, ratio=ratio, shift=shift, charging=(kept, kept)))
    loads = (network.demand + point.added_load)[t]
    buses = (
        replace(bus, load=complex(load), shunt=complex(shunt), injection=bus.injection + 1j * float(b) * bus.injecting)
        for bus, load, shunt, b in zip(network.buses, loads, shunts, point.susceptance[t], strict=True)
    )
    units = []
    for g, unit in enumerate(network.generators):
        piece = pieces_in_use(network, point, g)[t]
        cost = unit.cost if isinstance(unit.cost, Piecewise) else piece.cost
        units.append(
            replace(unit, set_point=float(point.p[t, g]), cost=cost, p=piece.p if unit.zones or unit.fuels else unit.p)
        )
    inner = (bus.id for bus in network.buses if not bus.numbers)
    first = 1 + max((number for bus in network.buses for number in bus.numbers), default=0)
    numbers = {bus.id: bus.numbers[0] for bus in network.buses if bus.numbers} | {
        name: first + n for n, name in enumerate(inner)
    }
    fixed = replace(network, buses=tuple(buses), generators=tuple(units), branches=tuple(branches), profile=())
    return Snapshot(fixed, point.vm[t], point.va[t], numbers, set(slack_units(network).tolist()), point.q[t])
