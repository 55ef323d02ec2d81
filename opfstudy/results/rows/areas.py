"""A run's figures, summed by area."""

from statistics import stdev

import numpy as np

from opfstudy.grid.network import Network
from opfstudy.results.columns import Columns
from opfstudy.results.rows.base import group_sums


def area_table(network: Network, generators: Columns, buses: Columns) -> Columns:
    """A row for each period and each area or sub-area."""
    if not network.areas:
        return Columns.of_rows([])
    units = [network.units_in(area.buses) for area in network.areas]
    numbers = buses.labels("bus")
    loads = [[n for n, bus in enumerate(numbers) if bus in area.buses] for area in network.areas]
    mvar = np.nan_to_num(buses.numbers("load_mvar"))
    sums = {
        "cost": group_sums(generators.numbers("cost"), units) if network.priced else np.nan,
        "emission": group_sums(generators.numbers("emission"), units) if network.pollutants else np.nan,
        "p_mw": group_sums(generators.numbers("p_mw"), units),
        "load_mw": group_sums(buses.numbers("load_mw"), loads),
        "load_mvar": group_sums(mvar, loads),
        "inductive_mvar": group_sums(mvar.clip(min=0), loads),
        "capacitive_mvar": group_sums(-mvar.clip(max=0), loads),
    }
    return Columns.of(network.periods, [{"area": area.name, "within": area.within} for area in network.areas], sums)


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
