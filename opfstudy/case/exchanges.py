"""The key `exchanges` (Ali 1990, section 4.3)."""

from math import inf

from pydantic import Field

from opfstudy.grid.curves import Curve, Piecewise, Smooth
from opfstudy.grid.elements import Generator
from opfstudy.grid.network import Network
from opfstudy.grid.ranges import Range
from opfstudy.schema.section import Label, Number, Row, Span, Text
from opfstudy.schema.selectors import UsedIds, bus_position


class Exchange(Row):
    """A contract with a neighbouring system. It stands among the generators, with exports as negative output."""

    name: Text | None = Field(None, description="Its id; by default `exchange` and its bus.")
    bus: Label = Field(description="The boundary bus.")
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
                raise self.error(key, "needs a finite range from zero up; the key gives the direction of flow")
            if self._amounts(key).low and len(directions) == 2:
                raise self.error(key, "a contract with both directions cannot demand a least amount in one")

    def _amounts(self, key: str) -> Range:
        span = getattr(self, key)
        return span.over(Range(0, inf)) if span else Range.point(0)

    def blank(self, network: Network, _: UsedIds) -> Generator:
        base, bought, sold = network.base_mva, self._amounts("import_mw"), self._amounts("export_mw")
        cost: Curve = Smooth((0.0, self.price))
        if self.export_price is not None and sold.high and bought.high:
            cost = Piecewise(
                ((-sold.high, -sold.high * self.export_price), (0, 0), (bought.high, bought.high * self.price))
            )
        elif self.export_price is not None and sold.high:
            cost = Smooth((0.0, self.export_price))
        return Generator(
            id=self.name or f"exchange {self.bus}",
            bus=network.buses[bus_position(network, self.bus, self, "bus")].id,
            p=Range(bought.low - sold.high, bought.high - sold.low).times(1 / base),
            q=self.q_mvar.over(unit=base) if self.q_mvar else Range.point(0),
            cost=cost.stretched(base),
            slack=False if network.names_slacks else None,
            exchange=True,
        )

    def applied(self, unit: Generator, _: Network) -> Generator:
        return unit
