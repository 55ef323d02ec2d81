"""The fuel that is burnt, and the parts of the cost that are for fuel and for emission."""

from collections.abc import Iterator

import numpy as np

from opfstudy.features.fuel_types.data import FuelTypes
from opfstudy.features.tables import Row
from opfstudy.grid.curves import Array
from opfstudy.grid.network import Network
from opfstudy.grid.point import Point
from opfstudy.grid.segments import FUEL_USE
from opfstudy.grid.totals import rates

UNIT_COLUMNS = ("fuel_use", "fuel_cost", "emission_cost")
TOTALS = (("fuel_cost", "Fuel cost"), ("emission_cost", "Emission cost"))


def unit_columns(fuels: FuelTypes, network: Network, point: Point) -> dict[str, Array]:
    """They count the starts too, and both costs are a part of the column `cost`."""
    burnt, *emitted = (network.period_hours * rates(network, point, name) for name in (FUEL_USE, *network.pollutants))
    fuel_cost, emission_cost = np.zeros_like(burnt), np.zeros_like(burnt)
    for g, own in fuels.at(network).items():
        fuel_cost[:, g] = burnt[:, g] * (fuels.types[own.fuel].prices if own.fuel else 0.0)
        for name, amounts in zip(network.pollutants, emitted, strict=True):
            emission_cost[:, g] += own.emission_prices.get(name, 0.0) * amounts[:, g]
    return {"fuel_use": burnt, "fuel_cost": fuel_cost, "emission_cost": emission_cost}


def totals(fuels: FuelTypes, network: Network, point: Point) -> Row:
    columns, by_fuel = unit_columns(fuels, network, point), dict[str, float]()
    for g, own in fuels.at(network).items():
        if own.fuel:
            by_fuel[own.fuel] = by_fuel.get(own.fuel, 0.0) + float(columns["fuel_use"][:, g].sum())
    found: Row = {"fuel_use": by_fuel, "fuel_cost": float(columns["fuel_cost"].sum())} if by_fuel else {}
    is_priced = any(own.emission_prices for own in fuels.by_unit.values())
    return found | ({"emission_cost": float(columns["emission_cost"].sum())} if is_priced else {})


def assumptions(fuels: FuelTypes, network: Network) -> Iterator[tuple[str, str]]:
    for name, fuel in fuels.types.items():
        price = " to ".join(dict.fromkeys(f"{each(fuel.prices):,.6g}" for each in (min, max)))
        yield (
            f"Fuel {name}",
            ", ".join([f"costs {price}", *(f"emits {own:g} {each}" for each, own in fuel.emissions.items())]),
        )
    for name, paid in fuels.emission_prices.items():
        yield f"Price of {name}", f"{paid:,.6g}"
