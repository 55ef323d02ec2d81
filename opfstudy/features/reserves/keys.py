"""The key `reserves`."""

from dataclasses import replace
from math import inf

from pydantic import Field

from opfstudy.errors import suggest
from opfstudy.features.reserves.data import Reserve, Reserves
from opfstudy.grid.network import Network
from opfstudy.schema.by_period import SeriesColumn, Sets, as_label, fitted, row_at
from opfstudy.schema.feature_keys import SectionKeys
from opfstudy.schema.regions import Region
from opfstudy.schema.section import Label, NonNegative, OneOrMore, Rows, Section
from opfstudy.schema.selectors import UnitSelector, bus_position


class ReserveRow(Region):
    """With no `id`, `bus`, `buses` or `area`, it is the whole system's. It replaces one of the same units beneath."""

    id: Label | None = Field(None, description="One unit.")
    bus: Label | None = Field(None, description="The units of one bus.")
    min_mw: OneOrMore[NonNegative] = Field(
        description="How far they must stay below their capacity in every period, or a list with one per period."
    )

    def examine(self) -> None:
        if len(keys := self.given("id", "bus", "buses", "area")) > 1:
            raise self.error(keys[1], f"give either '{keys[0]}' or '{keys[1]}', not both")
        if self.name and self.id is not None:
            raise self.error("name", "a unit's reserve goes by the unit's id")

    def reserve(self, network: Network) -> Reserve:
        if (amounts := fitted(self.min_mw, network)) is None:
            raise self.error("min_mw", f"has {len(self.min_mw)} values, but the demand has {network.periods} periods")
        least = tuple(mw / network.base_mva for mw in amounts)
        if self.id is not None:
            (g,) = self.viewed_as(UnitSelector).find(network)
            unit = network.generators[g]
            reserve = Reserve("", frozenset([unit.bus]), least, unit=unit.id)
        elif self.bus is not None:
            bus = network.buses[bus_position(network, self.bus, self, "bus")]
            reserve = Reserve(self.name or f"bus {self.bus}", frozenset([bus.id]), least)
        else:
            reserve = Reserve(self.name or self.described, self.members(network), least)
        self._require_holders(network, reserve.holders(network))
        return reserve

    def _require_holders(self, network: Network, holders: list[int]) -> None:
        if all(network.generators[g].exchange for g in holders):
            raise self.error(None, "no unit there could hold a reserve")
        for g in holders:
            if network.max_outputs[g] == inf:
                cause = f"{network.generators[g]} has no maximum output to hold a reserve below"
                raise self.error(None, f"{cause}; set its p_mw")


class ReserveKeys(SectionKeys):
    within = ""

    reserves: Rows[ReserveRow] = Field([], description="Spinning reserve of units, buses, areas and the system.")

    def examine(self) -> None:
        seen: dict[str, ReserveRow] = {}
        for row in self.reserves:
            units = repr((str(row.id), row.bus, row.buses, row.area))
            for key in (units, row.name) if row.name else (units,):
                if (first := seen.setdefault(key, row)) is not row:
                    raise row.error(None, f"repeats the reserve {first.place().mention}")

    def applied(self, network: Network) -> Network:
        return _with_rows(network, self.reserves)


def _with_rows(network: Network, rows: list[ReserveRow]) -> Network:
    """A row replaces a reserve of the case beneath. The rows of one file all hold."""
    beneath, own = Reserves.of(network).limits, dict[str, Reserve]()
    for row in rows:
        new = row.reserve(network)
        if own.setdefault(str(new), new) is not new:
            raise row.error(None, f"an earlier reserve is already called '{new}'")
        replaced = [old for old in beneath if str(old) == str(new) or _of_same_region(old, new)]
        for old in replaced:
            if str(old) != str(new):
                network = network.noted(f"The reserve '{new}' replaces the case's '{old}', of the same buses.")
        beneath = tuple(old for old in beneath if old not in replaced)
    return network.with_feature(Reserves((*beneath, *own.values()))) if own else network


def _of_same_region(one: Reserve, other: Reserve) -> bool:
    return one.unit is None and other.unit is None and one.buses == other.buses


def _with_series(network: Network, column: SeriesColumn) -> Network:
    """A column is a new reserve of a bus, an area or the system. With no `of`, it names one that is there."""
    column.refuse(column.values < 0, "is below zero")
    if column.of:
        region = {} if column.of == "system" else {column.of: as_label(column.name)}
        with column.matching():
            return _with_rows(network, [row_at(column.place, ReserveRow, **region, min_mw=column.values.tolist())])
    by_name = {str(reserve): reserve for reserve in Reserves.of(network).limits}
    if column.name not in by_name:
        cause = "no row under 'reserves' has this name, and 'of' does not say that it is a bus, an area or the system"
        raise column.place.error(f"{cause}{suggest(column.name, by_name)}")
    by_name[column.name] = replace(by_name[column.name], amounts=tuple((column.values / network.base_mva).tolist()))
    return network.with_feature(Reserves(tuple(by_name.values())))


SERIES = (Sets("reserve_mw", _with_series, takes_of=True),)


def completed(network: Network, file: Section) -> Network:
    for reserve in Reserves.of(network).limits:
        if len(reserve.amounts) not in (1, network.periods):
            raise file.error("demand", f"has {network.periods} periods, but a reserve has {len(reserve.amounts)}")
    return network
