"""One period of a solution, with every control fixed where it stands."""

from collections.abc import Container, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.grid.curves import Array, Piecewise, Smooth
from opfstudy.grid.elements import Branch, Generator, Id, Phasors
from opfstudy.grid.flows import added_load, delivered, series_impedances
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.ranges import Range
from opfstudy.grid.running import running
from opfstudy.grid.totals import segments_in_use


class Snapshot(NamedTuple):
    """One period's network at its solved set points.

    Each branch keeps only a charging susceptance that is the same at both ends. Its other shunts move to its buses.
    """

    network: Network
    vm: Array
    va: Array
    numbers: dict[Id, int]  # the user's, and new ones for inner nodes
    slack: set[int]  # positions of units
    reactive: Array  # and their outputs; the active ones are their set points
    off: set[int]  # positions of the units that are turned off or absent
    with_own_range: set[int]  # of those whose range changes by period
    with_own_price: set[int]

    @property
    def is_ac(self) -> bool:
        return self.network.formulation == "ac"


def snapshot(network: Network, point: Point, t: int, only_lines: bool, unchanged: Container[Id] = ()) -> Snapshot:
    """The snapshot of period `t`.

    With `only_lines`, a transformer keeps no charging at all. The branches in `unchanged` keep all their shunts.
    """
    branches, moved = _branches(network, point, t, only_lines, unchanged)
    loads, buses = (network.demand + added_load(network, point))[t], []
    dc_line_injections = np.broadcast_to(delivered(network, point), point.vm.shape)[t]
    for i, bus in enumerate(network.buses):
        controlled = 1j * float(point.susceptance[t, i])
        generated = (bus.injection_schedule[t] if bus.injection_schedule else bus.injection) + complex(
            dc_line_injections[i]
        )
        bus = replace(bus, injection=generated, injection_schedule=(), schedule=())
        bus = replace(bus, load=complex(loads[i]), shunt=bus.shunt + complex(moved[i]))
        if bus.injecting:
            buses.append(replace(bus, injection=bus.injection + controlled))
        else:
            buses.append(replace(bus, shunt=bus.shunt + controlled))
    units = tuple(_units(network, point, t))
    fixed = replace(network, buses=tuple(buses), generators=units, branches=tuple(branches), features=(), profile=())
    off = set(np.flatnonzero(running(network, point)[t] == 0).tolist())
    return Snapshot(
        network=fixed,
        vm=point.vm[t],
        va=point.va[t],
        numbers=_numbers(network),
        slack=_slack_units(fixed, off)
        if network.committable or network.absences
        else set(network.slack_units.tolist()),
        reactive=point.q[t],
        off=off,
        with_own_range=set(network.unit_schedule.with_own_range),
        with_own_price=set(network.added_prices),
    )


def _slack_units(network: Network, off: set[int]) -> set[int]:
    """The slack of each island, chosen among the units that are on."""
    on = [g for g in range(len(network.generators)) if g not in off]
    committed = replace(network, generators=tuple(network.generators[g] for g in on))
    return {on[g] for g in committed.slack_units.tolist()} if on else {0}


def _branches(
    network: Network, point: Point, t: int, only_lines: bool, unchanged: Container[Id]
) -> tuple[list[Branch], Phasors]:
    """The branches, and by bus the admittance to ground that they could not keep."""
    branches, moved = [], np.zeros(len(network.buses), dtype=complex)
    impedances = np.broadcast_to(series_impedances(network, point), point.ratio.shape)[t].tolist()
    for k, branch in enumerate(network.branches):
        if impedances[k] != branch.impedance:
            branch = replace(branch, impedance=impedances[k])
        ratio, shift, (at_from, at_to) = float(point.ratio[t, k]), float(point.shift[t, k]), branch.charging
        if branch.id in unchanged:
            branches.append(replace(branch, ratio=ratio, shift=shift))
            continue
        f, to = network.from_buses[k], network.to_buses[k]
        is_line = ratio == 1 and not shift and network.buses[f].base_kv == network.buses[to].base_kv
        kept = 1j * at_from.imag if (is_line or not only_lines) and at_from == at_to else 0j
        moved[f] += (at_from - kept) / ratio**2
        moved[to] += at_to - kept
        branches.append(replace(branch, ratio=ratio, shift=shift, charging=(kept, kept)))
    return branches, moved


def _units(network: Network, point: Point, t: int) -> Iterator[Generator]:
    """The units with their period's output, range and price. One with zones or fuels keeps only its segment."""
    operations = ZonesAndFuels.of(network).at(network)
    for g, unit in enumerate(network.generators):
        segment = network.unit_curves[g].segments[segments_in_use(network, point, g)[t]]
        if g in operations and (operations[g].zones or operations[g].fuels):
            unit = replace(unit, p=segment.p)
        cost = unit.cost if isinstance(unit.cost, Piecewise) else segment.cost
        if g in network.added_prices and isinstance(cost, Smooth):
            constant, linear, *higher = cost.coefficients
            cost = replace(cost, coefficients=(constant, linear + float(network.added_prices[g][t]), *higher))
        if network.absent[t, g]:
            yield replace(unit, set_point=0.0, cost=cost, held_voltage=None)
            continue
        low, high = np.sort(network.ranges_when_on[:, t, g].clip(*unit.p)).tolist()
        yield replace(unit, p=Range(low, high), set_point=float(point.p[t, g]), cost=cost)


def _numbers(network: Network) -> dict[Id, int]:
    numbers = {bus.id: bus.numbers[0] for bus in network.buses if bus.numbers}
    inner = (bus.id for bus in network.buses if not bus.numbers)
    first = 1 + max((number for bus in network.buses for number in bus.numbers), default=0)
    return numbers | {name: first + n for n, name in enumerate(inner)}
