"""Contingencies (N-1 and N-k), and the mapping of a point from the intact network to the post-outage one."""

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
    """A contingency: the elements that are lost together, by their positions."""

    name: str
    units: frozenset[int] = frozenset()
    branches: frozenset[int] = frozenset()
    circuits: frozenset[int] = frozenset()  # branches that lose one of their several circuits

    @property
    def label(self) -> str:
        """The label of this contingency's run."""
        return f"without {self.name}"

    @property
    def is_single_branch(self) -> bool:
        return len(self.branches) == 1 and not (self.units or self.circuits)

    def splits(self, network: Network) -> bool:
        """Whether it causes islanding. The inner node of a device does not count."""
        counts = network.bus_table.column(_is_a_users_bus, bool)
        if len(self.branches) == 1 and counts.all():
            return not in_loops(network)[min(self.branches)]
        post_outage = replace(network, branches=network.branch_table.without(self.branches))
        return len(np.unique(post_outage.island_of[counts])) > len(np.unique(network.island_of[counts]))

    def applied(self, network: Network) -> Network:
        branches = network.branch_table
        for k in sorted(self.circuits):
            count = branches[k].circuits
            network = network.noted(f"One of the {count} circuits of branch {branches[k].id} is out.")
            fewer = replace(branches[k].scaled((count - 1) / count), circuits=count - 1)
            branches = Elements((*branches[:k], fewer, *branches[k + 1 :]))
        post_outage = network.cut_to(
            generators=network.unit_table.without(self.units), branches=branches.without(self.branches)
        )
        if any(network.generators[g].slack for g in self.units):
            post_outage = _with_a_slack(post_outage)
        return after_outage(network, post_outage) if self.branches else post_outage

    def post_outage_network(self, network: Network, emergency: bool, links_follow: bool = True) -> Network:
        """The energised post-outage network, with only the notes and the lost load that the outage adds."""
        post_outage = self.applied(replace(network, notes=(), warnings=(), lost_load=0.0))
        if network.formulation != "balance":
            post_outage = energised(post_outage)
            if (alive := without_dead_converters(network, post_outage, links_follow)) is not post_outage:
                post_outage = energised(alive)  # the far end of a link may have lived by it
        return at_emergency_limits(post_outage) if emergency else post_outage

    def described(self, network: Network) -> str:
        lost = [network.branches[k] for k in sorted(self.branches)]
        names = [f"branch {branch.device}" if branch.device else str(branch) for branch in lost]
        names += [f"one circuit of {network.branches[k]}" for k in sorted(self.circuits)]
        names += [str(network.generators[g]) for g in sorted(self.units)]
        return ", ".join(dict.fromkeys(names))


def _is_a_users_bus(bus: Bus) -> bool:
    return bool(bus.numbers)


def tripping(
    network: Network,
    name: str,
    units: Iterable[int] = (),
    branches: Iterable[int] = (),
    all_circuits: Iterable[int] = (),
) -> Outage:
    """The outage of these units and branches.

    A device trips with all its branches. Of parallel circuits one trips, unless their branch is among `all_circuits`.
    """
    lost, circuits = set(all_circuits), set[int]()
    for k in set(branches) - lost:
        (circuits if network.branches[k].circuits > 1 else lost).add(k)
    if devices := {network.branches[k].device for k in lost} - {""}:
        lost |= {k for k, branch in enumerate(network.branches) if branch.device in devices}
    return Outage(name, frozenset(units), frozenset(lost), frozenset(circuits))


def _with_a_slack(network: Network) -> Network:
    """With its last slack gone, a network goes on with the machines that hold a voltage."""
    units = network.generators
    successors = [unit.id for unit in units if unit.regulating and unit.p.high > 0]
    if not successors or any(unit.energises for unit in units):
        return network
    promoted = tuple(replace(unit, slack=None) if unit.id in successors else unit for unit in units)
    warning = f"No slack is left, so these are taken to keep the network alive: {enumerated(successors)}."
    return replace(network, generators=promoted).warned(warning)


def at_emergency_limits(network: Network) -> Network:
    buses, branches = network.bus_table.changed(_in_emergency_band), network.branch_table.changed(_at_emergency_ratings)
    return replace(network, buses=buses, branches=branches)


def _in_emergency_band(bus: Bus) -> Bus:
    return replace(bus, voltage=bus.emergency_voltage) if bus.emergency_voltage else bus


def _at_emergency_ratings(branch: Branch) -> Branch:
    return branch.with_ratings(branch.emergency) if branch.emergency else branch


def load_cut_off(intact: Network, post_outage: Network, before: Point) -> float:
    """What the buses that are gone consumed at the point before, in the worst period. Dispatchable loads count."""
    gone = np.ones(len(intact.buses), dtype=bool)
    gone[survivors(intact, post_outage, "buses")] = False
    flexible = gone[intact.unit_buses] & intact.unit_table.column("is_load", bool)
    fixed = (intact.demand.real + before.vm**2 * intact.bus_table.column("shunt_load")).clip(0)
    return float((fixed[:, gone].sum(axis=1) - before.p[:, flexible].sum(axis=1)).max())


def survivors(intact: Network, post_outage: Network, table: str) -> Indices:
    """The positions in the intact network of the post-outage network's buses, generators or branches."""
    return getattr(post_outage, table).places_in(getattr(intact, table))


def surviving_variables(intact: Network, post_outage: Network) -> dict[str, list[int]]:
    """The same for the features' own elements, by the name of each variable group that has such elements."""
    places = {}
    for name, group in post_outage.variable_groups.items():
        if group.ids:
            place_of = {each: n for n, each in enumerate(intact.variable_groups[name].ids)}
            places[name] = [place_of[each] for each in group.ids]
    return places


def carried(point: Point, intact: Network, post_outage: Network) -> Point:
    """The point without the elements that are gone."""
    kept = {table: survivors(intact, post_outage, table) for table in set(VARIABLES.values())}
    variables = {name: point[name][:, kept[table]] for name, table in VARIABLES.items()}
    for (
        i,
        angle,
    ) in post_outage.reference_angles.items():  # a bus that only a DC line reaches is in no equation of angles
        if i not in post_outage.from_buses and i not in post_outage.to_buses:
            variables["va"][:, i] = angle
    return Point.of(
        variables | {name: point[name][:, places] for name, places in surviving_variables(intact, post_outage).items()}
    )
