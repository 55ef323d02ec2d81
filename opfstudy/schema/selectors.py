"""Rows that name an element of the network, in the user's terms."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BeforeValidator, Field

from opfstudy.errors import enumerated, suggest
from opfstudy.grid.elements import Area, Branch, Bus, Generator, Id
from opfstudy.grid.equipment import plain_name
from opfstudy.grid.network import Network
from opfstudy.grid.service import without_spare_units
from opfstudy.schema.section import Count, Label, Pair, Row, Section, shown

_TURNED_OFF = "; it is turned off, by the case or by 'in_service: false', and 'in_service: true' turns it on"


def bus_position(network: Network, label: Id, section: Section, key: str) -> int:
    """The position of the bus with this number, or with this name in the case."""
    if isinstance(label, str):
        found = network.by_own_name.get(("bus", plain_name(label)), [])
        if not found:
            names = (bus.name for bus in network.buses if bus.name)
            raise section.error(key, f"there is no bus '{label}'{suggest(label, names)}")
        if len(found) > 1:
            numbers = enumerated(network.buses[i].id for i in found)
            raise section.error(key, f"several buses are called '{label}' ({numbers}); choose one by its number")
        return found[0]
    if label not in network.position:
        known = [each for bus in network.buses for each in bus.numbers]
        hint = f"; the buses in service run from {min(known)} to {max(known)}" if known else ""
        raise section.error(key, f"there is no bus {label}{hint}")
    return network.position[label]


def own_areas_by_label(network: Network) -> dict[str, Area]:
    """The case's own areas, by their labels, and by the names that belong to only one of them."""
    areas = {area.name: area for area in network.own_areas}
    named = {(bus.area_name, bus.area) for bus in network.buses if bus.area_name and bus.area}
    uses = Counter(name for name, _ in named)
    return {name: areas[label] for name, label in sorted(named) if uses[name] == 1} | areas


def require_unshared(bus: Bus, section: Section, *keys: str) -> None:
    """Refuse these keys at a bus that closed switches fuse with others.

    Such buses are one node with one load, and a figure for one would replace the others'.
    """
    if bus.fused and (given := section.given(*keys)):
        cause = f"closed switches join bus {enumerated(bus.numbers)} into one node, whose shares are not kept apart"
        raise section.error(given[0], f"{cause}; make this change in the net itself")


class BusSelector(Row):
    bus: Label = Field(description="The bus's number, or its name in the case.")

    def find(self, network: Network) -> list[int]:
        return [bus_position(network, self.bus, self, "bus")]


class UnitSelector(Row):
    id: Label | None = Field(
        None,
        description="The unit's id, as in generators.csv, its name in the case, or with `bus` its PSS/E machine id.",
    )
    bus: Label | None = Field(None, description="Its bus; enough by itself where the bus has one unit.")

    def find(self, network: Network) -> list[int]:
        units = network.generators
        if self.id is None and self.bus is None:
            raise self.error(None, "needs 'id' or 'bus', to say which unit is meant")
        bus_index = None if self.bus is None else bus_position(network, self.bus, self, "bus")
        found = self._by_local_id(network, bus_index) or _found(self, "unit", bus_index, network)
        if not found and self.id is not None:
            raise self.error("bus", f"unit {self.id} is not at bus {self.bus}")
        if not found:
            there = enumerated(dict.fromkeys(unit.bus for unit in units), most=12)
            raise self.error("bus", f"bus {self.bus} has no unit in service; units stand at bus {there}")
        found = [g for g in found if not units[g].stores] or found
        if len(found) > 1:
            there = enumerated(units[g].id for g in found)
            raise self.error("bus", f"bus {self.bus} has several units ({there}); choose one with 'id'")
        return found

    def _by_local_id(self, network: Network, bus_index: int | None) -> list[int]:
        """The unit at that bus whose machine id the row gives, where the case has such ids."""
        at_bus = network.named.get(("unit at", bus_index), [])
        if self.id is None or bus_index is None or set(at_bus) & set(labelled(network, "unit", self.id)):
            return []
        units, spare = [network.generators[g] for g in at_bus], _spare_at(network, network.buses[bus_index].id)
        found = [at_bus[n] for n in _with_local_id(units, self.id)]
        if len(found) > 1:
            ids = enumerated(network.generators[g].id for g in found)
            raise self.error("id", f"bus {self.bus} has several machines {shown(self.id)} ({ids}); give its whole id")
        machines = [unit.local_id for unit in (*units, *spare) if unit.local_id]
        if found or not machines or labelled(network, "unit", str(self.id)) or spare_units(network, self.id):
            return found
        if _with_local_id(spare, self.id):
            raise self.error("id", f"machine {shown(self.id)} at bus {self.bus} is not in service{_TURNED_OFF}")
        raise self.error("id", f"bus {self.bus} has no machine {shown(self.id)}, only {enumerated(machines)}")

    def names_isolated_unit(self, network: Network) -> bool:
        """Whether it names a unit that is out of service at a bus that the case leaves out."""
        if self.bus is None:
            units = spare_units(network, self.id) if self.id is not None else []
            return any(unit.bus not in network.position for unit in units)
        units = [] if self.bus in network.position else _spare_at(network, self.bus)
        if self.id is None or not units:
            return bool(units)
        return bool(_with_local_id(units, self.id)) or any(unit in units for unit in spare_units(network, self.id))

    def find_spare(self, network: Network) -> list[Generator]:
        """The unit out of service that the row names, if it names none in service."""
        if self.names_isolated_unit(network):
            raise self.error(None, "names a unit whose bus is isolated in the case, so it cannot be turned on")
        bus_index = None if self.bus is None else bus_position(network, self.bus, self, "bus")
        if self.id is None:
            off = [unit for unit in network.spare_units if not unit.is_injection]
            named = [] if bus_index is None or ("unit at", bus_index) in network.named else off
        else:
            named = [] if labelled(network, "unit", self.id) else spare_units(network, self.id)
            if bus_index is not None and not named:
                named = _spare_by_local_id(network, bus_index, self.id)
        found = [unit for unit in named if bus_index is None or network.position.get(unit.bus) == bus_index]
        if len(found) > 1:
            ids = enumerated(unit.id for unit in found)
            raise self.error(None, f"matches several units that are out of service ({ids}); choose one by its id")
        return found


