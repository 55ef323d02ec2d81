"""A power system's buses, units and branches, and the arrays that follow from them alone."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Literal, NamedTuple, Self, cast

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Area, Branch, Bus, Generator, Id, Indices, Mask, Phasors
from opfstudy.grid.loss_formula import LossFormula
from opfstudy.grid.tables import Elements, bus_positions

Formulation = Literal["ac", "dc", "balance"]


class Stretch(NamedTuple):
    """The rows that a horizon takes from a longer list of periods."""

    skipped: int = 0
    periods: int | None = None  # by default all that follow
    full_length: int | None = None  # how long such a list must be, where a table with times says so


class OutOfService(NamedTuple):
    """By row of a point, and by element."""

    buses: Mask
    generators: Mask
    branches: Mask


@dataclass(frozen=True)
class Equipment:
    """Everything in service, in per unit. A change makes a new one, with `dataclasses.replace`."""

    base_mva: float
    buses: tuple[Bus, ...] = ()
    generators: tuple[Generator, ...] = ()
    branches: tuple[Branch, ...] = ()
    spare_units: tuple[Generator, ...] = ()  # out of service, but a study may still turn them on
    areas: tuple[Area, ...] = ()
    formulation: Formulation = "ac"  # see `formulations.reduced`
    loss_formula: LossFormula | None = None
    references: Literal["island", "area", "marked"] = "island"  # one angle is held in each, or only where marked
    every_slack_holds: bool = False  # in a power flow, each named slack keeps its angle, and not only an island's first
    has_firm_ratings: bool = False  # no price lets a flow pass them, as after an outage
    n_minus_1_limits: bool = False  # the case states its emergency limits as those that hold after any outage
    idle_constants: bool = True  # whether a unit at zero output reports the constant terms of its curves
    profile: tuple[complex, ...] = ()  # factors on the loads in each period; see `scaled`
    period_hours: float = 1.0
    represented_hours: float | None = None  # of operation, that the case weighs against its investments
    times: tuple[datetime, ...] = ()  # when each period begins, if that is known
    horizon: Stretch | None = None
    window_start: int | None = None  # if it is a stretch of a longer schedule: how many periods come before it
    emission_unit: str = ""
    lost_load: float = 0.0  # the peak demand of the islands that no unit reaches, which are left out
    detached_load: float = 0.0  # the load of buses that the case itself leaves out; it joins `lost_load`
    notes: tuple[str, ...] = ()  # what the user should know about how the case was understood
    crossed_limits: tuple[str, ...] = ()  # faults of the case that a power flow tolerates, and an optimisation cannot
    warnings: tuple[str, ...] = ()  # those of the notes that bear on the answer
    solved_for: bytes = field(default=b"", compare=False, repr=False)  # see `solved_state.marked_as_read`

    def __post_init__(self) -> None:
        for name in ("buses", "generators", "branches"):
            if not isinstance(table := getattr(self, name), Elements):
                object.__setattr__(self, name, Elements(table))

    @property
    def bus_table(self) -> Elements[Bus]:
        """`buses`, typed as the `Elements` table that they always are."""
        return cast(Elements[Bus], self.buses)

    @property
    def unit_table(self) -> Elements[Generator]:
        return cast(Elements[Generator], self.generators)

    @property
    def branch_table(self) -> Elements[Branch]:
        return cast(Elements[Branch], self.branches)

    @property
    def out_of_service(self) -> OutOfService | None:
        """Only the cases of several outages hold elements that are not in service."""
        return None

    def noted(self, note: str) -> Self:
        return self if note in self.notes else replace(self, notes=(*self.notes, note))

    def warned(self, warning: str) -> Self:
        return self if warning in self.warnings else replace(self.noted(warning), warnings=(*self.warnings, warning))

    @cached_property
    def unit_position(self) -> dict[Id, int]:
        return {unit.id: g for g, unit in enumerate(self.generators)}

    @cached_property
    def branch_position(self) -> dict[Id, int]:
        return {branch.id: k for k, branch in enumerate(self.branches)}

    @cached_property
    def position(self) -> dict[Id, int]:
        """Where each bus id stands in `buses`."""
        return bus_positions(self.bus_table)

    @cached_property
    def named(self) -> dict[tuple[object, ...], list[int]]:
        """The positions of units and branches, by ("unit", id), ("unit at", bus) and so on. Buses are positions."""
        found: dict[tuple[object, ...], list[int]] = {}
        for g, (unit, i) in enumerate(zip(self.generators, self.unit_buses.tolist(), strict=True)):
            for key in (("unit", str(unit.id)), ("unit at", i)):
                found.setdefault(key, []).append(g)
        for k, branch in enumerate(self.branches):
            buses = frozenset((self.position[branch.from_bus], self.position[branch.to_bus]))
            for name in (("branch", str(branch.id)), ("branch at", buses)):
                found.setdefault(name, []).append(k)
        return found

    @cached_property
    def by_own_name(self) -> dict[tuple[str, str], list[int]]:
        """The positions of buses, units and branches, by ("unit", name) and so on. Names are in `plain_name`'s form."""
        names = [("unit", unit.name, g) for g, unit in enumerate(self.generators)]
        names += [("branch", branch.name, k) for k, branch in enumerate(self.branches)]
        for i, bus in enumerate(self.buses):
            own = dict.fromkeys([bus.name, *(name for _, name in bus.fused), *bus.own_ids])
            names += [("bus", name, i) for name in own]
        found: dict[tuple[str, str], list[int]] = {}
        for kind, name, position in names:
            if name:
                found.setdefault((kind, plain_name(name)), []).append(position)
        return found

    @cached_property
    def unit_buses(self) -> Indices:
        return self.unit_table.at_buses("bus", self.bus_table)

    @cached_property
    def from_buses(self) -> Indices:
        return self.branch_table.at_buses("from_bus", self.bus_table)

    @cached_property
    def to_buses(self) -> Indices:
        return self.branch_table.at_buses("to_bus", self.bus_table)

    @cached_property
    def demand(self) -> Phasors:
        """The load, by period and bus."""
        factors = np.array(self.profile or (1 + 1j,))[:, None]
        loads = self.bus_table.column("load", complex)
        demand = loads.real * factors.real + 1j * loads.imag * factors.imag
        for i in np.flatnonzero(self.bus_table.column("has_schedule", bool)).tolist():
            if self.buses[i].schedule:
                demand[:, i] = self.buses[i].schedule
        return demand

    @cached_property
    def net_demand(self) -> Phasors:
        """The load less the fixed generation, by period and bus."""
        net_demand = self.demand - self.bus_table.column("injection", complex)
        for i in np.flatnonzero(self.bus_table.column("has_schedule", bool)).tolist():
            if self.buses[i].injection_schedule:
                net_demand[:, i] = self.demand[:, i] - self.buses[i].injection_schedule
        return net_demand

    @property
    def zip_shares(self) -> Phasors | None:
        """The impedance's shares and the current's, by bus. None if every load is of constant power."""
        shares = self.bus_table.ends("zip", complex)
        return shares if shares.any() else None

    @property
    def load_ratios(self) -> Array:
        """Q/P of the load by period and bus, and zero where there is no active load."""
        load = self.demand
        return np.divide(load.imag, load.real, out=np.zeros(load.shape), where=load.real > 0)

    @property
    def total_demand(self) -> Array:
        """The active net demand with what the shunts consume at 1 pu, by period."""
        return self.net_demand.real.sum(axis=1) + self.bus_table.column("shunt", complex).real.sum()

    @property
    def size(self) -> int:
        """The number of its buses, units and branches."""
        return len(self.buses) + len(self.generators) + len(self.branches)

    def period_number(self, row: int) -> int:
        """The number of this row's period in the full horizon, from 1."""
        return (self.window_start or 0) + row + 1

    def in_period(self, row: int) -> str:
        """The words that end a message about this row of a point. A study of one period needs none."""
        is_schedule = self.periods > 1 or self.window_start is not None
        when = f" ({spelled_time(self.times[row])})" if self.times else ""
        return f" in period {self.period_number(row)}{when}" if is_schedule else ""

    @property
    def periods(self) -> int:
        return len(self.profile) or 1

    @cached_property
    def limits(self) -> dict[str, Array]:
        """The elements' own lower and upper limits, for each variable of an operating point but the angles."""
        buses, units, branches = self.bus_table, self.unit_table, self.branch_table
        voltage, held = buses.ends("voltage").copy(), units.column("held_voltage")  # None is NaN there
        voltage[:, self.unit_buses[~np.isnan(held)]] = held[~np.isnan(held)]
        return {
            "vm": voltage,
            "susceptance": buses.ends("susceptances"),
            "p": units.ends("p"),
            "q": units.ends("q"),
            "ratio": branches.ends("ratios"),
            "shift": branches.ends("shifts"),
        }

    @cached_property
    def unit_losses(self) -> LossFormula | None:
        """The loss formula over the units that are in service, in their order."""
        rows = [unit.loss_row for unit in self.generators if unit.loss_row is not None]
        return self.loss_formula and self.loss_formula.among(rows)

    @property
    def names_slacks(self) -> bool:
        """Whether the data says of every unit if it is a slack, as a pandapower net does."""
        return bool(self.generators) and all(unit.slack is not None for unit in self.generators)

    @cached_property
    def island_of(self) -> Indices:
        """The island of each bus, numbered from zero."""
        latest = self.branch_table.kept("islands", list[tuple[object, Indices]])  # every copy of a network asks again
        if not (latest and latest[0][0] is self.buses):
            latest[:] = [(self.buses, self._components(self.from_buses, self.to_buses))]
        return latest[0][1]

    def _components(self, from_buses: Indices, to_buses: Indices) -> Indices:
        size = len(self.buses)
        return connected_components(
            coo_array((np.ones(len(from_buses)), (from_buses, to_buses)), (size, size)), directed=False
        )[1]

    def with_known_islands(self, islands: Indices) -> Self:
        """For a network that is cut from another along its islands, whose numbers these are."""
        latest = self.branch_table.kept("islands", list[tuple[object, Indices]])
        latest[:] = [(self.buses, np.unique(islands, return_inverse=True)[1])]
        return self

    @cached_property
    def area_of(self) -> dict[Id, str]:
        return {bus: area.name for area in self.areas if area.within is None for bus in area.buses}

    @property
    def own_areas(self) -> tuple[Area, ...]:
        """The areas as the case labels its buses."""
        members: dict[str, list[Id]] = {}
        for bus in self.buses:
            if bus.area:
                members.setdefault(bus.area, []).append(bus.id)
        return tuple(Area(name, frozenset(buses)) for name, buses in members.items())

    @cached_property
    def ties(self) -> list[int]:
        """The positions of the tie lines, which join two areas."""
        area = self.area_of.get
        return [k for k, branch in enumerate(self.branches) if area(branch.from_bus) != area(branch.to_bus)]

    def with_twins_marked(self) -> Self:
        """Mark the parallel branches, which need their ids in messages, also once one of them is out."""
        twins = {k for key, found in self.named.items() if key[0] == "branch at" and len(found) > 1 for k in found}
        if all(self.branches[k].has_twin for k in twins):
            return self
        branches = (replace(each, has_twin=True) if k in twins else each for k, each in enumerate(self.branches))
        return replace(self, branches=tuple(branches))

    def units_in(self, buses: frozenset[Id] | None) -> list[int]:
        """The positions of the units at these buses, or of all."""
        return [g for g, unit in enumerate(self.generators) if buses is None or unit.bus in buses]

    def _positions(self, ids: Iterable[Id]) -> Indices:
        return np.array([self.position[each] for each in ids], dtype=np.intp)


def plain_name(name: str) -> str:
    """Names match whatever their letter case and spacing."""
    return " ".join(name.split()).casefold()


def spelled_time(time: datetime) -> str:
    return time.isoformat(" ", "seconds" if time.second else "minutes")
