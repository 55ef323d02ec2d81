"""The key `reserves`."""

from dataclasses import replace
from math import inf
from typing import Annotated, Literal

from pydantic import Field

from opfstudy.errors import enumerated, suggest
from opfstudy.features.commitment.data import Commitment
from opfstudy.features.ramps.data import Ramps
from opfstudy.features.reserves.data import Reserve, Reserves, Tier
from opfstudy.grid.equipment import plain_name
from opfstudy.grid.network import Network
from opfstudy.schema.by_period import REGIONS, SeriesColumn, Sets, as_label, fitted, row_at
from opfstudy.schema.feature_keys import SectionKeys
from opfstudy.schema.regions import Region
from opfstudy.schema.section import Hours, Label, NonNegative, OneOrMore, Positive, Rows, Section, Text
from opfstudy.schema.selectors import UnitSelector, bus_position


class ReserveRow(Region):
    """With no `id`, `bus`, `buses` or `area`, it is the whole system's. It replaces a like one of the case beneath."""

    id: Label | None = Field(None, description="One unit.")
    bus: Label | None = Field(None, description="The units of one bus.")
    min_mw: OneOrMore[NonNegative] = Field(
        description="How far they must be able to move in every period, or a list with one per period."
    )
    direction: Literal["up", "down"] = Field(
        "up", description="`up` to their capacity, or `down` to their least output."
    )
    within_min: Positive | None = Field(
        None, description="Each unit holds at most what it can ramp in so many minutes."
    )
    kinds: OneOrMore[Text] | None = Field(
        None, description="The kinds of unit that may hold it. A store holds it only if its kind is named."
    )
    product: Text = Field(
        "", description="Rows of one product may count the same megawatt, and different products not."
    )
    duration_h: Annotated[Hours, Field(gt=0)] | None = Field(
        None, description="For how long a store needs the energy for it; by default one period."
    )

    def examine(self) -> None:
        if len(keys := self.given("id", "bus", "buses", "area")) > 1:
            raise self.error(keys[1], f"give either '{keys[0]}' or '{keys[1]}', not both")
        if self.id is not None and (keys := self.given("name", "kinds")):
            raise self.error(keys[0], "a unit's reserve goes by the unit's id")

    @property
    def sort(self) -> str:
        """The words that tell it from other reserves of the same units."""
        words = [self.product, "down" * (self.direction == "down"), *(self.kinds or ())]
        return "".join(f" {word}" for word in words if word) + (
            f" in {self.within_min:g} min" if self.within_min else ""
        )

    def reserve(self, network: Network) -> Reserve:
        if (amounts := fitted(self.min_mw, network)) is None:
            raise self.error("min_mw", f"has {len(self.min_mw)} values, but the demand has {network.periods} periods")
        least = tuple(mw / network.base_mva for mw in amounts)
        if self.id is not None:
            (g,) = self.viewed_as(UnitSelector).find(network)
            unit = network.generators[g]
            reserve = Reserve(self.sort, frozenset([unit.bus]), least, unit=unit.id)
        elif self.bus is not None:
            bus = network.buses[bus_position(network, self.bus, self, "bus")]
            reserve = Reserve(self.name or f"bus {self.bus}{self.sort}", frozenset([bus.id]), least)
        else:
            reserve = Reserve(self.name or self.described + self.sort, self.members(network), least)
        return replace(
            reserve,
            direction=self.direction,
            tier=Tier(self.product, self.within_min / 60 if self.within_min else inf),
            kinds=frozenset(map(plain_name, self.kinds or ())),
            duration_hours=self.duration_h or 0.0,
        )

    def require_holders(self, reserve: Reserve, network: Network) -> None:
        """Stores join the network after the reserves, so a row with `kinds` is examined only once all is there."""
        if self.kinds:
            return
        if all(network.generators[g].exchange for g in reserve.holders(network)):
            raise self.error(None, "no unit there could hold a reserve")
        if cause := _endless_room(reserve, network):
            raise self.error(None, cause)


def _endless_room(reserve: Reserve, network: Network) -> str:
    for g in reserve.holders(network):
        if reserve.direction == "up" and network.max_outputs[g] == inf:
            return f"{network.generators[g]} has no maximum output to hold a reserve below; set its p_mw"
        if reserve.direction == "down" and network.generators[g].p.low == -inf:
            return f"{network.generators[g]} has no least output to hold a reserve above; set its p_mw"
    return ""


class ReserveKeys(SectionKeys):
    within = ""

    reserves: Rows[ReserveRow] = Field([], description="Spinning reserve of units, buses, areas and the system.")

    def examine(self) -> None:
        seen: dict[str, ReserveRow] = {}
        for row in self.reserves:
            units = repr((str(row.id), row.bus, row.buses, row.area, row.sort))
            for key in (units, row.name) if row.name else (units,):
                if (first := seen.setdefault(key, row)) is not row:
                    raise row.error(None, f"repeats the reserve {first.place().mention}")

    def applied(self, network: Network) -> Network:
        return _with_rows(network, self.reserves)


def _with_rows(network: Network, rows: list[ReserveRow]) -> Network:
    """A row replaces a reserve of the case beneath. The rows of one file all hold."""
    beneath, own = Reserves.of(network).limits, dict[str, Reserve]()
    for row in rows:
        row.require_holders(new := row.reserve(network), network)
        if own.setdefault(str(new), new) is not new:
            raise row.error(None, f"an earlier reserve is already called '{new}'")
        replaced = [old for old in beneath if str(old) == str(new) or _are_alike(old, new)]
        for old in replaced:
            if str(old) != str(new):
                network = network.noted(f"The reserve '{new}' replaces the case's '{old}', of the same buses.")
        beneath = tuple(old for old in beneath if old not in replaced)
    return network.with_feature(Reserves((*beneath, *own.values()))) if own else network


def _are_alike(one: Reserve, other: Reserve) -> bool:
    return one.unit is None and replace(one, name="", amounts=()) == replace(other, name="", amounts=())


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


SERIES = (Sets("reserve_mw", _with_series, of=REGIONS),)


def completed(network: Network, file: Section) -> Network:
    reserves = Reserves.of(network)
    kinds = sorted({plain_name(unit.kind) for unit in network.generators} - {""})
    for reserve in reserves.limits:
        if len(reserve.amounts) not in (1, network.periods):
            raise file.error("demand", f"has {network.periods} periods, but a reserve has {len(reserve.amounts)}")
        if reserve.kinds and not reserve.holders(network):
            raise file.error(
                "reserves", f"no unit could hold '{reserve}'; the kinds are {enumerated(kinds, most=20) or 'not given'}"
            )
        if reserve.kinds and (cause := _endless_room(reserve, network)):
            raise file.error("reserves", cause)
        if unknown := sorted(reserve.kinds.difference(kinds)):
            network = network.warned(
                f"No unit in service is of the kind {enumerated(unknown)}, which '{reserve}' names."
            )
    if all(reserve.tier.hours == inf for reserve in reserves.limits):
        return network
    ramps = {
        **Ramps.of(network).by_unit,
        **{unit: rules.ramp for unit, rules in Commitment.of(network).by_unit.items()},
    }
    reserves = replace(reserves, ramps={unit: ramp.per_hour for unit, ramp in ramps.items()})
    if not any(side.ramps for side in reserves.sides(network)):
        network = network.warned("No unit that holds a reserve has a 'ramp_mw', so 'within_min' limits nothing.")
    return network.with_feature(reserves)