def _spare_at(network: Network, bus: Id) -> list[Generator]:
    return [unit for unit in network.spare_units if unit.bus == bus]


def _spare_by_local_id(network: Network, bus_index: int, label: Id) -> list[Generator]:
    at_bus = network.named.get(("unit at", bus_index), [])
    if set(at_bus) & set(labelled(network, "unit", label)):
        return []
    spare = _spare_at(network, network.buses[bus_index].id)
    in_service = _with_local_id([network.generators[g] for g in at_bus], label)
    return [] if in_service else [spare[n] for n in _with_local_id(spare, label)]


def _with_local_id(elements: Sequence[Generator | Branch], label: Id) -> list[int]:
    """The positions of the elements with this PSS/E machine or circuit id.

    PSS/E pads such an id and puts it in quotes. A table makes the number 1 of the id 01.
    """
    wanted, ids = plain_name(str(label).strip("'")), [plain_name(each.local_id) for each in elements]
    if wanted not in ids and isinstance(label, int):
        wanted = f"{label:02}"
    return [n for n, own in enumerate(ids) if own and own == wanted]


def _circuit(value: Any) -> Any:
    if not (isinstance(value, str) and value) and not (type(value) is int and value >= 1):
        raise ValueError(f"should be a number from 1, or 'all', or a circuit id in quotes, not {shown(value)}")
    return value


class BranchSelector(Row):
    id: Label | None = Field(None, description="The branch's id, as in branches.csv, or its name in the case.")
    between: Pair | None = Field(None, description="Its two buses, in either order.")
    circuit: Annotated[Count | Literal["all"] | str, BeforeValidator(_circuit)] | None = Field(
        None, description="Which of several parallel branches: a number from 1, a PSS/E circuit id, or `all`."
    )

    def find(self, network: Network) -> list[int]:
        if self.id is None and self.between is None:
            raise self.error(None, "needs 'between' or 'id', to say which branch is meant")
        buses = frozenset(bus_position(network, number, self, "between") for number in self.between or ())
        found = _found(self, "branch", buses or None, network)
        if self.between and not found:
            which = "no branch in service joins" if self.id is None else f"branch {self.id} does not join"
            raise self.error("between", f"{which} buses {self.between[0]} and {self.between[1]}")
        if self.circuit is not None and self.circuit != "all":
            return [found[self._among([network.branches[k] for k in found], self.circuit)]]
        if len(found) > 1 and self.circuit is None:
            ids, first = enumerated(network.branches[k].id for k in found), network.branches[found[0]].local_id or 1
            raise self.error("between", f"matches parallel branches ({ids}); add 'circuit: {first}' or 'circuit: all'")
        return found

    def _among(self, parallel: list[Branch], circuit: Id) -> int:
        """Which parallel branch is this circuit. One with a circuit id goes only by that, and others by order."""
        found = _with_local_id(parallel, circuit)
        if len(found) > 1:
            ids = enumerated(parallel[n].id for n in found)
            raise self.error("circuit", f"several branches are circuit {circuit} ({ids}); choose one with 'id'")
        if found:
            return found[0]
        if isinstance(circuit, int) and circuit <= len(parallel) and not parallel[circuit - 1].local_id:
            return circuit - 1
        if any(branch.local_id for branch in parallel):
            known = enumerated(branch.local_id or n for n, branch in enumerate(parallel, start=1))
            raise self.error("circuit", f"there is no circuit {shown(circuit)} in service, only {known}")
        if isinstance(circuit, str):
            raise self.error("circuit", f"should be a number from 1, or 'all', not {shown(circuit)}")
        raise self.error("circuit", f"there is no circuit {circuit}, only {len(parallel)}")

    def reverses(self, branch: Branch, network: Network) -> bool:
        """Whether the row names the branch's to bus first."""
        if self.between is None:
            return False
        return bus_position(network, self.between[0], self, "between") != network.position[branch.from_bus]

    def require_tap_side(self, branch: Branch, network: Network, *keys: str) -> None:
        """Refuse a row that names the tap's bus second, since a ratio or a shift differs from the other side."""
        if self.given(*keys) and self.reverses(branch, network):
            f, t = branch.from_bus, branch.to_bus
            raise self.error("between", f"this branch has its tap at bus {f}; write [{f}, {t}], as seen from there")


