"""The keys `fuel_types` and `emission_prices`, a unit's `fuel`, `fuel_use` and `heat_rate`, and `fuel_price`."""

from dataclasses import replace
from itertools import pairwise
from typing import ClassVar

import numpy as np
from pydantic import Field

from opfstudy.errors import enumerated, suggest
from opfstudy.features.commitment.data import Commitment
from opfstudy.features.commitment.rules import Rules
from opfstudy.features.fuel_types.curves import burning, fuel_curve, paying_for_emission, with_start_fuel
from opfstudy.features.fuel_types.data import Burner, FuelType, FuelTypes, HeatRate
from opfstudy.features.zones_and_fuels.data import ZonesAndFuels
from opfstudy.grid.elements import Generator
from opfstudy.grid.equipment import plain_name
from opfstudy.grid.network import Network
from opfstudy.grid.segments import Segment
from opfstudy.schema.by_period import SeriesColumn, Sets, fitted, scheduled_for
from opfstudy.schema.curves import Cost, require_pollutant_name
from opfstudy.schema.feature_keys import RowKeys, SectionKeys
from opfstudy.schema.section import NonNegative, OneOrMore, Section, Text


class HeatRateKeys(Section):
    """Fuel per MWh, as utilities tabulate it. One number is a heat rate that holds at any output."""

    shorthand: ClassVar[str] = "average"

    average: NonNegative = Field(description="At the least output, or else at the first share.")
    increments: OneOrMore[NonNegative] | None = Field(None, description="Of each further MWh, up to each share.")
    shares: OneOrMore[NonNegative] | None = Field(
        None, description="Of the maximum output: where each increment ends, after one where the first begins or not."
    )

    def examine(self) -> None:
        increments, shares = self.increments or [], self.shares or []
        if len(shares) - len(increments) not in (0, 1):
            cause = f"has {len(increments)} increments, so it needs as many shares or one more, and not {len(shares)}"
            raise self.error(None, cause)
        if any(a >= b for a, b in pairwise(shares)) or max(shares, default=0) > 2:
            raise self.error("shares", "should rise, and be shares of the maximum, so 0.4 is 40 %")


class BurnerKeys(RowKeys):
    within = "generators"

    fuel: Text | None = Field(None, description="One of `fuel_types`. It adds to the unit's `cost` and `emissions`.")
    fuel_use: Cost | None = Field(None, description="How much of it is burnt in an hour, in any form of a cost.")
    heat_rate: HeatRateKeys | None = Field(None, description="In place of `fuel_use`.")

    def examine(self) -> None:
        if self.fuel_use and self.heat_rate:
            raise self.error("heat_rate", "give either 'fuel_use' or 'heat_rate', not both")

    def applied(self, network: Network, position: int) -> Network:
        if not (self.fuel or self.fuel_use or self.heat_rate):
            return network
        fuels, units = FuelTypes.of(network), list(network.generators)
        burner = fuels.by_unit.get(units[position].id, Burner())
        if table := self.heat_rate:
            burner = replace(
                burner, heat_rate=HeatRate(table.average, (*(table.increments or ()),), (*(table.shares or ()),))
            )
        if self.fuel_use:
            units[position] = replace(units[position], fuel_use=self.fuel_use.curve(network.base_mva))
            network, burner = replace(network, generators=tuple(units)), replace(burner, heat_rate=None)
        return network.with_feature(fuels.with_unit(units[position].id, replace(burner, fuel=self.fuel or burner.fuel)))


class FuelKeys(Section):
    """What it does not give stays as the case beneath has it."""

    price: OneOrMore[NonNegative] | None = Field(None, description="Per unit of fuel, or a list with one per period.")
    emissions: dict[str, NonNegative] = Field({}, description="Of each pollutant, per unit of fuel.")

    def examine(self) -> None:
        for name in self.emissions:
            require_pollutant_name(name, self.place("emissions"))

    def over(self, fuel: FuelType) -> FuelType:
        return FuelType(tuple(self.price) if self.price else fuel.prices, {**fuel.emissions, **self.emissions})


