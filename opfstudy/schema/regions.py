"""Sets of buses."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from opfstudy.errors import enumerated, suggest
from opfstudy.grid.elements import Area, Id
from opfstudy.grid.network import Network
from opfstudy.schema.section import Row, Section, Text, shown
from opfstudy.schema.selectors import bus_position, own_areas_by_label


def _spans(value: Any) -> list[tuple[int, int] | str]:
    """Parse a list of buses. Each item becomes a range of bus numbers, or the name of one bus."""
    spans: list[tuple[int, int] | str] = []
    for item in value if isinstance(value, list) else str(value).split(","):
        found = [re.fullmatch(r"(\d+)(?:-(\d+))?", word) for word in str(item).replace(",", " ").split()]
        if all(found):
            spans += [(int(each[1]), int(each[2] or each[1])) for each in found if each]
        elif isinstance(item, str) and re.search(r"[^\W\d]", item):
            spans.append(item.strip())
        else:
            raise ValueError(f"should be bus numbers, ranges or names, like [1, 2, 5-9], not {shown(str(item))}")
    if not spans:
        raise ValueError("should be bus numbers, ranges or names, like [1, 2, 5-9], not an empty list")
    if backward := [span for span in spans if isinstance(span, tuple) and span[0] > span[1]]:
        raise ValueError("the range {}-{} runs backwards".format(*backward[0]))
    return spans


Buses = Annotated[list[tuple[int, int] | str], BeforeValidator(_spans)]


def bus_set(spans: Buses, network: Network, section: Section, key: str) -> frozenset[Id]:
    """The ids of the buses named. A range's ends must exist; numbers between them may be unused."""
    ranges = [span for span in spans if isinstance(span, tuple)]
    labels: list[Id] = [*(end for span in ranges for end in span), *(span for span in spans if isinstance(span, str))]
    named = [network.buses[bus_position(network, label, section, key)].id for label in labels]
    within = (bus.id for bus in network.buses if any(low <= n <= high for n in bus.numbers for low, high in ranges))
    return frozenset([*within, *named])


def find_area(name: str, network: Network, section: Section, key: str) -> Area:
    """The area of this name: one that a file declares, or else one of the case's own."""
    areas = own_areas_by_label(network) | {area.name: area for area in network.areas}
    if name not in areas:
        raise section.error(key, f"there is no area or sub-area '{name}'{suggest(name, areas)}")
    return areas[name]


def _spelled(span: tuple[int, int] | str) -> str:
    if isinstance(span, str):
        return span
    low, high = span
    return str(low) if low == high else f"{low}-{high}"


class Region(Row):
    name: Text | None = Field(None, description="What the tables call it.")
    buses: Buses | None = Field(None, description="The region, like `[1, 2, 5-9]`; by default the whole system.")
    area: Text | None = Field(None, description="In place of `buses`: an area, a sub-area, or an area of the case.")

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
        return "buses " + enumerated(map(_spelled, self.buses), most=99)