def labelled(network: Network, kind: str, label: Id) -> list[int]:
    """The positions of the units or the branches with this id, or else with this name."""
    by_name = network.by_own_name.get((kind, plain_name(label)), []) if isinstance(label, str) else []
    return network.named.get((kind, str(label))) or by_name


def spare_units(network: Network, label: Id) -> list[Generator]:
    by_id = [unit for unit in network.spare_units if str(unit.id) == str(label)]
    if by_id or not isinstance(label, str):
        return by_id
    return [unit for unit in network.spare_units if plain_name(unit.name) == plain_name(label)]


def _found(row: UnitSelector | BranchSelector, kind: str, location: object, network: Network) -> list[int]:
    """The positions of the elements with the row's id and at its bus or buses, as far as it gives them."""
    at_location = network.named.get((f"{kind} at", location), [])
    if row.id is None:
        return at_location
    elements = network.generators if kind == "unit" else network.branches
    if not (found := labelled(network, kind, row.id)):
        hint = suggest(row.id, [*(each.id for each in elements), *(each.name for each in elements if each.name)])
        if kind == "unit" and (spare := spare_units(network, row.id)):
            hint = (
                "; it is a fixed injection until a row of 'generators' names it"
                if spare[0].is_injection
                else _TURNED_OFF
            )
        raise row.error("id", f"there is no {kind} {shown(row.id)} in service{hint}")
    found = found if location is None else [i for i in found if i in at_location]
    if len(found) > 1:
        ids = enumerated(elements[i].id for i in found)
        raise row.error("id", f"{shown(row.id)} is the name of more than one {kind} ({ids}); choose one by its id")
    return found


R = TypeVar("R", bound=BusSelector | UnitSelector | BranchSelector)


def matches(rows: Iterable[R], network: Network) -> Iterator[tuple[int, R]]:
    """Each row with the position of each element that it names. No row may undo an earlier one."""
    naming = {"origin", "new", "id", "bus", "between", "circuit"}
    written: dict[tuple[int, str], R] = {}
    for row in rows:
        for position in row.find(network):
            for key in sorted(row.model_fields_set - naming):
                if (first := written.setdefault((position, key), row)) is not row:
                    raise row.error(key, f"is already set for this element {first.place(key).mention}")
            yield position, row


def edited(network: Network, table: str, rows: Iterable[Any]) -> Network:
    """The network with each row `applied` to the buses, generators or branches that it names."""
    found = list(matches(rows, network))
    elements = list(getattr(network, table))
    for position, row in found:
        elements[position] = row.applied(elements[position], network)
    return _with_elements(network, table, elements, found)


def _with_elements(network: Network, table: str, elements: list[Any], rows: list[tuple[int, Any]]) -> Network:
    """The network with the table that these rows have changed, and with their features' keys applied."""
    if not rows:
        return network
    changes: dict[str, Any] = {table: tuple(elements)}
    network = replace(network, **changes)
    for position, row in rows:
        for keys in row.feature_sections():
            network = keys.applied(network, position)
    for position, row in rows:
        row.verify(network, position)
    return network


class UsedIds(set[str]):
    """The ids in use, and the highest number among them."""

    def __init__(self, elements: Iterable[Any]) -> None:
        self.highest = 0
        for element in elements:
            self.note(element.id)

    def note(self, name: int | str) -> None:
        self.add(str(name))
        self.highest = max(self.highest, name if isinstance(name, int) else 0)


def extended(network: Network, table: str, rows: Sequence[Any]) -> Network:
    """The network with one more element for each row."""
    if not rows:
        return network
    elements = list(getattr(network, table))
    placed, taken = list(enumerate(rows, start=len(elements))), UsedIds(elements)
    for row in rows:
        element = row.applied(row.blank(network, taken), network)
        if str(element.id) in taken:
            raise row.error(None, f"{element} is there already")
        elements.append(element)
        taken.note(element.id)
    if table == "generators":  # a new unit takes the place of a spare one that has its id
        network = without_spare_units(network, [unit.id for unit in network.spare_units if str(unit.id) in taken])
    return _with_elements(network, table, elements, placed)