class FuelTypeKeys(SectionKeys):
    within = ""

    fuel_types: dict[Text, FuelKeys] = Field({}, description="Fuels by name, in any one unit each, such as MMBtu.")
    emission_prices: dict[str, NonNegative] = Field(
        {},
        description="By pollutant, for each `emission_unit`, like the carbon price `{co2: 50}`. "
        "They are a part of each unit's cost.",
    )

    def applied(self, network: Network) -> Network:
        fuels = FuelTypes.of(network)
        types, prices = dict(fuels.types), {**fuels.emission_prices, **self.emission_prices}
        for name, keys in self.fuel_types.items():
            for each in _called(name, types) or [name]:
                types[each] = keys.over(types.get(each, FuelType()))
            network = scheduled_for(keys.price or (), network)
        if not (types or prices):
            return network
        for unit in (*network.generators, *network.spare_units) if prices else ():
            own = fuels.by_unit.get(unit.id, Burner())
            fuels = fuels.with_unit(unit.id, replace(own, emission_prices={**own.emission_prices, **prices}))
        return network.with_feature(replace(fuels, types=types, emission_prices=prices))


def _called(name: str, types: dict[str, FuelType]) -> list[str]:
    """The fuels of this name. Areas that bring their own cases have one each, like `gas@west`."""
    return [each for each in types if plain_name(name) in (plain_name(each), plain_name(each.rpartition("@")[0]))]


def _with_price(network: Network, column: SeriesColumn) -> Network:
    column.refuse(column.values < 0, "is below zero")
    fuels = FuelTypes.of(network)
    types = dict(fuels.types)
    if not (names := _called(column.name, types)):
        with column.matching():
            raise column.place.error(f"there is no such fuel under 'fuel_types'{suggest(column.name, types)}")
    types |= {name: replace(types[name], prices=tuple(column.values.tolist())) for name in names}
    return network.with_feature(replace(fuels, types=types))


SERIES = (Sets("fuel_price", _with_price, of=(), is_in_own_unit=True),)


def pollutants_of_fuels(network: Network) -> dict[int, set[str]]:
    """By unit, before the study is complete."""
    fuels = FuelTypes.of(network)
    named = {g: _name_of_fuel(own, fuels) for g, own in fuels.at(network).items()}
    return {g: set(fuels.types[name].emissions) for g, name in named.items() if name in fuels.types}


def _name_of_fuel(burner: Burner, fuels: FuelTypes) -> str:
    """An area's unit may burn a fuel that only the whole study has."""
    names = {plain_name(name): name for name in fuels.types}
    return names.get(plain_name(burner.fuel)) or names.get(plain_name(burner.fuel.rpartition("@")[0]), burner.fuel)


def completed(network: Network, file: Section) -> Network:
    fuels, commitment, zones = FuelTypes.of(network), Commitment.of(network), ZonesAndFuels.of(network)
    for unit, rules in commitment.by_unit.items():
        if rules.start_fuel and not fuels.by_unit.get(unit, Burner()).fuel:
            raise file.error("generators", f"unit {unit} has a 'startup_fuel', and no 'fuel'")
    if not network.feature(FuelTypes):
        return network
    fuels = replace(fuels, types={name: _over_the_horizon(name, network, file) for name in fuels.types})
    units, by_unit = list(network.generators), {}
    for g, burner in fuels.at(network).items():
        name, burner = units[g].id, replace(burner, fuel=_name_of_fuel(burner, fuels))
        segments = zones.by_unit[name].fuels if name in zones.by_unit else ()
        try:
            units[g], segments = _with_curves(units[g], segments, burner, fuels=fuels, base_mva=network.base_mva)
        except ValueError as error:
            raise file.error("generators", f"{units[g]}: {error}") from None
        if segments:
            zones = zones.with_unit(name, replace(zones.by_unit[name], fuels=segments))
        if (fuel := fuels.types.get(burner.fuel)) and max(fuel.prices) > (least := min(fuel.prices)):
            burner = replace(burner, surcharges=tuple(price - least for price in fuel.prices))
        if fuel and (rules := commitment.by_unit.get(name, Rules())).start_fuel:
            commitment = commitment.with_unit(name, with_start_fuel(rules, burner, fuel))
            burner = replace(burner, start_fuel=rules.start_fuel)
        by_unit[name] = replace(burner, heat_rate=None)
    network = replace(network, generators=tuple(units)).with_feature(replace(fuels, by_unit=by_unit))
    network = network.replacing(ZonesAndFuels, zones.with_only(zones.by_unit))
    return _remarked(network.replacing(Commitment, commitment.with_only(commitment.by_unit)), file)


