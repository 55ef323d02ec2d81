"""A unit's fuel, and the prices of its emission, written into its curves and its start-up costs."""

from dataclasses import replace
from math import inf
from typing import TypeVar

import numpy as np

from opfstudy.features.commitment.rules import Rules, StartCost
from opfstudy.features.fuel_types.data import Burner, FuelType, HeatRate
from opfstudy.grid.curves import Curve, Piecewise, Smooth, curve_sum, scaled_curve
from opfstudy.grid.elements import Generator
from opfstudy.grid.segments import Segment

WithCurves = TypeVar("WithCurves", Generator, Segment)


def fuel_curve(heat_rate: HeatRate, unit: Generator, base_mva: float) -> Curve:
    """`ValueError` if the unit's range does not suit the table."""
    average, increments, shares = heat_rate
    if not increments:
        return Smooth((0.0, average * base_mva))
    if not 0 < unit.p.high < inf:
        raise ValueError("its heat_rate has shares of the maximum output, and it has none; set its p_mw")
    outputs = [unit.p.low] * (len(shares) == len(increments)) + [share * unit.p.high for share in shares]
    if outputs[0] >= outputs[1]:
        raise ValueError("the first of the shares of its heat_rate is not above its least output")
    burnt = base_mva * np.cumsum([average * outputs[0], *(np.diff(outputs) * increments)])
    return Piecewise(tuple(zip(outputs, burnt.tolist(), strict=True)))


def burning(own: WithCurves, fuel_use: Curve, fuel: FuelType) -> WithCurves:
    emissions = dict(own.emissions)
    for name, factor in fuel.emissions.items():
        emissions[name] = _sum(emissions.get(name), scaled_curve(fuel_use, factor), f"its {name} and its fuel use")
    cost = _sum(own.cost, scaled_curve(fuel_use, min(fuel.prices)), "its cost and its fuel use")
    return replace(own, cost=cost, emissions=emissions)


def paying_for_emission(own: WithCurves, burner: Burner) -> WithCurves:
    for name, price in burner.emission_prices.items():
        if price and name in own.emissions:
            own = replace(
                own, cost=_sum(own.cost, scaled_curve(own.emissions[name], price), f"its cost and its {name}")
            )
    return own


def with_start_fuel(rules: Rules, burner: Burner, fuel: FuelType) -> Rules:
    of_emission = sum(burner.emission_prices.get(name, 0.0) * factor for name, factor in fuel.emissions.items())
    paid = rules.start_fuel * (min(fuel.prices) + of_emission)
    costs = rules.start_costs or (StartCost(0.0, 0.0),)
    return replace(rules, start_costs=tuple(each._replace(cost=each.cost + paid) for each in costs))


def _sum(one: Curve | None, other: Curve, named: str) -> Curve:
    if one and isinstance(other, Smooth) and not (any(other.coefficients) or other.exp_scale or other.kinked):
        return one
    try:
        return curve_sum(one, other)
    except ValueError as error:
        raise ValueError(f"{named} cannot be added, since {error}") from None
