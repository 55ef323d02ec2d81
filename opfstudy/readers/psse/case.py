"""What the parts of the reader share: the file, its buses by number, and the remarks for the user."""

from collections import Counter
from functools import cached_property

from opfstudy.errors import InputError, enumerated
from opfstudy.grid.equipment import plain_name
from opfstudy.grid.network import Network
from opfstudy.readers.psse.records import RawRecord, as_number
from opfstudy.readers.psse.sections import RawFile

LOAD_BUS, SWING_BUS, ISOLATED_BUS = 1, 3, 4


class RawCase:
    def __init__(self, file: RawFile) -> None:
        self.file = file
        self.base = file.header.positive("SBASE", 100.0)
        self.buses: dict[int, RawRecord] = {}
        for record in file.records("bus"):
            if (number := abs(record.integer("I"))) == 0:
                raise record.error("a bus cannot have the number 0, which ends a section")
            if (first := self.buses.setdefault(number, record)) is not record:
                raise record.error(f"bus {number} stands on {first.line.place} already")
        if not self.buses:
            raise InputError(f"{file.path}: has no buses")
        self.bus_types = {number: bus.code("IDE", (1, 2, 3, 4), default=1) for number, bus in self.buses.items()}
        self._ids: Counter[str] = Counter()
        self._notes: dict[str, list[object]] = {}  # the elements that each remark is about
        self._warnings: dict[str, list[object]] = {}
        self._remedies: dict[str, str] = {}

    def bus(self, record: RawRecord, name: str) -> int:
        """The bus that an item gives by its number, or by its name and base voltage. A minus marks a metered end."""
        text = record.text(name)
        if record.positions[name] in record.line.quoted and text and as_number(text) is None:
            return self._named_bus(record, text.removeprefix("-"))
        if (number := abs(record.integer(name))) not in self.buses:
            raise record.error(f"{name} is bus {number}, which is not in the bus data")
        return number

    def regulated_bus(self, record: RawRecord, name: str) -> int | None:
        """The bus in service whose voltage a device regulates, if the item names one."""
        if (number := as_number(record.text(name, "0"))) == 0:
            return None
        if number is not None and abs(number) not in self.buses:
            self.warn(
                f"{name} is not in the bus data, and is taken as 0, in the {record.section} data of", record.line.place
            )
            return None
        bus = self.bus(record, name)
        return bus if self.is_live(bus) else None

    def remote_bus(self, record: RawRecord, name: str, own: int) -> int | None:
        """As in PSS/E, a device that names a swing bus or an isolated one holds its own."""
        bus = self.regulated_bus(record, name)
        return None if bus is None or bus == own or self.bus_types[bus] == SWING_BUS else bus

    def q_share(self, record: RawRecord, element: str) -> float:
        """RMPCT, which is the part of a target's reactive power that comes from this bus."""
        if (percent := record.number("RMPCT", 100.0)) > 0:
            return percent / 100
        self.note("RMPCT is not above 0, and is taken as 100, for", element)
        return 1.0

    def is_live(self, *buses: int) -> bool:
        return all(self.bus_types[bus] != ISOLATED_BUS for bus in buses)

    def base_kv(self, bus: int) -> float:
        return self.buses[bus].number("BASKV", 0.0)

    def saved_voltage(self, bus: int) -> float:
        magnitude = self.buses[bus].number("VM", 1.0)
        return magnitude if magnitude > 0 else 1.0

    def or_default(self, record: RawRecord, name: str, default: float, element: str) -> float:
        """An item that cannot be zero. Programs write 0 there for "not given"."""
        if number := record.number(name, default):
            return number
        self.warn(f"{name} is 0, and is taken as {default:g}, for", element)
        return default

    def own_id(self, usual: str) -> str:
        """An id that no other element has."""
        self._ids[usual] += 1
        if self._ids[usual] == 1:
            return usual
        own = self.own_id(f"{usual}~{self._ids[usual]}")
        self.warn(
            "The file uses an id again, which PSS/E would take as a correction. It is one more element here:", own
        )
        return own

    def note(self, remark: str, element: object, remedy: str = "") -> None:
        self._notes.setdefault(remark, []).append(element)
        self._remedies[remark] = remedy and f" {remedy}."

    def warn(self, remark: str, element: object, remedy: str = "") -> None:
        self._warnings.setdefault(remark, []).append(element)
        self._remedies[remark] = remedy and f" {remedy}."

    def with_remarks(self, network: Network) -> Network:
        for warning in self.file.warnings:
            network = network.warned(warning)
        for remark, elements in self._warnings.items():
            network = network.warned(f"{remark} {enumerated(dict.fromkeys(elements))}.{self._remedies[remark]}")
        for remark, elements in self._notes.items():
            network = network.noted(f"{remark} {enumerated(dict.fromkeys(elements))}.{self._remedies[remark]}")
        return network

    @cached_property
    def _by_name(self) -> dict[tuple[str, float | None], list[int]]:
        found: dict[tuple[str, float | None], list[int]] = {}
        for number, bus in self.buses.items():
            found.setdefault((plain_name(bus.text("NAME")), self.base_kv(number)), []).append(number)
        return found

    def _named_bus(self, record: RawRecord, text: str) -> int:
        """The base voltage follows a name of twelve characters, or of eight in version 29."""
        for cut in (12, 8, text.rfind(" ")):
            found = self._by_name.get((plain_name(text[:cut]), as_number(text[cut:].strip())), [])
            if len(found) == 1:
                return found[0]
        raise record.error(f"'{text}' is not the name and the base voltage of exactly one bus")
