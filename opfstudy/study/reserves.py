"""The keys `reserves` and `exchanges` (Ali 1990, sections 4.3 and 4.4)."""

from dataclasses import replace
from math import inf

from pydantic import Field, StrictInt

from opfstudy.grid.curves import Curve, Piecewise, Smooth
from opfstudy.grid.elements import Generator, Reserve
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.schema.regions import Region
from opfstudy.schema.section import Label, NonNegative, Number, OneOrMore, Row, Span, Text
from opfstudy.schema.selectors import OfUnit, Taken, bus_position


class ReserveRow(Region):
    """With no `id`, `bus`, `buses` or `area`, it is the whole system's. It replaces one of the same units beneath."""

    id: Label | None = Field(None, description="One unit.")
    bus: StrictInt | None = Field(None, description="The units of one bus.")
    min_mw: OneOrMore[NonNegative] = Field(
        description="How far they must stay below their capacity in every period, or a list with one per period."
    )

    def examine(self) -> None:
        if len(keys := self.given("id", "bus", "buses", "area")) > 1:
            raise self.error(keys[1], f"give either '{keys[0]}' or '{keys[1]}', not both")
        if self.name and self.id is not None:
            raise self.error("name", "a unit's reserve goes by the unit's id")

    def applied(self, network: Network, beneath: tuple[Reserve, ...]) -> Network:
        """It replaces only a reserve of the case `beneath`. Those of its own file all hold."""
        if len(self.min_mw) not in (1, network.periods):
            raise self.error("min_mw", f"has {len(self.min_mw)} values, but the demand has {network.periods} periods")
        least = tuple(mw / network.base_mva for mw in self.min_mw)
        if self.id is not None:
            (g,), units = self.viewed_as(OfUnit).find(network), list(network.generators)
            units[g] = replace(units[g], reserve=least)
            return self._sound(replace(network, generators=tuple(units)), f"unit {units[g].id}")
        name, buses = self.name or self.described, self.members(network)
        if self.bus is not None:
            name = self.name or f"bus {self.bus}"
            buses = frozenset([network.buses[bus_position(network, self.bus, self, "bus")].id])
        kept = []
        for old in network.reserves:
            if old in beneath and old.name != name and old.buses == buses:
                network = network.noted(f"The reserve '{name}' replaces the case's '{old.name}', of the same buses.")
            elif old.name != name:
                kept.append(old)
            elif old not in beneath:
                raise self.error(None, f"an earlier reserve is already called '{name}'")
        return self._sound(replace(network, reserves=(*kept, Reserve(name, buses, least))), name)

    def _sound(self, network: Network, name: str) -> Network:
        units = [network.generators[g] for each in network.spinning if each.name == name for g in each.units]
        if all(unit.exchange for unit in units):
            raise self.error(None, "no unit there could hold a reserve")
        if endless := [unit for unit in units if unit.most_output == inf]:
            raise self.error(None, f"{endless[0]} has no maximum output to hold a reserve below; set its p_mw")
        return network


def reserved(network: Network, rows: list[ReserveRow]) -> Network:
    seen: dict[str, ReserveRow] = {}
    beneath = network.reserves
    for row in rows:
        for key in (repr((str(row.id), row.bus, row.buses, row.area)), *([row.name] if row.name else [])):
            if (first := seen.setdefault(key, row)) is not row:
                raise row.error(None, f"repeats the reserve on line {first.place().line}")
        network = row.applied(network, beneath)
    return network


class Exchange(Row):
    """A contract with a neighbouring system. It stands among the generators, with exports as negative output."""

    name: Text | None = Field(None, description="Its id; by default `exchange` and its bus.")
    bus: StrictInt = Field(description="The boundary bus.")
    import_mw: Span | None = Field(None, description="What may be bought; one number is a fixed amount.")
    export_mw: Span | None = Field(None, description="What may be sold.")
    price: Number = Field(description="Paid for an import, and earned for an export, per MWh.")
    export_price: Number | None = Field(None, description="Where both directions are open: the export's own price.")
    q_mvar: Span | None = Field(None, description="The reactive power that comes with it; by default none.")

    def examine(self) -> None:
        directions = self.given("import_mw", "export_mw")
        if not directions:
            raise self.error(None, "needs 'import_mw', 'export_mw' or both")
        if self.export_price is not None and len(directions) < 2:
            raise self.error("export_price", "belongs to a contract with both directions; give 'price'")
        for key in directions:
            if self._amounts(key).low < 0 or self._amounts(key).high == inf:
                raise self.error(key, "needs a finite range from zero up; the key says which way it flows")
            if self._amounts(key).low and len(directions) == 2:
                raise self.error(key, "a contract with both directions cannot demand a least amount in one")

    def _amounts(self, key: str) -> Range:
        span = getattr(self, key)
        return span.over(Range(0, inf)) if span else Range.point(0)

    def blank(self, network: Network, _: Taken) -> Generator:
        base, bought, sold = network.base_mva, self._amounts("import_mw"), self._amounts("export_mw")
        cost: Curve = Smooth((0.0, self.price))
        if self.export_price is not None and sold.high and bought.high:
            cost = Piecewise(
                ((-sold.high, -sold.high * self.export_price), (0, 0), (bought.high, bought.high * self.price))
            )
        elif self.export_price is not None and sold.high:
            cost = Smooth((0.0, self.export_price))
        return Generator(
            self.name or f"exchange {self.bus}",
            network.buses[bus_position(network, self.bus, self, "bus")].id,
            Range(bought.low - sold.high, bought.high - sold.low).times(1 / base),
            self.q_mvar.over(unit=base) if self.q_mvar else Range.point(0),
            cost.stretched(base),
            slack=False if network.names_slacks else None,
            exchange=True,
        )

    def applied(self, unit: Generator, _: Network) -> Generator:
        return unit
