"""A run's figures, summed by area."""

from statistics import stdev

from opfstudy.grid.network import Network
from opfstudy.report.layouts.schedule import by_key
from opfstudy.report.records import Row


def area_rows(network: Network, generators: list[Row], buses: list[Row]) -> list[Row]:
    """A row for each period and each area or sub-area."""
    rows = []
    units_by_period, buses_by_period = by_key(generators, "period"), by_key(buses, "period")
    for period, all_units in units_by_period.items():
        for area in network.areas:
            units = [row for row in all_units if row["bus"] in area.buses]
            loads = [row for row in buses_by_period[period] if row["bus"] in area.buses]
            mvar = [row["load_mvar"] or 0.0 for row in loads]
            rows.append(
                {
                    "period": period,
                    "area": area.name,
                    "within": area.within,
                    "cost": sum(row["cost"] for row in units) if network.priced else None,
                    "emission": sum(row["emission"] for row in units) if network.pollutants else None,
                    "p_mw": sum(row["p_mw"] for row in units),
                    "load_mw": sum(row["load_mw"] for row in loads),
                    "load_mvar": sum(mvar),
                    "inductive_mvar": sum(q for q in mvar if q > 0),
                    "capacitive_mvar": sum(-q for q in mvar if q < 0),
                }
            )
    return rows


def spread(rows: list[Row]) -> dict[str, float]:
    """The sample standard deviation among areas, and among sub-areas (Pourakbari-Kasmaei 2015, equation 209)."""
    found = {}
    for level, nested in (("areas", False), ("sub_areas", True)):
        members = by_key((row for row in rows if bool(row["within"]) == nested), "area").values()
        for key in ("cost", "emission"):
            if len(members) > 1 and rows[0][key] is not None:
                found[f"{key}_spread_{level}"] = stdev(sum(row[key] for row in periods) for periods in members)
    return found
