"""A run's figures, summed by area."""

from statistics import stdev

import numpy as np

from opfstudy.grid.curves import Array
from opfstudy.grid.elements import Area
from opfstudy.grid.flows import delivered, injections
from opfstudy.grid.network import Network
from opfstudy.grid.point import Flows, Point
from opfstudy.results.columns import Columns
from opfstudy.results.rows.base import group_sums
from opfstudy.results.rows.markets import payments


def area_table(
    network: Network, point: Point, flows: Flows, generators: Columns, buses: Columns, *, has_own_areas: bool
) -> Columns:
    """A row for each period and each area or sub-area. With `has_own_areas`, the case's labels serve if it has none."""
    areas = network.areas or (
        network.own_areas if has_own_areas and network.bus_table.column("area", bool).all() else ()
    )
    if len(areas) < (1 if network.areas else 2):
        return Columns.of_rows([])
    units = [network.units_in(area.buses) for area in areas]
    nodes = [network.buses[network.position[bus]].id for bus in buses.labels("bus")]
    loads = [[n for n, bus in enumerate(nodes) if bus in area.buses] for area in areas]
    mvar = np.nan_to_num(buses.numbers("load_mvar"))
    sums = {
        "cost": group_sums(generators.numbers("cost"), units) if network.priced else np.nan,
        "emission": group_sums(generators.numbers("emission"), units) if network.pollutants else np.nan,
        "p_mw": group_sums(generators.numbers("p_mw"), units),
        "load_mw": group_sums(buses.numbers("load_mw"), loads),
        "load_mvar": group_sums(mvar, loads),
        "inductive_mvar": group_sums(mvar.clip(min=0), loads),
        "capacitive_mvar": group_sums(-mvar.clip(max=0), loads),
        "net_export_mw": np.transpose([_net_export(network, flows, point, area) for area in areas]),
    }
    if "revenue" in generators.cells:
        sums["payments"] = group_sums(payments(network, buses), loads)
        sums["revenue"] = group_sums(generators.numbers("revenue"), units)
    return Columns.of(network.periods, [{"area": area.name, "within": area.within} for area in areas], sums)


def _net_export(network: Network, flows: Flows, point: Point, area: Area) -> Array:
    """In MW by period: what its buses inject, less the losses of the branches within it."""
    is_inside = np.array([bus in area.buses for bus in network.bus_table.labels("id")])
    leaving = (injections(network, point) - delivered(network, point)).real - _shunt_loads(network, point)
    within = is_inside[network.from_buses] & is_inside[network.to_buses]
    return network.base_mva * (leaving[:, is_inside].sum(axis=1) - flows.power.real[:, :, within].sum(axis=(0, 2)))


def _shunt_loads(network: Network, point: Point) -> Array:
    return network.bus_table.column("shunt", complex).real * (point.vm**2 if network.formulation == "ac" else 1.0)


def spread(areas: Columns) -> dict[str, float]:
    """The sample standard deviation among areas, and among sub-areas (Pourakbari-Kasmaei 2015, equation 209)."""
    found = {}
    is_nested = np.array([within is not None for within in areas.labels("within")], dtype=bool)
    for level, members in (("areas", ~is_nested), ("sub_areas", is_nested)):
        for key in ("cost", "emission"):
            totals = areas.numbers(key).sum(axis=0)[members]
            if len(totals) > 1 and not np.isnan(totals).any():
                found[f"{key}_spread_{level}"] = stdev(totals.tolist())
    return found