def _over_the_horizon(name: str, network: Network, file: Section) -> FuelType:
    fuel = FuelTypes.of(network).types[name]
    if (prices := fitted(fuel.prices, network)) is None:
        cause = f"the price of {name} has {len(fuel.prices)} values, but the study has {network.periods} periods"
        raise file.error("fuel_types", cause)
    return replace(fuel, prices=prices)


def _with_curves(
    unit: Generator, segments: tuple[Segment, ...], burner: Burner, *, fuels: FuelTypes, base_mva: float
) -> tuple[Generator, tuple[Segment, ...]]:
    """A unit with several `fuels` of its own has its cost in their segments."""
    fuel_use = fuel_curve(burner.heat_rate, unit, base_mva) if burner.heat_rate else unit.fuel_use
    if bool(fuel_use) != bool(burner.fuel):
        raise ValueError("it needs a 'fuel' to burn" if fuel_use else "its 'fuel' needs a 'fuel_use' or a 'heat_rate'")
    if burner.fuel and burner.fuel not in fuels.types:
        raise ValueError(f"there is no fuel '{burner.fuel}' under 'fuel_types'{suggest(burner.fuel, fuels.types)}")
    if fuel_use and unit.p.low < 0:
        raise ValueError("it can consume power, and would then make fuel; give its p_mw a least value of 0")
    segments = tuple(replace(each, emissions=unit.emissions | each.emissions) for each in segments)
    if fuel_use:
        unit = replace(burning(unit, fuel_use, fuels.types[burner.fuel]), fuel_use=fuel_use)
        segments = tuple(burning(each, fuel_use, fuels.types[burner.fuel]) for each in segments)
    if segments:
        return replace(unit, cost=None), tuple(paying_for_emission(each, burner) for each in segments)
    return paying_for_emission(unit, burner), ()


def _may_emit_unseen(unit: Generator, pollutant: str, fuels: FuelTypes) -> bool:
    """A unit with a fuel or a kind is taken to be described in full, and one that costs nothing to burn nothing."""
    if pollutant in unit.emissions or unit.kind or unit.stores or unit.exchange or unit.p.high <= 0:
        return False
    has_fuel = bool(fuels.by_unit.get(unit.id, Burner()).fuel)
    return not has_fuel and unit.cost is not None and bool(unit.cost(np.array(min(unit.p.high, 1.0))) > 0)


def _remarked(network: Network, file: Section) -> Network:
    fuels = FuelTypes.of(network)
    known = {*network.pollutants, *(name for fuel in fuels.types.values() for name in fuel.emissions)}
    for name in (name for name in fuels.emission_prices if name not in known):
        raise file.error("emission_prices", f"no unit emits '{name}'{suggest(name, sorted(known))}")
    for name in fuels.emission_prices:
        if unknown := [unit for unit in network.generators if _may_emit_unseen(unit, name, fuels)]:
            network = network.warned(f"No {name} is given for {enumerated(unknown)}, so its price does not touch them.")
    burnt = {own.fuel for own in fuels.by_unit.values()}
    unused = [name for name in fuels.types if name not in burnt]
    return network.warned(f"No unit in service burns the fuel {enumerated(unused)}.") if unused else network
