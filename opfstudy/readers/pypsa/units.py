"""Generators, storage units and stores, each as a unit. Features add what changes with time, and the energy."""

from collections.abc import Iterator
from dataclasses import replace
from math import acos, inf, nan, tan
from typing import NamedTuple

import numpy as np

from opfstudy.grid.curves import Array, Curve, Piecewise, Smooth
from opfstudy.grid.elements import Generator
from opfstudy.grid.ranges import Range
from opfstudy.readers.pypsa.capacities import capacities_of
from opfstudy.readers.pypsa.case import BASE_MVA, UNITS, PypsaCase
from opfstudy.readers.pypsa.components import POSITIVE, Components

POWER_FACTOR = 0.9
MVAR_PER_MW = tan(acos(POWER_FACTOR))
"""PyPSA has no reactive limits, so a unit gets the range that it would have at this power factor."""


class Outputs(NamedTuple):
    """By period and member, in per unit. A `p_set` holds the output, as it does in PyPSA's optimisation."""

    least: Array
    most: Array
    held: Array  # NaN where it is free
    set_points: Array  # for a power flow: what is held, or else the dispatch that the file has


def outputs_of(table: Components) -> Outputs:
    held = table.by_period("p_set", nan) / BASE_MVA
    if table.kind == "stores":
        least, most = np.full_like(held, -inf), np.full_like(held, inf)
    else:
        capacities = capacities_of(table)
        least, most = capacities.of(capacities.least), capacities.of(capacities.most)
    is_free, dispatch = np.isnan(held), table.by_period("p0" if table.kind == "links" else "p", nan) / BASE_MVA
    set_points = np.where(is_free, np.nan_to_num(dispatch), held)
    return Outputs(np.where(is_free, least, held), np.where(is_free, most, held), held, set_points)


def mvar_shares(case: PypsaCase, table: Components) -> Array:
    """The reactive range for each MW. A store has no power that it could follow from."""
    return MVAR_PER_MW * case.is_at("AC", table) * (table.kind != "stores")


def units_of(case: PypsaCase) -> Iterator[Generator]:
    for kind in UNITS:
        table = case[kind]
        table.refuse(
            table.differs("sign", 1.0), "a sign other than 1 is not modelled; put it into the limits and costs"
        )
        controls = table.texts("control", "PQ")
        table.refuse(~np.isin(controls, ("PQ", "PV", "Slack")), "its control should be PQ, PV or Slack")
        voltages = case["buses"].by_period("v_mag_pu_set", 1.0, POSITIVE)[0, table.places_in(case["buses"], "bus")]
        buses, carriers, set_q = case.buses_of(table), table.texts("carrier"), table.by_period("q_set")[0] / BASE_MVA
        set_points, costs = outputs_of(table).set_points[0], _costs(table)
        for n, (p, q) in enumerate(_ranges(case, table)):
            yield Generator(
                case.ids[kind][n],
                buses[n],
                p,
                Range(min(q.low, float(set_q[n])), max(q.high, float(set_q[n]))),
                costs[n],
                regulating=controls[n] != "PQ",
                set_point=float(set_points[n]),
                set_q=float(set_q[n]),
                set_voltage=float(voltages[n]),
                stores=kind != "generators",
                name=table.names[n],
                kind=carriers[n] or ("" if kind == "generators" else "storage"),
            )


def _ranges(case: PypsaCase, table: Components) -> Iterator[tuple[Range, Range]]:
    """Of active and of reactive power."""
    capacities, outputs = capacities_of(table), outputs_of(table)
    low, high = outputs.least.min(axis=0), outputs.most.max(axis=0)
    if table.kind != "stores":
        is_held = ~np.isnan(outputs.held).any(axis=0) & ~table.has_series("p_set")
        high = np.where(is_held, high, np.maximum(high, capacities.of(capacities.high_share)))
    shares = mvar_shares(case, table)
    mvar = shares * np.where(
        shares > 0, np.maximum(capacities.nominal, abs(np.nan_to_num(outputs.held)).max(axis=0)), 0
    )
    for least, most, reactive in zip(low.tolist(), high.tolist(), mvar.tolist(), strict=True):
        yield Range(least, most), Range(-reactive, reactive)


def _costs(table: Components) -> list[Curve]:
    """A curve has the mean of a price that changes. A storage unit pays only for what it gives."""
    squares = table.steady("marginal_cost_quadratic") * BASE_MVA**2
    if table.kind == "storage_units":
        table.refuse(squares != 0, "a marginal_cost_quadratic is not modelled for a storage unit")
        prices = (table.steady("marginal_cost") * BASE_MVA).tolist()
        return [Piecewise(((-1.0, 0.0), (0.0, 0.0), (1.0, price))) if price else Smooth((0.0,)) for price in prices]
    idle = table.steady("stand_by_cost") * table.flags("committable")
    terms = np.transpose([idle, table.by_period("marginal_cost").mean(axis=0) * BASE_MVA, squares]).tolist()
    return [Smooth(tuple(own if own[2] else own[:2])) for own in terms]


def emission_rates(case: PypsaCase, table: Components, attribute: str) -> Array:
    """By member: what its carrier emits for each MWh of primary energy. A store's carrier is by default its bus's."""
    by_carrier = dict(zip(case["carriers"].names, case["carriers"].numbers(attribute).tolist(), strict=True))
    carriers = table.texts("carrier")
    if table.kind == "stores":
        of_buses, places = case["buses"].texts("carrier", "AC"), table.places_in(case["buses"], "bus")
        carriers = [own or of_buses[i] for own, i in zip(carriers, places, strict=True)]
    return np.array([by_carrier.get(carrier, 0.0) for carrier in carriers])


def pollutant(attribute: str) -> str:
    return attribute.removesuffix("_emissions")


def with_emissions(units: tuple[Generator, ...], case: PypsaCase) -> tuple[Generator, ...]:
    """The generators come first among the units. They emit CO2, and whatever else a cap counts."""
    table, constraints, changed = case["generators"], case["global_constraints"], list(units)
    kinds = constraints.texts("type", "primary_energy")
    counted = zip(constraints.texts("carrier_attribute", "co2_emissions"), kinds, strict=True)
    for attribute in dict.fromkeys(["co2_emissions", *(name for name, kind in counted if kind == "primary_energy")]):
        rates = emission_rates(case, table, attribute)
        if not rates.any():
            continue
        rates[rates != 0] /= table.only(rates != 0).steady("efficiency", 1.0, POSITIVE)
        for g, rate in enumerate((rates * BASE_MVA).tolist()):
            changed[g] = replace(
                changed[g], emissions=changed[g].emissions | {pollutant(attribute): Smooth((0.0, rate))}
            )
    return tuple(changed)
