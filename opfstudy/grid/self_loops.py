"""Branches that join a bus to itself, which MATPOWER and PSS/E take."""

from cmath import rect
from dataclasses import replace

from opfstudy.errors import enumerated
from opfstudy.grid.network import Network


def without_self_loops(network: Network) -> Network:
    """Each becomes the shunt that it is: the sum of its four admittances."""
    loops = [branch for branch in network.branches if branch.from_bus == branch.to_bus]
    if not loops:
        return network
    buses = list(network.buses)
    for branch in loops:
        i, tap = network.position[branch.from_bus], rect(branch.ratio, branch.shift)
        shunt = abs(1 - 1 / tap) ** 2 / branch.impedance + branch.charging[0] / abs(tap) ** 2 + branch.charging[1]
        buses[i] = replace(buses[i], shunt=buses[i].shunt + shunt)
    others = tuple(branch for branch in network.branches if branch.from_bus != branch.to_bus)
    warning = f"A branch that joins a bus to itself counts as a shunt there: {enumerated(each.id for each in loops)}."
    return replace(network, buses=tuple(buses), branches=others).warned(warning)
