"""Rows that name an element of the network, in the user's terms."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BeforeValidator, Field, StrictInt

from opfstudy.errors import enumerated, suggest
from opfstudy.grid.elements import Branch, Bus
from opfstudy.grid.network import Network
from opfstudy.schema.section import Count, Label, Pair, Row, Section, shown


def bus_position(network: Network, number: int, section: Section, key: str) -> int:
    if number not in network.position:
        known = [each for bus in network.buses for each in bus.numbers]
        hint = f"; the buses in service run from {min(known)} to {max(known)}" if known else ""
        raise section.error(key, f"there is no bus {number}{hint}")
    return network.position[number]


def require_unshared(bus: Bus, section: Section, *keys: str) -> None:
    """Buses joined by a closed switch are one node with one load, and a figure for one would replace the others'."""
    if bus.fused and (given := section.given(*keys)):
        cause = f"closed switches join bus {enumerated(bus.numbers)} into one node, whose shares are not kept apart"
        raise section.error(given[0], f"{cause}; make this change in the net itself")


class OfBus(Row):
    bus: StrictInt = Field(description="The bus's number.")

    def find(self, network: Network) -> list[int]:
        return [bus_position(network, self.bus, self, "bus")]


class OfUnit(Row):
    id: Label | None = Field(None, description="The unit's id, as in generators.csv.")
    bus: StrictInt | None = Field(None, description="Its bus; enough by itself where the bus has one unit.")

    def find(self, network: Network) -> list[int]:
        units = network.generators
        if self.id is None and self.bus is None:
            raise self.error(None, "needs 'id' or 'bus', to say which unit is meant")
        place = None if self.bus is None else bus_position(network, self.bus, self, "bus")
        found = _found(self, "unit", place, network)
        if not found and self.id is not None:
            raise self.error("bus", f"unit {self.id} is not at bus {self.bus}")
        if not found:
            there = enumerated(dict.fromkeys(unit.bus for unit in units), most=12)
            raise self.error("bus", f"bus {self.bus} has no unit in service; units stand at bus {there}")
        if len(found) > 1:
            there = enumerated(units[g].id for g in found)
            raise self.error("bus", f"bus {self.bus} has several units ({there}); choose one with 'id'")
        return found


def _circuit(value: Any) -> Any:
    if value != "all" and not (type(value) is int and value >= 1):
        raise ValueError(f"should be a number from 1, or 'all', not {shown(value)}")
    return value


class OfBranch(Row):
    id: Label | None = Field(None, description="The branch's id, as in branches.csv.")
    between: Pair | None = Field(None, description="Its two buses, in either order.")
    circuit: Annotated[Count | Literal["all"], BeforeValidator(_circuit)] | None = Field(
        None, description="Which of several parallel branches: a number from 1, or `all`."
    )

    def find(self, network: Network) -> list[int]:
        if self.id is None and self.between is None:
            raise self.error(None, "needs 'between' or 'id', to say which branch is meant")
        buses = frozenset(bus_position(network, number, self, "between") for number in self.between or ())
        found = _found(self, "branch", buses or None, network)
        if self.between and not found:
            which = "no branch in service joins" if self.id is None else f"branch {self.id} does not join"
            raise self.error("between", f"{which} buses {self.between[0]} and {self.between[1]}")
        if isinstance(self.circuit, int):
            if self.circuit > len(found):
                raise self.error("circuit", f"there is no circuit {self.circuit}, only {len(found)}")
            return [found[self.circuit - 1]]
        if len(found) > 1 and self.circuit is None:
            ids = enumerated(network.branches[k].id for k in found)
            raise self.error("between", f"matches parallel branches ({ids}); add 'circuit: 1' or 'circuit: all'")
        return found

    def reverses(self, branch: Branch, network: Network) -> bool:
        """Whether the row names the branch's to bus first."""
        position = network.position
        return self.between is not None and position[self.between[0]] != position[branch.from_bus]

    def require_tap_side(self, branch: Branch, network: Network, *keys: str) -> None:
        """A ratio or a shift means something else from the other side, so the order of the buses counts."""
        if self.given(*keys) and self.reverses(branch, network):
            f, t = branch.from_bus, branch.to_bus
            raise self.error("between", f"this branch has its tap at bus {f}; write [{f}, {t}], as seen from there")


def _found(row: OfUnit | OfBranch, kind: str, place: object, network: Network) -> list[int]:
    """The elements that have the row's id, and stand at its place, as far as it gives them."""
    there = network.named.get((f"{kind} at", place), [])
    if row.id is None:
        return there
    if not (found := network.named.get((kind, str(row.id)), [])):
        ids = (key[1] for key in network.named if key[0] == kind)
        raise row.error("id", f"there is no {kind} {shown(row.id)} in service{suggest(row.id, ids)}")
    return found if place is None else [i for i in found if i in there]


R = TypeVar("R", bound=OfBus | OfUnit | OfBranch)


def matches(rows: Iterable[R], network: Network) -> Iterator[tuple[int, R]]:
    """Each row with the position of each element that it names. No row may undo an earlier one."""
    naming = {"origin", "new", "id", "bus", "between", "circuit"}
    written: dict[tuple[int, str], R] = {}
    for row in rows:
        for position in row.find(network):
            for key in sorted(row.model_fields_set - naming):
                if (first := written.setdefault((position, key), row)) is not row:
                    raise row.error(key, f"is already set for this element on line {first.place(key).line}")
            yield position, row


def edited(network: Network, table: str, rows: Iterable[Any]) -> Network:
    """The network with each row `applied` to the buses, generators or branches that it names."""
    found = list(matches(rows, network))
    elements = list(getattr(network, table))
    for position, row in found:
        elements[position] = row.applied(elements[position], network)
    return _with_elements(network, table, elements, found)


def _with_elements(network: Network, table: str, elements: list[Any], rows: list[tuple[int, Any]]) -> Network:
    """With the table that these rows have changed, and with what their keys say to the features."""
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


class Taken(set[str]):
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
    placed, taken = list(enumerate(rows, start=len(elements))), Taken(elements)
    for row in rows:
        element = row.applied(row.blank(network, taken), network)
        if str(element.id) in taken:
            raise row.error(None, f"{element} is there already")
        elements.append(element)
        taken.note(element.id)
    return _with_elements(network, table, elements, placed)
