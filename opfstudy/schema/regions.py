"""Sets of buses."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from opfstudy.errors import enumerated, suggest
from opfstudy.grid.elements import Area, Id
from opfstudy.grid.network import Network
from opfstudy.schema.section import Row, Section, Text, shown
from opfstudy.schema.selectors import bus_position


def _spans(value: Any) -> list[tuple[int, int]]:
    words = " ".join(map(str, value)) if isinstance(value, list) else str(value)
    found = [re.fullmatch(r"(\d+)(?:-(\d+))?", word) for word in words.replace(",", " ").split()]
    if not found or not all(found):
        raise ValueError(f"should be bus numbers or ranges of them, like [1, 2, 5-9], not {shown(words)}")
    spans = [(int(each[1]), int(each[2] or each[1])) for each in found if each]
    if backward := [span for span in spans if span[0] > span[1]]:
        raise ValueError("the range {}-{} runs backwards".format(*backward[0]))
    return spans


Buses = Annotated[list[tuple[int, int]], BeforeValidator(_spans)]


def bus_set(spans: Buses, network: Network, section: Section, key: str) -> frozenset[Id]:
    """The ids of the buses named. A range's ends must exist; numbers between them may be unused."""
    for number in (end for span in spans for end in span):
        bus_position(network, number, section, key)
    return frozenset(
        bus.id for bus in network.buses if any(low <= n <= high for n in bus.numbers for low, high in spans)
    )


def find_area(name: str, network: Network, section: Section, key: str) -> Area:
    areas = {area.name: area for area in network.areas}
    if name not in areas:
        raise section.error(key, f"there is no area or sub-area '{name}'{suggest(name, areas)}")
    return areas[name]


class Region(Row):
    name: Text | None = Field(None, description="What the tables call it.")
    buses: Buses | None = Field(None, description="The region, like `[1, 2, 5-9]`; by default the whole system.")
    area: Text | None = Field(None, description="In place of `buses`: an area or a sub-area.")

    def examine(self) -> None:
        if self.area and self.buses:
            raise self.error("area", "give either 'area' or 'buses', not both")

    def members(self, network: Network) -> frozenset[Id] | None:
        if self.area:
            return find_area(self.area, network, self, "area").buses
        return bus_set(self.buses, network, self, "buses") if self.buses else None

    @property
    def described(self) -> str:
        if not self.buses:
            return f"area {self.area}" if self.area else "system"
        return "buses " + enumerated((low if low == high else f"{low}-{high}" for low, high in self.buses), most=99)
