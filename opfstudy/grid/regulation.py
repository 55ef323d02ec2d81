"""Which bus each unit and converter holds, and at what voltage, in a power flow at the case's own set points."""

from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Generator, Indices, Mask
from opfstudy.grid.feature import Converter
from opfstudy.grid.network import Network
from opfstudy.grid.remote_groups import RemoteGroups

GONE = -1  # in place of the position of a bus that is out of service


def has_remote_control(network: Network) -> bool:
    if network.formulation != "ac":
        return False
    by_units = network.unit_table.column("holds_remote_bus", bool).any()
    return bool(by_units) or any(each.control.regulated_bus is not None for each in network.converters)


class Regulation:
    """The regulators are the converters and then the units, and where they disagree, the last one counts.

    All at one bus have one target. If they cannot reach it, they hold their own bus instead.
    """

    def __init__(self, network: Network) -> None:
        self._network, self._converters, units = network, network.converters, network.unit_table
        controls = [each.control for each in self._converters]
        at = np.array([network.position[each.bus] for each in self._converters], dtype=np.intp)
        self._buses = np.append(at, network.unit_buses)
        self._set_voltages = np.append([each.set_voltage for each in controls], units.column("given_voltage"))
        self._shares = np.append([each.q_share for each in controls], units.column("q_share"))
        regulates = units.column("regulating", bool).copy()
        regulates[network.slack_units] = True
        self._is_on = np.column_stack([*(each.is_on for each in self._converters), regulates & ~network.off])
        self._is_on &= self._set_voltages > 0  # None is NaN there
        self._stated = self._stated_targets()
        is_live, wanted = self._is_on.any(axis=0), np.arange(len(network.buses))
        wanted[self._buses[is_live]] = self._stated[is_live]
        self._is_overruled = is_live & (self._stated != wanted[self._buses])
        self._counts = is_live & ~self._is_overruled
        self.targets = self._within_reach(wanted)
        """By bus, the bus that its reactive power holds."""
        self._is_cut_off = self._counts & (self._stated != self.targets[self._buses])

    def _stated_targets(self) -> Indices:
        network, stated = self._network, self._buses.copy()
        remote = {n: each.control.regulated_bus for n, each in enumerate(self._converters)}
        for g in np.flatnonzero(network.unit_table.column("holds_remote_bus", bool)).tolist():
            remote[len(self._converters) + g] = network.generators[g].regulated_bus
        for n, bus in remote.items():
            if bus is not None:
                stated[n] = network.position.get(bus, GONE)
        return stated

    def _within_reach(self, wanted: Indices) -> Indices:
        """Reactive power moves no voltage beyond a bus that is held, so a path to the target must avoid those."""
        own = np.arange(len(wanted))
        targets = np.where(wanted == GONE, own, wanted)
        while (remote := np.flatnonzero(targets != own)).size:
            is_held = np.zeros(len(own), dtype=bool)
            is_held[targets[self._buses[self._counts]]] = True
            is_held[targets[self._network.unit_buses[self._network.slack_units]]] = True
            if (reaches := _are_joined(self._network, remote, targets[remote], is_held)).all():
                break
            is_blocked = ~reaches & ~is_held[remote]  # these go first, which may free the buses of the others
            given_up = remote[is_blocked if is_blocked.any() else ~reaches]
            targets[given_up] = given_up
        return targets

    @cached_property
    def remote(self) -> RemoteGroups | None:
        """A bus has the largest share of its regulators."""
        shares = np.zeros(len(self.targets))
        np.maximum.at(shares, self._buses[self._counts], self._shares[self._counts])
        slacks = self._network.unit_buses[self._network.slack_units]
        shares[slacks] = np.where(shares[slacks] > 0, shares[slacks], 1.0)
        own = np.arange(len(shares))
        is_member = (shares > 0) & np.isin(self.targets, self.targets[self.targets != own])
        return RemoteGroups(own, self.targets, shares).only(is_member)

    def is_as_in(self, intact: "Regulation") -> bool:
        """Whether an outage has left the same buses to hold the same targets, with the same shares and voltages."""
        places = self._network.bus_table.places_in(intact._network.bus_table)
        return self._summary(places) == intact._summary(np.arange(len(intact.targets)))

    def _summary(self, places: Indices) -> tuple[object, ...]:
        cut_off = places[self._buses[self._is_cut_off]].tolist()
        if not self.remote:
            return (cut_off,)
        voltages = self.voltages(np.zeros((len(self._is_on), len(places))))[:, self.remote.targets]
        return cut_off, self.remote.listed(places), voltages.tolist()

    def voltages(self, vm: Array) -> Array:
        """These voltages, by period and bus, with each target at its set point. A slack with none holds 1 pu."""
        vm, held = vm.copy(), self.targets[self._buses]
        vm[:, self.targets[self._network.unit_buses[self._network.slack_units]]] = 1.0
        for counts in (self._is_cut_off, self._counts & ~self._is_cut_off):
            rows, regulators = np.nonzero(self._is_on & counts)
            vm[rows, held[regulators]] = self._set_voltages[regulators]
        return vm

    @property
    def cut_off(self) -> list[Converter | Generator]:
        """Those that cannot reach their targets."""
        return self._elements(self._is_cut_off)

    def missing_remote_targets(self, vm: Array, tolerance: float) -> list[Converter | Generator]:
        """Those whose remote bus is off its set voltage in some period."""
        held = self.targets[self._buses]
        is_missed = (self._is_on & (abs(vm - self.voltages(vm))[:, held] > tolerance)).any(axis=0)
        return self._elements(self._counts & is_missed & (held != self._buses))

    @property
    def overruled(self) -> list[Converter | Generator]:
        """Those that serve the target of another at their bus, in place of their own."""
        return self._elements(self._is_overruled)

    @property
    def conflicts(self) -> dict[int, float]:
        """The buses that are given different set voltages, each with the one that counts."""
        by_target: dict[int, list[float]] = {}
        for n in np.flatnonzero(self._counts & ~self._is_cut_off).tolist():
            by_target.setdefault(int(self._stated[n]), []).append(float(self._set_voltages[n]))
        return {i: given[-1] for i, given in by_target.items() if max(given) - min(given) > 1e-6}

    def _elements(self, is_chosen: Mask) -> list[Converter | Generator]:
        elements: list[Converter | Generator] = [*self._converters, *self._network.generators]
        return [elements[n] for n in np.flatnonzero(is_chosen).tolist()]


def _are_joined(network: Network, buses: Indices, targets: Indices, is_held: Mask) -> Mask:
    """By pair, whether a path from the bus to its target has no other bus that is held."""
    ends, size = np.array([network.from_buses, network.to_buses]), len(is_held)
    if network.branch_schedule.absences:
        ends = ends[:, ~network.branch_schedule.absent.all(axis=0)]
    is_free = ~is_held[ends].any(axis=0)
    graph = coo_array((np.ones(is_free.sum()), tuple(ends[:, is_free])), (size, size))
    region = connected_components(graph, directed=False)[1].astype(np.intp)
    borders = ends[:, ~is_free]
    return ~is_held[buses] & np.isin(region[buses] * size + targets, region[borders] * size + borders[::-1])
