"""Outages, and points carried from a network to what is left of it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from opfstudy.errors import enumerated
from opfstudy.grid.elements import Branch, Bus, Indices
from opfstudy.grid.islands import after_outage, energised, in_loops, without_dead_converters
from opfstudy.grid.network import Network
from opfstudy.grid.point import VARIABLES, Point
from opfstudy.grid.tables import Elements


@dataclass(frozen=True)
class Outage:
    """Elements that are lost together, by their positions."""

    name: str
    units: frozenset[int] = frozenset()
    branches: frozenset[int] = frozenset()
    circuits: frozenset[int] = frozenset()  # branches that lose one of their several circuits

    @property
    def label(self) -> str:
        """Of the run that answers for it."""
        return f"without {self.name}"

    @property
    def is_single_branch(self) -> bool:
        return len(self.branches) == 1 and not (self.units or self.circuits)

    def splits(self, network: Network) -> bool:
        """Whether it parts any buses that were joined. The inner node of a device does not count."""
        counts = network.bus_table.column(_is_a_users_bus, bool)
        if len(self.branches) == 1 and counts.all():
            return not in_loops(network)[min(self.branches)]
        rest = replace(network, branches=network.branch_table.without(self.branches))
        return len(np.unique(rest.island_of[counts])) > len(np.unique(network.island_of[counts]))

    def applied(self, network: Network) -> Network:
        branches = network.branch_table
        for k in sorted(self.circuits):
            count = branches[k].circuits
            network = network.noted(f"One of the {count} circuits of branch {branches[k].id} is out.")
            fewer = replace(branches[k].scaled((count - 1) / count), circuits=count - 1)
            branches = Elements((*branches[:k], fewer, *branches[k + 1 :]))
        rest = network.cut_to(
            generators=network.unit_table.without(self.units), branches=branches.without(self.branches)
        )
        if any(network.generators[g].slack for g in self.units):
            rest = _with_a_slack(rest)
        return after_outage(network, rest) if self.branches else rest

    def left(self, network: Network, emergency: bool, links_follow: bool = True) -> Network:
        """What can still be operated, with only the notes and the lost load that the outage adds."""
        rest = self.applied(replace(network, notes=(), warnings=(), lost_load=0.0))
        if network.formulation != "balance":
            rest = energised(rest)
            if (alive := without_dead_converters(network, rest, links_follow)) is not rest:
                rest = energised(alive)  # the far end of a link may have lived by it
        return at_emergency_limits(rest) if emergency else rest

    def described(self, network: Network) -> str:
        whole = [network.branches[k] for k in sorted(self.branches)]
        names = [f"branch {branch.device}" if branch.device else str(branch) for branch in whole]
        names += [f"one circuit of {network.branches[k]}" for k in sorted(self.circuits)]
        names += [str(network.generators[g]) for g in sorted(self.units)]
        return ", ".join(dict.fromkeys(names))


def _is_a_users_bus(bus: Bus) -> bool:
    return bool(bus.numbers)


def tripping(
    network: Network, name: str, units: Iterable[int] = (), branches: Iterable[int] = (), whole: Iterable[int] = ()
) -> Outage:
    """A device trips with all its branches. Of parallel circuits one trips, unless their branch is among `whole`."""
    lost, circuits = set(whole), set[int]()
    for k in set(branches) - lost:
        (circuits if network.branches[k].circuits > 1 else lost).add(k)
    if devices := {network.branches[k].device for k in lost} - {""}:
        lost |= {k for k, branch in enumerate(network.branches) if branch.device in devices}
    return Outage(name, frozenset(units), frozenset(lost), frozenset(circuits))


def _with_a_slack(network: Network) -> Network:
    """With its last slack gone, a network goes on with the machines that hold a voltage."""
    units = network.generators
    heirs = [unit.id for unit in units if unit.regulating and unit.p.high > 0]
    if not heirs or any(unit.energises for unit in units):
        return network
    promoted = tuple(replace(unit, slack=None) if unit.id in heirs else unit for unit in units)
    warning = f"No slack is left, so these are taken to keep the network alive: {enumerated(heirs)}."
    return replace(network, generators=promoted).warned(warning)


def at_emergency_limits(network: Network) -> Network:
    buses, branches = network.bus_table.changed(_in_emergency_band), network.branch_table.changed(_at_emergency_ratings)
    return replace(network, buses=buses, branches=branches)


def _in_emergency_band(bus: Bus) -> Bus:
    return replace(bus, voltage=bus.emergency_voltage) if bus.emergency_voltage else bus


def _at_emergency_ratings(branch: Branch) -> Branch:
    return branch.with_ratings(branch.emergency) if branch.emergency else branch


def load_cut_off(whole: Network, rest: Network, before: Point) -> float:
    """What the buses that are gone consumed at the point before, in the worst period. Dispatchable loads count."""
    gone = np.ones(len(whole.buses), dtype=bool)
    gone[survivors(whole, rest, "buses")] = False
    flexible = gone[whole.unit_buses] & whole.unit_table.column("is_load", bool)
    fixed = (whole.demand.real + before.vm**2 * whole.bus_table.column("shunt_load")).clip(0)
    return float((fixed[:, gone].sum(axis=1) - before.p[:, flexible].sum(axis=1)).max())


def survivors(whole: Network, rest: Network, table: str) -> Indices:
    """Where the buses, generators or branches of the rest stand in the whole."""
    return getattr(rest, table).places_in(getattr(whole, table))


def surviving_variables(whole: Network, rest: Network) -> dict[str, list[int]]:
    """The same for the features' own elements, by the name of each part that has such elements."""
    own = {name: part for name, part in rest.variable_groups.items() if part.ids}
    return {name: [whole.variable_groups[name].ids.index(each) for each in part.ids] for name, part in own.items()}


def carried(point: Point, whole: Network, rest: Network) -> Point:
    """The point without the elements that are gone."""
    kept = {table: survivors(whole, rest, table) for table in set(VARIABLES.values())}
    parts = {name: point[name][:, kept[table]] for name, table in VARIABLES.items()}
    for i, angle in rest.held_angles.items():  # a bus that only a DC line reaches is in no equation of angles
        if i not in rest.from_buses and i not in rest.to_buses:
            parts["va"][:, i] = angle
    return Point.of(parts | {name: point[name][:, places] for name, places in surviving_variables(whole, rest).items()})
