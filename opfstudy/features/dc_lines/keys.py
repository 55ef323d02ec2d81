"""The key `dc_lines`."""

from dataclasses import replace
from itertools import count
from math import isfinite
from typing import Annotated

from pydantic import Field

from opfstudy.errors import enumerated, suggest
from opfstudy.features.dc_lines.data import DcLine, DcLines
from opfstudy.features.sizes.building import ABOUT, Build, with_size
from opfstudy.grid.elements import Id
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import FREE, Range
from opfstudy.schema.feature_keys import SectionKeys
from opfstudy.schema.section import Label, NonNegative, Pair, Row, Rows, Section, Span
from opfstudy.schema.selectors import bus_position


class DcLineRow(Row):
    """A row that names a DC line of the case, by its id or its buses, changes that line. Any other row adds one."""

    id: Label | None = Field(None, description="Its id; by default like `DC10-80`.")
    between: Pair | None = Field(None, description="Its first and its second bus.")
    new: bool = Field(False, description="Adds a line beside one that the case has between the same buses.")
    p_mw: Span | None = Field(
        None, description="What enters it at the first bus. Below zero, power flows the other way."
    )
    loss_mw: NonNegative | None = Field(None, description="A constant loss, which is drawn at the second bus.")
    loss_percent: Annotated[NonNegative, Field(lt=100)] | None = Field(
        None, description="What it loses of the power that it sends, in either direction."
    )
    q_from_mvar: Span | None = Field(None, description="What the converter at the first bus may inject; at first none.")
    q_to_mvar: Span | None = Field(None, description="The same at the second bus.")
    build: Build | None = Field(None, description=f"{ABOUT} A new line with no `p_mw` works both ways.")
    in_service: bool = Field(True, description="`false` leaves it out.")

    def examine(self) -> None:
        if self.id is None and self.between is None:
            raise self.error(None, "needs 'between' or 'id', to say which DC line is meant")

    def buses(self, network: Network) -> list[Id]:
        return [network.buses[bus_position(network, bus, self, "between")].id for bus in self.between or ()]

    def named(self, lines: tuple[DcLine, ...], network: Network) -> DcLine | None:
        if self.new:
            return None
        buses = self.buses(network)
        if self.id is None:
            found = [line for line in lines if {line.from_bus, line.to_bus} == set(buses)]
        else:
            found = [line for line in lines if str(line.id) == str(self.id)]
        if len(found) > 1:
            raise self.error("between", f"matches several DC lines ({enumerated(each.id for each in found)}); add 'id'")
        if found and buses and self.in_service and buses != [found[0].from_bus, found[0].to_bus]:
            raise self.error(
                "between", f"{found[0]} runs from bus {found[0].from_bus} to {found[0].to_bus}; write it so"
            )
        if not found and not (buses and (self.p_mw or self.build)):
            hint = suggest(self.id, (line.id for line in lines)) if self.id is not None else ""
            raise self.error(None, f"the case has no such DC line, and a new one needs 'between' and 'p_mw'{hint}")
        return found[0] if found else None

    def blank(self, taken: set[str], network: Network) -> DcLine:
        if len(set(buses := self.buses(network))) != 2 or not (self.p_mw or self.build):
            raise self.error(None, "a new DC line needs 'between' with two different buses, and 'p_mw'")
        if self.id is not None and str(self.id) in taken:
            raise self.error("id", f"DC line {self.id} is there already")
        usual = f"DC{buses[0]}-{buses[1]}"
        names = (usual if n == 1 else f"{usual}#{n}" for n in count(1))
        name = next(each for each in names if each not in taken) if self.id is None else self.id
        return DcLine(name, from_bus=buses[0], to_bus=buses[1], p=FREE if self.p_mw else Range.point(0.0))

    def applied(self, line: DcLine, base: float) -> DcLine:
        line = replace(
            line,
            p=self.p_mw.over(line.p, base) if self.p_mw else line.p,
            loss=line.loss if self.loss_mw is None else self.loss_mw / base,
            loss_share=line.loss_share if self.loss_percent is None else self.loss_percent / 100,
            q_from=self.q_from_mvar.over(line.q_from, base) if self.q_from_mvar else line.q_from,
            q_to=self.q_to_mvar.over(line.q_to, base) if self.q_to_mvar else line.q_to,
        )
        if line.loss_share and line.p.low < 0 < line.p.high and not isfinite(line.p.high - line.p.low):
            raise self.error("p_mw", "a line with losses in both directions needs a finite range")
        return line


class DcLineKeys(SectionKeys):
    within = ""

    dc_lines: Rows[DcLineRow] = Field([], description="HVDC lines.")

    def applied(self, network: Network) -> Network:
        if not self.dc_lines:
            return network
        beneath = DcLines.of(network).lines
        lines, changed = {str(line.id): line for line in beneath}, set[Id]()
        for row in self.dc_lines:
            line = row.named(beneath, network) or row.blank(set(lines), network)
            if line.id in changed:
                raise row.error(None, f"an earlier row has changed {line} already; 'new: true' adds another")
            changed.add(line.id)
            lines[str(line.id)] = row.applied(line, network.base_mva)
            if not row.in_service:
                del lines[str(line.id)]
            elif row.build:
                low, high = lines[str(line.id)].p
                if not isfinite(high - low):
                    raise row.error("build", "adds to a finite range; give both ends of 'p_mw'")
                is_two_way = low < 0 or not (row.p_mw or line in beneath)
                network = with_size(network, row.build.size("DC line", line.id, network.base_mva, is_two_way))
        return network.replacing(DcLines, DcLines().with_only(lines.values()))


def completed(network: Network, file: Section) -> Network:
    for line in (line for line in DcLines.of(network).lines if len(line.is_out) not in (0, network.periods)):
        raise file.error("demand", f"has {network.periods} periods, but the outage of {line} is of {len(line.is_out)}")
    return network
